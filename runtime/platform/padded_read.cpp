#include "runtime/platform/padded_read.h"

#include <cstring>

#include "runtime/platform/pages.h"

namespace wcl::core {
namespace {

// The room for a stream's bytes at first.
constexpr std::size_t kFirstGuess = std::size_t{64} << 10;

class NotRegular final : public std::error_category {
 public:
  const char* name() const noexcept override { return "wcl"; }
  std::string message(int /*number*/) const override { return "Not a regular file"; }
};

// A buffer for that many bytes and their padding, or null.
std::shared_ptr<char> allocate_padded(std::size_t bytes) {
  const std::size_t size = block_size_for(bytes + kPadding);
  void* block = allocate_block(size);
  if (!block) return nullptr;
  return {static_cast<char*>(block), [size](char* unused) { free_block(unused, size); }};
}

}  // namespace

FileBytes read_padded(NativeFile file, std::size_t size, std::size_t limit, std::error_code& error) {
  error.clear();
  // Asking for one byte more than the size shows in a single call that the file has not grown.
  std::size_t room = size == 0 ? kFirstGuess : size + 1;
  std::size_t used = 0;
  std::shared_ptr<char> buffer = allocate_padded(room);
  while (buffer) {
    const std::size_t count = read_part(file, {buffer.get() + used, room - used}, error);
    used += count;
    if (used > limit) error = std::make_error_code(std::errc::file_too_large);
    if (error) return {};
    if (count == 0 || used == size) {
      char* const bytes = buffer.get();
      std::memset(bytes + used, 0, kPadding);
      release_pages(bytes + used + kPadding, bytes + block_size_for(used + kPadding));
      return {{bytes, used}, std::move(buffer), true};
    }
    if (used == room) {
      room = room > limit / 4 ? limit + 1 : room * 4;
      std::shared_ptr<char> larger = allocate_padded(room);
      if (larger) std::memcpy(larger.get(), buffer.get(), used);
      buffer = std::move(larger);
    }
  }
  error = std::make_error_code(std::errc::not_enough_memory);
  return {};
}

std::error_code not_a_regular_file() {
  static const NotRegular kNotRegular;
  return {1, kNotRegular};
}

}  // namespace wcl::core
