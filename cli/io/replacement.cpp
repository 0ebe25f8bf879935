#include "cli/io/replacement.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <utility>

#include "cli/io/console.h"
#include "cli/io/signals.h"

namespace wcl::cli {
namespace {

constexpr std::size_t kPiece = std::size_t{64} << 10;
constexpr int kMostLinks = 40;

std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// Unlike `realpath`, this follows a link to a file that does not exist yet.
std::string follow_links(const std::string& path) {
  std::string at = path;
  for (int count = 0; count < kMostLinks; ++count) {
    char target[PATH_MAX];
    const ssize_t size = readlink(at.c_str(), target, sizeof target);
    if (size <= 0) return at;
    at = (target[0] == '/' ? "" : folder_of(at)).append(target, static_cast<std::size_t>(size));
  }
  throw io_failure("write", path, std::make_error_code(std::errc::too_many_symbolic_link_levels));
}

bool read_exactly(int descriptor, char* buffer, std::size_t size, std::size_t offset) {
  return pread(descriptor, buffer, size, static_cast<off_t>(offset)) == static_cast<ssize_t>(size);
}

}  // namespace

Replacement::Replacement(std::string path) : path_(std::move(path)) {
  struct stat status {};
  const bool exists = stat(path_.c_str(), &status) == 0;
  is_special_ = exists && !S_ISREG(status.st_mode);
  target_ = is_special_ ? path_ : follow_links(path_);
  if (exists && !is_special_) old_ = open(target_.c_str(), O_RDONLY | O_CLOEXEC);
}

Replacement::~Replacement() {
  if (old_ >= 0) close(old_);
  if (new_ >= 0) close(new_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
  remove_if_interrupted(nullptr);
}

bool Replacement::continues_old(std::string_view piece) const {
  char buffer[kPiece];
  for (std::size_t done = 0; done < piece.size(); done += kPiece) {
    const std::string_view part = piece.substr(done, kPiece);
    if (!read_exactly(old_, buffer, part.size(), matched_ + done)) return false;
    if (part != std::string_view(buffer, part.size())) return false;
  }
  return true;
}

void Replacement::create_temporary() {
  struct stat status {};
  const bool exists = stat(target_.c_str(), &status) == 0;
  // A rename would get past the file's own protection.
  if (exists && access(target_.c_str(), W_OK) != 0) throw io_failure("write", path_);
  for (unsigned attempt = 0; new_ < 0; ++attempt) {
    std::string name = fmt::format("{}.wcl-{}-{}.tmp", folder_of(target_), getpid(), attempt);
    new_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
    if (new_ >= 0) {
      temporary_ = std::move(name);
    } else if (errno == EACCES && exists) {
      throw Failure{io_failure("write", path_).message,
                    "its folder must be writable too, since a new file is renamed over it"};
    } else if (errno != EEXIST) {
      throw io_failure("write", path_);
    }
  }
  remove_if_interrupted(temporary_.c_str());
  if (!exists) return;
  // Only root may give a file away, but a member of its group can keep the group.
  if (fchown(new_, status.st_uid, status.st_gid) != 0) {
    [[maybe_unused]] const int ignored = fchown(new_, static_cast<uid_t>(-1), status.st_gid);
  }
  if (fchmod(new_, status.st_mode & 07777) != 0) throw io_failure("keep the mode of", path_);
}

void Replacement::start_writing() {
  if (is_special_) {
    new_ = open(target_.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (new_ < 0) throw io_failure("write", path_);
    return;
  }
  create_temporary();
  char buffer[kPiece];
  for (std::size_t done = 0; done < matched_; done += kPiece) {
    const std::size_t size = std::min(kPiece, matched_ - done);
    if (!read_exactly(old_, buffer, size, done))
      throw Failure{"`" + path_ + "` changed while it was replaced"};
    if (!write_fully(new_, {buffer, size})) throw io_failure("write", path_);
  }
}

void Replacement::write(std::string_view piece) {
  if (new_ < 0) {
    if (old_ >= 0 && continues_old(piece)) {
      matched_ += piece.size();
      return;
    }
    start_writing();
  }
  if (!write_fully(new_, piece)) throw io_failure("write", path_);
}

bool Replacement::commit(bool is_durable) {
  if (new_ < 0) {
    char more = 0;
    if (old_ >= 0 && !read_exactly(old_, &more, 1, matched_)) return false;
    start_writing();
  }
  if (is_durable && !is_special_ && fsync(new_) != 0 && errno != EINVAL) throw io_failure("write", path_);
  if (close(std::exchange(new_, -1)) != 0) throw io_failure("write", path_);
  if (!is_special_ && std::rename(temporary_.c_str(), target_.c_str()) != 0) throw io_failure("write", path_);
  remove_if_interrupted(nullptr);
  temporary_.clear();
  return true;
}

bool replace_file(const std::string& path, std::string_view content) {
  Replacement replacement(path);
  replacement.write(content);
  return replacement.commit(true);
}

}  // namespace wcl::cli
