#include "runtime/formats/output_buffer.h"

#include <algorithm>

namespace wcl::core {

char* OutputBuffer::make_room(char* out) {
  if (large_) {
    finish(out);
    return begin_;
  }
  large_ = std::make_unique_for_overwrite<char[]>(kLarge + kSlack);
  out = std::copy(begin_, out, large_.get());
  begin_ = large_.get();
  limit_ = begin_ + kLarge;
  return out;
}

char* OutputBuffer::append(char* out, std::string_view text) {
  for (out = room(out); !text.empty(); out = room(out)) {
    const std::size_t size = std::min(text.size(), static_cast<std::size_t>(limit_ - out) + kSlack);
    out = std::copy_n(text.data(), size, out);
    text.remove_prefix(size);
  }
  return out;
}

void OutputBuffer::finish(char* out) {
  if (out != begin_) pass_on({begin_, out});
}

void OutputBuffer::pass_on(std::string_view text) {
  passed_on_ += text.size();
  sink_(text);
}

}  // namespace wcl::core
