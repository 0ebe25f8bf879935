// The editor's buffers and the files around them: their texts, their indexes, and which imports which.
// Every path here is canonical.
//
// An editor may hold one file in several buffers, under the URIs of links to it. Each buffer keeps its own
// text. The one that was last opened, edited or asked about is the current one, and stands for the file.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/lsp/project/imports.h"
#include "cli/lsp/project/indexed_text.h"
#include "cli/lsp/project/overlay.h"
#include "cli/lsp/project/settings.h"

namespace wcl::lsp {

using Paths = std::vector<std::string>;

class Workspace {
 public:
  struct OpenFile {
    std::string path;
    std::optional<std::int64_t> version;
    Buffer buffer;
  };

  using OpenFiles = std::map<std::string, OpenFile, std::less<>>;

  void set_unit(Unit unit) { unit_ = unit; }
  void add_folder(std::string_view uri);
  void remove_folder(std::string_view uri);
  // The first workspace folder. Relative paths in the settings start from it.
  std::string home() const;
  const Settings& settings() const { return settings_; }
  void configure(Settings settings) { settings_ = std::move(settings); }

  // A buffer that is no file gets a made-up path in the first folder.
  std::string path_of(std::string_view uri) const;
  // The URI of the file's current buffer, or if it is not open, the URI of its path.
  std::string uri_of(const std::string& path) const;
  // The path as the editor knows it, which may be by way of a link to a workspace folder.
  std::string spelled(const std::string& path) const;
  bool is_in_folder(const std::string& path) const;

  // These take a notification's parameters, and give the file's path.
  std::string open(const Value& params);
  std::string change(const Value& params);
  std::string close(const Value& params);
  // Whether this buffer is open, but is not the current one of its file.
  bool is_set_aside(std::string_view uri) const;
  // Makes an open buffer the current one of its file. Gives whether that changed the file's text.
  bool make_current(std::string_view uri);
  // By URI.
  const OpenFiles& open_files() const { return open_; }
  // Whether the buffer has the text that stands for its file.
  bool has_current_text(const OpenFile& file) const;
  bool has_differing_buffers(const std::string& path) const;
  const Overlay& files() const { return overlay_; }
  // Looks for what has changed on the disk. False if nothing has.
  bool rescan();

  // Null for a file that cannot be read.
  std::shared_ptr<const Text> text_of(const std::string& path);
  std::shared_ptr<const Index> index_of(const std::string& path);

  // The files to evaluate in order to check this one: those in the settings that import it, or else those
  // that import it and that nothing imports, or else itself.
  Paths entries_of(const std::string& path) const;
  // The entry file, and all that it imports.
  Paths files_of(const std::string& entry) const;
  bool is_library(const std::string& path) const;

 private:
  // Tells whether a file on the disk has changed.
  struct Stamp {
    std::int64_t changed_at = 0;
    std::int64_t size = -1;
    bool operator==(const Stamp&) const = default;
  };
  struct File {
    Stamp stamp;
    std::shared_ptr<const Text> text;  // Of a file on the disk, only once it is asked for.
    std::shared_ptr<const Index> index;
    std::vector<Import> imports;
    Paths imported;
  };
  struct Folder {
    std::string path;
    std::string spelled;  // As the editor knows it, which may be by way of a link.
  };

  std::shared_ptr<const Text> read(const std::string& path) const;
  bool refresh(const std::string& path, File& file);
  void take_buffer(const OpenFiles::value_type& buffer);
  Paths find_sources() const;
  void link();
  std::set<std::string> importers_of(const std::string& path) const;

  Unit unit_ = Unit::Utf16;
  Settings settings_;
  std::vector<Folder> folders_;
  Paths sources_;  // The `.wcl` files in the workspace folders.
  OpenFiles open_;
  std::map<std::string, std::string> current_uris_;  // By path, for each file that is open.
  Overlay overlay_;
  std::map<std::string, File> known_;
  std::multimap<std::string, std::string> importers_;
};

}  // namespace wcl::lsp
