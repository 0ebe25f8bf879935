// Changing a file all at once or not at all.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace wcl::cli {

// New content for a file, taken piece by piece. It goes to a temporary file, which gets the old one's mode
// and owner and is renamed over it. A link is followed. While the content equals the old, nothing is written,
// so neither the file nor its folder changes. A device or pipe is written directly. Errors throw a `Failure`.
class Replacement {
 public:
  explicit Replacement(std::string path);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  // Without `commit`, the file stays as it was.
  ~Replacement();

  void write(std::string_view piece);
  // Whether the file changed. `is_durable` waits for the disk, which suits what cannot be made again.
  bool commit(bool is_durable = false);

 private:
  bool continues_old(std::string_view piece) const;
  void start_writing();
  void create_temporary();

  std::string path_;
  std::string target_;  // With links followed.
  std::string temporary_;
  int old_ = -1;
  int new_ = -1;
  bool is_special_ = false;
  std::size_t matched_ = 0;
};

// Gives the file exactly these bytes, durably, and tells whether that changed it.
bool replace_file(const std::string& path, std::string_view content);

}  // namespace wcl::cli
