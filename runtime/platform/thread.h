// A thread with enough stack to compile and run a document. A `std::jthread` gets only 512 KB on macOS.
#pragma once

#include <functional>
#include <memory>

namespace wcl::core {

class Thread {
 public:
  // Starts `work`, which must not throw. Throws `std::system_error` if the system starts no thread.
  explicit Thread(std::function<void()> work);
  Thread(Thread&&) noexcept;
  Thread& operator=(Thread&&) = delete;
  // Waits until the work has ended.
  ~Thread();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace wcl::core
