// The buffer that the writers fill. They carry their place in it as a plain pointer, which stays in a
// register, and ask for room once for each entry.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>

#include "runtime/formats/output.h"

namespace wcl::core {

class OutputBuffer {
 public:
  // What may be written, or scribbled over, after `room` has been called.
  static constexpr std::size_t kSlack = 256;

  explicit OutputBuffer(const Sink& sink) : sink_(sink) {}  // NOLINT(*-member-init)
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;

  char* begin() { return begin_; }
  char* room(char* out) {
    if (out > limit_) [[unlikely]]
      return make_room(out);
    return out;
  }
  // These two take any length, and leave at least half of the slack.
  char* append(char* out, std::string_view text);
  char* new_line(char* out, std::size_t indent) {
    *out++ = '\n';
    for (; indent > kStride; indent -= kStride) {
      std::memset(out, ' ', kStride);
      out = room(out + kStride);
    }
    std::memset(out, ' ', kStride);
    return out + indent;
  }
  // Hands the buffer's text to the sink. Writing may go on from `begin()`.
  void finish(char* out);
  // Hands other text to the sink, while the buffer is empty.
  void pass_on(std::string_view text);
  // The size of all text so far.
  std::uint64_t size(const char* out) const { return passed_on_ + static_cast<std::uint64_t>(out - begin_); }

 private:
  static constexpr std::size_t kStride = 32;
  static constexpr std::size_t kSmall = 1024;
  static constexpr std::size_t kLarge = std::size_t{64} << 10;

  char* make_room(char* out);

  const Sink& sink_;
  std::uint64_t passed_on_ = 0;
  char* begin_ = small_;
  char* limit_ = small_ + kSmall;
  std::unique_ptr<char[]> large_;
  char small_[kSmall + kSlack];
};

// Writes a literal with no check for room.
template <std::size_t Size>
char* put(char* out, const char (&literal)[Size]) {
  std::memcpy(out, literal, Size - 1);
  return out + Size - 1;
}

}  // namespace wcl::core
