#include "cli/io/output_folder.h"

#include <algorithm>

#include "cli/io/route.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/platform/paths.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using core::Code;
using Kind = FileStatus::Kind;

// Without `.`, `..` and doubled slashes. Throws a `Fault` unless that names a file below the folder.
std::string normalized(std::string_view key) {
  const auto refuse_escape = [&] { core::fail(Code::E011, "the path `{}` leaves the output folder", key); };
  if (core::is_absolute(key)) refuse_escape();
  const std::string slashed = core::with_slashes(std::string(key));
  const std::vector<std::string_view> parts = split(slashed, '/');
  std::string path;
  for (const std::string_view part : parts) {
    if (part == ".." && path.empty()) refuse_escape();
    if (part == "..") {
      path.resize(path.rfind('/'));
    } else if (!part.empty() && part != ".") {
      path.append("/").append(part);
    }
  }
  const auto is_step = [](std::string_view part) {
    return part.empty() || part == "." || part == ".." || core::is_file_name(part);
  };
  if (path.empty() || !core::is_file_name(parts.back()) || !std::ranges::all_of(parts, is_step))
    core::fail(Code::E058, "the key `{}` is no path of a file", key);
  return path.substr(1);
}

}  // namespace

OutputFolder::OutputFolder(const Arguments& arguments, const ProtectedFiles& inputs, Reporter& reporter)
    : arguments_(arguments),
      inputs_(inputs),
      reporter_(reporter),
      printer_(arguments),
      folder_(arguments.value("--output-dir")),
      max_output_(read_limits(arguments).max_output) {
  // What is missing of the folder's path is kept as written, so it is tidied and then followed again.
  root_ = Route(core::normalized_path(Route(folder_).end)).end;
  while (!core::is_root(root_) && root_.ends_with('/')) root_.pop_back();
  if (const Kind kind = status_of(root_).kind; kind != Kind::Missing && kind != Kind::Folder)
    throw io_failure("write into", folder_, std::make_error_code(std::errc::not_a_directory));
  if (Route(folder_).end.find("/..") != std::string::npos) folder_ = root_;
  if (!folder_.ends_with('/')) folder_ += '/';
}

OutputFolder::~OutputFolder() {
  // A folder can go only once it is empty.
  files_.clear();
  while (!new_folders_.empty()) new_folders_.pop_back();
}

OutputFolder::Entry OutputFolder::plan(std::string_view key, core::Value content) const {
  const std::string path = normalized(key);
  const Route route(core::join_path(root_, path));
  // What a dangling link holds is not resolved, and could lead anywhere once its folders are made.
  if (!route.is_circular &&
      (!core::is_within(route.end, root_) || (route.end + '/').find("/../") != std::string::npos))
    core::fail(Code::E011, "the path `{}` leaves the output folder through a link", key);
  const std::string_view format = string_of(content) ? "text" : format_by_ending(path);
  if (format.empty() || format == "wcl") {
    throw core::Fault{
        Code::E058, fmt::format("the content of `{}` is no string, and its name gives no format", key),
        content.is_map() && key.find('.') == std::string_view::npos
            ? fmt::format("if `{}` is the map of files, pick it with `--emit`; otherwise end the name in "
                          ".json, .yaml, .yml, .toml or .csv",
                          key)
            : "end the name in .json, .yaml, .yml, .toml or .csv, or encode the value as a string"};
  }
  return {key, folder_ + path, route.is_circular ? core::join_path(root_, path) : route.end, content, format};
}

