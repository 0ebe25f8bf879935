// What the program does on a signal.
#pragma once

#include <string>
#include <string_view>

namespace wcl::cli {

// A closed pipe and a file-size limit become errors of `write`, and the shrinking of a mapped file a message.
void handle_signals();

// While one lives, an interrupt waits. So what it covers is done as a whole, and must not block.
class HeldInterrupts {
 public:
  HeldInterrupts();
  HeldInterrupts(const HeldInterrupts&) = delete;
  HeldInterrupts& operator=(const HeldInterrupts&) = delete;
  ~HeldInterrupts();
};

// A file or empty folder that the program has made. Unless it is kept, it is removed with this object, or
// when the program is interrupted. The newest goes first, so a folder goes after the files in it.
class Unfinished {
 public:
  explicit Unfinished(std::string path);
  Unfinished(const Unfinished&) = delete;
  Unfinished& operator=(const Unfinished&) = delete;
  ~Unfinished();

  const std::string& path() const { return path_; }
  void keep() { is_kept_ = true; }
  // For the handlers of signals.
  static void remove_all();

 private:
  std::string path_;
  bool is_kept_ = false;
  Unfinished* older_ = nullptr;
  Unfinished* newer_ = nullptr;
};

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
