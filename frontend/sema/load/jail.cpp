#include "frontend/sema/load/jail.h"

#include <algorithm>
#include <set>

#include "runtime/fault/fault.h"
#include "runtime/fault/suggest.h"
#include "runtime/platform/paths.h"

namespace wcl::core {
namespace {

std::string name_beside(const SourceFile& from, std::string_view written) {
  return normalized_path(join_path(from.path.empty() ? "" : parent_of(from.name), written));
}

bool is_missing(std::error_code error) {
  return error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory;
}

// Gives the size of the `[...]` at the start of `pattern`, or 0 if it is not closed.
std::size_t match_class(std::string_view pattern, char byte, bool& is_member) {
  const bool is_negated = pattern.size() > 1 && (pattern[1] == '!' || pattern[1] == '^');
  const std::size_t first = is_negated ? 2 : 1;
  const std::size_t close = pattern.find(']', first + 1);
  if (close == std::string_view::npos) return 0;
  bool found = false;
  for (std::size_t i = first; i < close; ++i) {
    const char low = pattern[i];
    if (i + 2 < close && pattern[i + 1] == '-') i += 2;
    found |= byte >= low && byte <= pattern[i];
  }
  is_member = found != is_negated;
  return close + 1;
}

}  // namespace

bool matches_glob(std::string_view pattern, std::string_view text) {
  std::size_t star = std::string_view::npos;
  std::size_t resume = 0;
  std::size_t p = 0;
  for (std::size_t t = 0; t < text.size();) {
    if (p < pattern.size() && pattern[p] == '*') {
      star = ++p;
      resume = t;
      continue;
    }
    bool fits = p < pattern.size() && (pattern[p] == text[t] || pattern[p] == '?');
    const std::size_t size =
        p < pattern.size() && pattern[p] == '[' ? match_class(pattern.substr(p), text[t], fits) : 0;
    if (fits) {
      ++t;
      while (pattern[p] == '?' && t < text.size() && (text[t] & 0xC0) == 0x80) ++t;
      p += std::max<std::size_t>(size, 1);
    } else if (star == std::string_view::npos) {
      return false;
    } else {
      p = star;
      t = ++resume;
    }
  }
  return pattern.find_first_not_of('*', p) == std::string_view::npos;
}

Jail::Jail(const CompileOptions& options, const SourceFile& entry) : options_(&options) {
  if (options.root_dir.empty() && !entry.path.empty()) {
    root_ = parent_of(entry.path);
  } else if (options.allow_imports) {
    const std::string_view folder = options.root_dir.empty() ? parent_of(entry.name) : options.root_dir;
    std::error_code error;
    root_ = options.files->resolve(std::string(folder.empty() ? "." : folder), error);
  }
}

std::string_view Jail::folder_of(const SourceFile& file) const {
  return file.path.empty() ? root_ : parent_of(file.path);
}

void Jail::check_inside(const SourceFile& from, std::string_view path, std::string_view written) const {
  if (from.is_library || is_within(path, root_)) return;
  throw Fault{Code::E011, fmt::format("`{}` is outside the root folder", written),
              "the root is the entry file's folder, unless `--root` sets it"};
}

void Jail::check_spelling(const SourceFile& from, std::string_view written) const {
  if (!options_->allow_imports) fail(Code::E017, "cannot read `{}`: imports are turned off", written);
  if (written.find("://") != std::string_view::npos) fail(Code::E013, "cannot import the URL `{}`", written);
  if (written.empty() || written.find('\0') != std::string_view::npos)
    fail(Code::E010, "a path cannot be empty or hold a zero byte");
  if (is_absolute(written) && !from.is_library) {
    throw Fault{Code::E011, fmt::format("the path `{}` is absolute", written),
                "write it relative to the file that it stands in"};
  }
  if (root_.empty()) fail(Code::E010, "cannot read `{}`: the root folder does not exist", written);
  check_inside(from, normalized_path(join_path(folder_of(from), written)), written);
}

std::optional<Located> Jail::locate(const SourceFile& from, std::string_view written) const {
  check_spelling(from, written);
  const bool has_root = is_absolute(written);
  std::error_code error;
  std::string path = options_->files->resolve(join_path(has_root ? "" : folder_of(from), written), error);
  if (is_missing(error)) return std::nullopt;
  if (error) fail(Code::E010, "cannot read `{}`: {}", written, error.message());
  check_inside(from, path, written);
  return Located{has_root ? std::string(written) : name_beside(from, written), std::move(path)};
}

std::optional<Located> Jail::locate_library(std::string_view written,
                                            std::vector<std::string>* searched) const {
  if (!options_->allow_imports) fail(Code::E017, "cannot read `<{}>`: imports are turned off", written);
  const std::string inner = normalized_path(written);
  if (is_absolute(inner) || inner == ".." || inner.starts_with("../"))
    fail(Code::E011, "`<{}>` is outside the library folders", written);
  if (inner.empty() || inner.find('\0') != std::string::npos) return std::nullopt;
  for (const std::string& folder : options_->lib_paths) {
    std::error_code error;
    std::string name = join_path(folder, inner);
    std::string path = options_->files->resolve(name, error);
    if (!error) return Located{std::move(name), std::move(path)};
    if (searched) searched->push_back(nearest_folder(is_absolute(name) ? name : "./" + name));
  }
  return std::nullopt;
}

std::string Jail::folder_towards(const SourceFile& from, std::string_view written) const {
  return nearest_folder(normalized_path(join_path(folder_of(from), written)));
}

std::string Jail::nearest_folder(std::string_view path) const {
  for (std::string_view folder = parent_of(path); !folder.empty() && !is_root(folder);
       folder = parent_of(folder)) {
    std::error_code error;
    std::string resolved = options_->files->resolve(std::string(folder), error);
    if (!error) return resolved;
  }
  return {};
}

std::string Jail::suggest(const SourceFile& from, std::string_view written) const {
  constexpr std::string_view kEnding = ".wcl";
  const auto stem_of = [&](std::string_view name) {
    return name.substr(0, name.size() - (name.ends_with(kEnding) ? kEnding.size() : 0));
  };
  const std::string_view way = written.substr(0, with_slashes(std::string(written)).rfind('/') + 1);
  const std::string_view typed = stem_of(written.substr(way.size()));
  const std::optional<Located> folder = locate(from, way.empty() ? "." : way);
  if (!folder) return {};
  Suggestion suggestion(typed);
  std::string_view meant;
  std::error_code error;
  for (const FolderEntry& entry : options_->files->list(folder->path, error)) {
    if (!entry.name.ends_with(kEnding) || join_path(folder->path, entry.name) == from.path) continue;
    suggestion.consider(stem_of(entry.name));
    if (stem_of(entry.name) == typed && !written.ends_with(kEnding)) meant = typed;
  }
  if (meant.empty()) meant = suggestion.best();
  return meant.empty() ? "" : fmt::format("did you mean `{}{}{}`?", way, meant, kEnding);
}

// `**` follows no link, so a walk ends.
struct Jail::Walk {
  const Jail& jail;
  const SourceFile& from;
  Budget& budget;
  std::vector<std::string>& listed;
  std::vector<std::string_view> parts;
  std::vector<Located> found{};
  std::set<std::pair<std::string, std::size_t>> seen{};
  std::vector<std::pair<Located, std::size_t>> waiting{};

