// What the program does on a signal.
#pragma once

#include <string>
#include <string_view>

namespace wcl::cli {

// A closed pipe and a file-size limit become errors of `write`, and the shrinking of a mapped file a message.
void handle_signals();

// Removes this file if the program is interrupted. Null cancels that; until then the text must live.
void remove_if_interrupted(const char* path);

// While one lives, and once the program has worked for a second, a line on the terminal says what is being
// done and for how long. Nothing else may be printed to a terminal meanwhile. It does nothing if standard
// error is no terminal.
class Progress {
 public:
  Progress(std::string_view verb, std::string_view file);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
};

// The line stays until something else is printed or the program ends.
void erase_progress();

}  // namespace wcl::cli
