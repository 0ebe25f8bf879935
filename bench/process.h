// Other programs, and the files that they are given.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace wcl::bench {

// Removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

void write_files(const std::filesystem::path& folder, const std::map<std::string, std::string>& files);

std::filesystem::path own_path();

// Searches the PATH, and throws unless the program exits with 0.
void run_program(std::vector<std::string> command, const std::filesystem::path& output = "/dev/null",
                 bool hides_errors = false);

}  // namespace wcl::bench