// Throws E031 if an earlier entry is the same file, or if one of the two would have to be a folder.
void OutputFolder::claim(const Entry& entry) {
  const FileStatus status = status_of(entry.place);
  const std::string place = core::comparable_path(entry.place);
  const auto same = places_.find(place);
  const std::string_view twin = same != places_.end() ? same->second
                                : status.kind == Kind::Regular
                                    ? existing_.try_emplace(status.identity, entry.key).first->second
                                    : entry.key;
  if (twin != entry.key) core::fail(Code::E031, "`{}` and `{}` name one file", twin, entry.key);
  const auto refuse = [](std::string_view file, std::string_view inner) {
    core::fail(Code::E031, "`{}` is a file, so it cannot be a folder of `{}`", file, inner);
  };
  if (const auto next = places_.lower_bound(place + '/');
      next != places_.end() && core::is_within(next->first, place))
    refuse(entry.key, next->second);
  for (std::string above(core::parent_of(place)); above.size() > root_.size();
       above = core::parent_of(above)) {
    if (const auto file = places_.find(above); file != places_.end()) refuse(file->second, entry.key);
  }
  places_.emplace(place, entry.key);
}

void OutputFolder::make_folders(const std::string& folder) {
  std::vector<std::string> missing;
  for (std::string at = folder; !core::is_root(at) && status_of(at).kind == Kind::Missing;
       at = core::parent_of(at))
    missing.push_back(at);
  const HeldInterrupts held;
  for (; !missing.empty(); missing.pop_back()) {
    const std::error_code error = make_folder(missing.back());
    // Another job of the same build may have been faster.
    if (error && error != std::errc::file_exists) throw io_failure("make the folder", missing.back(), error);
    if (!error) new_folders_.emplace_back(missing.back());
  }
}

void OutputFolder::write(const Entry& entry) {
  inputs_.refuse_to_replace(entry.path, fmt::format("`{}`", entry.path));
  if (arguments_.has("--depfile") && name_one_file(entry.path, arguments_.value("--depfile")))
    throw Failure{fmt::format("`--depfile` names `{}`, which is one of the results", entry.path)};
  if (status_of(entry.place).kind == Kind::Other)
    throw Failure{fmt::format("cannot write `{}`: it is no regular file", entry.path)};
  if (!arguments_.has("--check")) make_folders(std::string(core::parent_of(entry.place)));
  Replacement& file = files_.emplace_back(entry.path, replacement_mode(arguments_));
  printer_.write(entry.content, entry.format, [&](std::string_view piece) {
    core::check_output_size(written_ += piece.size(), max_output_);
    file.write(piece);
  });
  file.prepare();
}

bool OutputFolder::prepare(core::Value files) {
  if (!core::has_fields(files)) {
    throw core::Fault{
        core::Code::E058,
        fmt::format("`--output-dir` takes a map from paths to contents, but the value has the type {}",
                    core::type_name(files)),
        "choose a map with `--emit PATH`"};
  }
  std::size_t faults = 0;
  const auto attempt = [&](std::string_view note, const auto& work) {
    try {
      work();
    } catch (const core::Fault& fault) {
      if (fault.is_fatal()) throw;
      Diagnostic diagnostic = detail::publish(fault);
      if (!note.empty()) diagnostic.notes.push_back(core::scrub(note, {}));
      if (++faults <= core::kMaxDiagnostics) reporter_.report(diagnostic);
    }
  };
  const core::Fields fields(files);
  std::vector<Entry> entries;
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const bool is_hidden =
        arguments_.has("--redact") && (files.has(core::Value::kSensitive) || fields.is_sensitive(i));
    attempt("", [&] {
      claim(entries.emplace_back(plan(fields.key(i), core::printed(fields.value(i), is_hidden))));
    });
  }
  if (faults > 0) return false;
  if (!arguments_.has("--check")) make_folders(root_);
  for (const Entry& entry : entries)
    attempt(fmt::format("in the file `{}`", entry.key), [&] { write(entry); });
  return faults == 0;
}

std::vector<std::string> OutputFolder::changed() {
  std::vector<std::string> paths;
  for (Replacement& file : files_) {
    if (file.prepare()) paths.push_back(file.path());
  }
  return paths;
}

void OutputFolder::commit() {
  const HeldInterrupts held;
  for (Unfinished& folder : new_folders_) folder.keep();
  for (Replacement& file : files_) file.commit();
}

}  // namespace wcl::cli
