// Changing a file all at once or not at all.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "cli/console/signals.h"
#include "cli/platform/files.h"

namespace wcl::cli {

// New content for a file: `write` takes it piece by piece, `prepare` does all that is likely to fail, and
// `commit` puts it in place. Until then the file is as it was, so several files can change together.
//
// The content goes to a temporary file, which gets the old one's owner, permissions and attributes and is
// renamed over it. Where that would not keep the file as it is (it has other hard links, is a mount point, or
// has an owner or attribute that cannot be given), the content is copied into it instead. A link is followed.
// While the content equals the old, nothing is written, so neither the file nor its folder changes. A device,
// a pipe or an open stream such as `/dev/stderr` is written at once. Errors throw a `Failure`.
class Replacement {
 public:
  enum class Mode : std::uint8_t {
    Plain,
    Durable,  // Waits for the disk, which suits what cannot be made again.
    Compare   // Writes nothing, and only finds out whether the file would change.
  };

  explicit Replacement(std::string path, Mode mode = Mode::Plain);

  void write(std::string_view piece);
  // Ends the content, and tells whether it differs from the file's.
  bool prepare();
  // Prepares if that is not yet done, and gives the same answer.
  bool commit();

  const std::string& path() const { return path_; }
  // Whether it is a device, pipe or open stream, whose earlier content cannot be compared or kept.
  bool is_stream() const { return target_kind_ != Target::File; }

 private:
  enum class Target : std::uint8_t { File, Device, OpenStream };
  enum class Stage : std::uint8_t { Matching, Differing, Unchanged, Prepared };

  bool continues_old(std::string_view piece) const;
  void start_writing();
  void create_temporary();
  void copy(const File& from, const File& to) const;
  void overwrite();
  void check(std::error_code error) const;

  std::string path_;
  Mode mode_;
  std::string target_;  // With links followed.
  Target target_kind_ = Target::File;
  FileStatus old_status_;
  Stage stage_ = Stage::Matching;
  std::uint64_t size_ = 0;               // Of the content so far.
  std::optional<Unfinished> temporary_;  // The name of `new_`, if it has one.
  File old_;
  File new_;
  bool is_in_place_ = false;
};

// Gives the file exactly these bytes, durably, and tells whether that changed it.
bool replace_file(const std::string& path, std::string_view content);

// Whether replacing one of them would replace the other, by any spelling and whether it exists or not.
bool name_one_file(const std::string& one, const std::string& other);

}  // namespace wcl::cli
