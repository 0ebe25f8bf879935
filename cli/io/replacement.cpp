#include "cli/io/replacement.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "cli/console/console.h"
#include "cli/io/route.h"
#include "runtime/platform/paths.h"

namespace wcl::cli {
namespace {

using Kind = FileStatus::Kind;

constexpr std::size_t kPiece = std::size_t{64} << 10;

// The open stream that a route passes through, such as `/proc/7/fd/2` for `/dev/stderr`.
std::optional<std::string> open_stream_on(const Route& route) {
  const auto link = std::ranges::find_if(route.links, names_open_stream);
  if (link != route.links.end()) return *link;
  return names_open_stream(route.end) ? std::optional(route.end) : std::nullopt;
}

}  // namespace

Replacement::Replacement(std::string path, Mode mode)
    : path_(std::move(path)), mode_(mode), old_status_(status_of(path_)) {
  const Route route(path_);
  if (route.is_circular) check(std::make_error_code(std::errc::too_many_symbolic_link_levels));
  if (old_status_.kind == Kind::Folder) check(std::make_error_code(std::errc::is_a_directory));
  const std::optional<std::string> stream = open_stream_on(route);
  target_ = stream.value_or(route.end);
  if (stream) {
    target_kind_ = Target::OpenStream;
  } else if (old_status_.kind == Kind::Other) {
    target_kind_ = Target::Device;
  } else if (old_status_.kind == Kind::Regular) {
    // One that cannot be read may still be replaced.
    std::error_code error;
    old_ = File::open_to_read(target_, error);
    if (error && mode_ == Mode::Compare) throw io_failure("read", path_, error);
  }
  if (is_stream() && mode_ == Mode::Compare)
    throw Failure{fmt::format("cannot compare with `{}`, which is no regular file", path_)};
}

void Replacement::check(std::error_code error) const {
  if (error) throw io_failure("write", path_, error);
}

bool Replacement::continues_old(std::string_view piece) const {
  char buffer[kPiece];
  for (std::size_t done = 0; done < piece.size(); done += kPiece) {
    const std::string_view part = piece.substr(done, kPiece);
    if (!old_.read_at(size_ + done, {buffer, part.size()})) return false;
    if (part != std::string_view(buffer, part.size())) return false;
  }
  return old_.is_open();
}

void Replacement::create_temporary() {
  const bool exists = old_status_.kind != Kind::Missing;
  // A rename would get past the file's own protection.
  if (exists) check(check_writable(target_));
  static std::uint64_t names_tried = 0;
  const HeldInterrupts held;
  std::error_code error;
  do {
    std::string name = core::join_path(core::parent_of(target_),
                                       fmt::format(".wcl-{}-{}.tmp", process_number(), names_tried++));
    new_ = File::create(name, exists, error);
    if (!error) temporary_.emplace(std::move(name));
  } while (error == std::errc::file_exists);
  const bool is_folder_closed = error == std::errc::permission_denied ||
                                error == std::errc::operation_not_permitted ||
                                error == std::errc::read_only_file_system;
  if (!exists || !is_folder_closed) return check(error);
  new_ = File::create_scratch(error);
  if (error) {
    throw Failure{io_failure("write", path_, error).message,
                  "a temporary file can be made neither in its folder nor in that for temporary files"};
  }
}

// Copies the first `size_` bytes.
void Replacement::copy(const File& from, const File& to) const {
  char buffer[kPiece];
  for (std::uint64_t done = 0; done < size_; done += kPiece) {
    const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(kPiece, size_ - done));
    if (!from.read_at(done, {buffer, size})) throw Failure{"`" + path_ + "` changed while it was replaced"};
    check(to.write({buffer, size}));
  }
}

void Replacement::start_writing() {
  stage_ = Stage::Differing;
  if (mode_ == Mode::Compare) return;
  if (!is_stream()) {
    create_temporary();
    return copy(old_, new_);
  }
  std::error_code error;
  new_ = target_kind_ == Target::Device ? File::open_to_write(target_, error)
                                        : File::join_stream(target_, error);
  check(error);
  erase_progress();
}

void Replacement::write(std::string_view piece) {
  assert(stage_ == Stage::Matching || stage_ == Stage::Differing);
  if (stage_ == Stage::Matching && !continues_old(piece)) start_writing();
  if (new_.is_open()) check(new_.write(piece));
  size_ += piece.size();
}

bool Replacement::prepare() {
  if (stage_ == Stage::Matching) {
    if (old_.is_open() && size_ == old_status_.size) {
      stage_ = Stage::Unchanged;
    } else {
      start_writing();
    }
  }
  old_.close();
  if (stage_ != Stage::Differing) return stage_ == Stage::Prepared;
  stage_ = Stage::Prepared;
  if (mode_ == Mode::Compare) return true;
  if (!is_stream() && old_status_.kind != Kind::Missing)
    is_in_place_ = !temporary_ || old_status_.names > 1 || !new_.take_attributes_of(target_);
  if (is_in_place_) {
    std::error_code error;
    const File target = File::open_to_write(target_, error);
    check(error ? error : target.reserve(size_));
    // Many may wait for their commit, more than can be open.
    if (temporary_) check(new_.close());
    return true;
  }
  if (mode_ == Mode::Durable && !is_stream()) check(new_.sync());
  check(new_.close());
  return true;
}

void Replacement::overwrite() {
  std::error_code error;
  if (!new_.is_open()) new_ = File::open_to_read(temporary_->path(), error);
  check(error);
  File target = File::open_to_write(target_, error);
  check(error ? error : target.reserve(size_));
  const HeldInterrupts held;
  copy(new_, target);
  check(target.resize(size_));
  if (mode_ == Mode::Durable) check(target.sync());
  check(target.close());
}

bool Replacement::commit() {
  if (!prepare()) return false;
  if (is_stream() || mode_ == Mode::Compare) return true;
  if (!is_in_place_) {
    const std::error_code error = rename_over(temporary_->path(), target_);
    // Only the attempt shows that a file is a mount point.
    is_in_place_ = error == std::errc::device_or_resource_busy || error == std::errc::cross_device_link;
    if (!is_in_place_) {
      check(error);
      temporary_->keep();
    }
  }
  if (is_in_place_) overwrite();
  new_.close();
  temporary_.reset();
  return true;
}

bool replace_file(const std::string& path, std::string_view content) {
  Replacement replacement(path, Replacement::Mode::Durable);
  replacement.write(content);
  return replacement.commit();
}

bool name_one_file(const std::string& one, const std::string& other) {
  if (one == other) return true;
  const Route first(one);
  const Route second(other);
  // Two streams may well lead to one log.
  if (open_stream_on(first) && open_stream_on(second)) return false;
  const FileStatus status = status_of(one);
  if (status.kind == Kind::Missing)
    return core::comparable_path(first.end) == core::comparable_path(second.end);
  return status.kind == Kind::Regular && status.identity == status_of(other).identity;
}

}  // namespace wcl::cli
