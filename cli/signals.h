// What the program does on a signal.
#pragma once

#include <string>
#include <string_view>

namespace wcl::cli {

// A closed pipe and a file-size limit become errors of `write`, and the shrinking of a mapped file a message.
void handle_signals();

// Removes this file if the program is interrupted. Null cancels that; until then the text must live.
void remove_if_interrupted(const char* path);

// While it lives, and from the first second on, a line on the terminal says what is being done and for how
// long. It does nothing if standard error is no terminal.
class Progress {
 public:
  Progress(std::string_view verb, std::string_view file);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

 private:
  bool is_armed_;
};

}  // namespace wcl::cli