  void follow(const Located& folder, const std::string& entry, std::size_t next, bool is_plain) {
    Located inner{join_path(folder.name, entry), join_path(folder.path, entry)};
    if (!is_plain) {
      std::error_code error;
      inner.path = jail.options_->files->resolve(inner.path, error);
      if (error) return;
      jail.check_inside(from, inner.path, inner.name);
      if (next == parts.size()) jail.options_->files->list(inner.path, error);
      if (next == parts.size() && !error) return;
    }
    if (next == parts.size()) return found.push_back(std::move(inner));
    waiting.emplace_back(std::move(inner), next);
  }

  void step(const Located& folder, std::size_t at) {
    budget.check_clock();
    if (!seen.emplace(folder.path, at).second) return;
    if (parts[at] == "..") return follow(folder, "..", at + 1, false);
    std::error_code error;
    const std::vector<FolderEntry> entries = jail.options_->files->list(folder.path, error);
    if (is_missing(error)) return;
    if (error) fail(Code::E010, "cannot list the folder `{}`: {}", folder.name, error.message());
    listed.push_back(folder.path);
    const bool descends = parts[at] == "**";
    const std::size_t own = descends ? at + 1 : at;
    if (descends && parts[own] == "..") waiting.emplace_back(folder, own);
    for (const FolderEntry& entry : entries) {
      const bool is_folder = entry.type == FolderEntry::Type::Folder;
      const bool is_link = entry.type == FolderEntry::Type::Link;
      const bool is_hidden = entry.name.starts_with('.');
      if (descends && is_folder && !is_hidden) follow(folder, entry.name, at, true);
      if ((is_hidden && !parts[own].starts_with('.')) || !matches_glob(parts[own], entry.name)) continue;
      if (is_link || is_folder == (own + 1 < parts.size())) follow(folder, entry.name, own + 1, !is_link);
    }
  }
};

std::vector<Located> Jail::glob(const SourceFile& from, std::string_view pattern, Budget& budget,
                                std::vector<std::string>& listed) const {
  check_spelling(from, pattern);
  Walk walk{*this, from, budget, listed, parts_of(pattern)};
  const auto both_descend = [](std::string_view one, std::string_view other) {
    return one == "**" && one == other;
  };
  walk.parts.erase(std::ranges::unique(walk.parts, both_descend).begin(), walk.parts.end());
  if (walk.parts.back() == "**") walk.parts.emplace_back("*");
  // The part before the first wildcard is an ordinary path.
  const std::string_view fixed = parent_of(pattern.substr(0, pattern.find_first_of("*?[")));
  std::optional<Located> start = locate(from, fixed.empty() ? "." : fixed);
  if (!start) {
    listed.push_back(folder_towards(from, fixed));
    return {};
  }
  walk.waiting.emplace_back(std::move(*start), parts_of(fixed).size());
  while (!walk.waiting.empty()) {
    const auto [folder, at] = std::move(walk.waiting.back());
    walk.waiting.pop_back();
    walk.step(folder, at);
  }
  std::ranges::sort(walk.found, {}, &Located::name);
  return std::move(walk.found);
}

std::vector<Located> Jail::find_imported(const SourceFile& from, std::string_view written, bool is_library,
                                         Budget& budget, std::vector<std::string>& listed) const {
  // A file's own name may hold a bracket, so the path is first tried as it stands.
  if (std::optional<Located> one = is_library ? locate_library(written, &listed) : locate(from, written))
    return {std::move(*one)};
  if (is_library) return {};
  if (is_glob(written)) return glob(from, written, budget, listed);
  listed.push_back(folder_towards(from, written));
  return {};
}

}  // namespace wcl::core
