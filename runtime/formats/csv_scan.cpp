#include "runtime/formats/csv_scan.h"

namespace wcl::core {
namespace {

// `std::popcount` is a call into a library where the oldest processors lack the instruction, as on x86-64.
std::uint32_t count_bits(std::uint64_t bits) {
  bits -= bits >> 1 & 0x5555'5555'5555'5555U;
  bits = (bits & 0x3333'3333'3333'3333U) + (bits >> 2 & 0x3333'3333'3333'3333U);
  return static_cast<std::uint32_t>(
      ((bits + (bits >> 4)) & 0x0F0F'0F0F'0F0F'0F0FU) * 0x0101'0101'0101'0101U >> 56);
}

}  // namespace

std::uint32_t count_line_ends(std::string_view text) {
  constexpr std::size_t kMostVectors = 252;  // Few enough that no byte of the counter overflows.
  std::uint32_t count = 0;
  while (text.size() >= kCsvStride) {
    const std::size_t run = std::min(kMostVectors * kVectorBytes, text.size() / kCsvStride * kCsvStride);
    UnsignedByteVector counters{};
    for (const char* at = text.data(); at < text.data() + run; at += kCsvStride) {
      const auto ends = [&](unsigned offset) { return equal_to(load_vector(at + offset), '\n'); };
      counters -= reinterpret_cast<UnsignedByteVector>(ends(0) + ends(16) + ends(32) + ends(48));
    }
    count += sum_of_bytes(reinterpret_cast<ByteVector>(counters));
    text.remove_prefix(run);
  }
  return count + static_cast<std::uint32_t>(std::ranges::count(text, '\n'));
}

std::uint32_t list_structure(const char* text, std::uint32_t begin, std::uint32_t end, char separator,
                             std::uint32_t* out) {
  constexpr int kUnrolled = 6;
  constexpr std::uint64_t kLastBit = std::uint64_t{1} << 63;
  std::uint32_t count = 0;
  for (std::uint32_t base = begin; base < end; base += kCsvStride) {
    std::uint64_t marks = mark_structure(text + base, separator);
    if (end - base < kCsvStride) marks &= (std::uint64_t{1} << (end - base)) - 1;
    std::uint32_t* next = out + count;
    count += count_bits(marks);
    // Writing a few offsets too many costs less than a branch on each, which could not be predicted.
    while (marks != 0) {
#pragma GCC unroll 6
      for (int i = 0; i < kUnrolled; ++i) {
        *next++ = base + static_cast<std::uint32_t>(std::countr_zero(marks | kLastBit));
        marks &= marks - 1;
      }
    }
  }
  return count;
}

}  // namespace wcl::core
