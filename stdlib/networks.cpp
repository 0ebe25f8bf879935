// The builtins for IPv4 and IPv6 ranges in CIDR notation.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

#include "runtime/fault/fault.h"
#include "runtime/fault/joined.h"
#include "runtime/formats/display.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

using Address = __uint128_t;

constexpr unsigned kBitsOfFour = 32;
constexpr unsigned kBitsOfSix = 128;

Address low_bits(unsigned count) { return count == kBitsOfSix ? ~Address{0} : (Address{1} << count) - 1; }

struct Range {
  Address first;
  unsigned host_bits;
  unsigned width;  // The bits in an address: 32 for IPv4, and 128 for IPv6.

  Address last() const { return first | low_bits(host_bits); }
};

std::optional<unsigned> number_of(Text digits, int base, unsigned most) {
  unsigned number = 0;
  const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  // Some programs read a decimal part with a leading zero as octal.
  const bool is_padded = base == 10 ? digits.size() > 1 && digits[0] == '0' : digits.size() > 4;
  const bool is_read = read.ec == std::errc() && read.ptr == digits.data() + digits.size();
  return is_read && !is_padded && number <= most ? std::optional(number) : std::nullopt;
}

// The bits that a run of an address's parts spells.
struct Bits {
  Address value = 0;
  unsigned count = 0;
};

std::optional<Bits> parse_four(Text text) {
  if (std::ranges::count(text, '.') != 3) return std::nullopt;
  Bits bits;
  while (bits.count < kBitsOfFour) {
    const Text part = text.substr(0, text.find('.'));
    const std::optional<unsigned> octet = number_of(part, 10, 255);
    if (!octet) return std::nullopt;
    bits = {bits.value << 8 | *octet, bits.count + 8};
    text.remove_prefix(std::min(part.size() + 1, text.size()));
  }
  return bits;
}

// Groups between single colons. At the end of an address, the last two may be written as in IPv4.
std::optional<Bits> parse_groups(Text text, bool ends_address) {
  Bits bits;
  for (bool is_last = text.empty(); !is_last;) {
    const Text part = text.substr(0, text.find(':'));
    is_last = part.size() == text.size();
    std::optional<Bits> more = is_last && ends_address ? parse_four(part) : std::nullopt;
    if (const std::optional<unsigned> group = number_of(part, 16, 0xFFFF)) more = {*group, 16};
    if (!more || bits.count + more->count > kBitsOfSix) return std::nullopt;
    bits = {bits.value << more->count | more->value, bits.count + more->count};
    text.remove_prefix(is_last ? 0 : part.size() + 1);
  }
  return bits;
}

std::optional<Bits> parse_six(Text text) {
  const std::size_t gap = text.find("::");
  const std::optional<Bits> head = parse_groups(text.substr(0, gap), gap == Text::npos);
  if (gap == Text::npos) return head && head->count == kBitsOfSix ? head : std::nullopt;
  const std::optional<Bits> tail = parse_groups(text.substr(gap + 2), true);
  if (!head || !tail || head->count + tail->count >= kBitsOfSix) return std::nullopt;
  return Bits{(head->count == 0 ? 0 : head->value << (kBitsOfSix - head->count)) | tail->value, kBitsOfSix};
}

enum class Prefix : std::uint8_t { Required, Optional };

// The bits past the prefix are ignored, so `10.0.0.7/24` is `10.0.0.0/24`.
Range parse_range(Text text, Prefix prefix = Prefix::Required) {
  const std::size_t slash = text.find('/');
  const Text address = text.substr(0, slash);
  const std::optional<Bits> bits = address.find(':') == Text::npos ? parse_four(address) : parse_six(address);
  std::optional<unsigned> length;
  if (bits && slash != Text::npos) length = number_of(text.substr(slash + 1), 10, bits->count);
  if (bits && slash == Text::npos && prefix == Prefix::Optional) length = bits->count;
  if (!bits || !length) {
    throw Fault{Code::E050,
                fmt::format("{} is no {}", quote(Value::string(text)),
                            prefix == Prefix::Optional ? "IP address or range" : "range of IP addresses"),
                "a range is written as `10.0.0.0/16` or `fd00::/48`"};
  }
  const unsigned host_bits = bits->count - *length;
  return {bits->value & ~low_bits(host_bits), host_bits, bits->count};
}

std::string spell_four(Address address) {
  const auto octet = [&](int shift) { return static_cast<unsigned>(address >> shift & 255); };
  return fmt::format("{}.{}.{}.{}", octet(24), octet(16), octet(8), octet(0));
}

// As RFC 5952 has it: the first of the longest runs of two or more zero groups is left out.
std::string spell_six(Address address) {
  if (address >> kBitsOfFour == 0xFFFF) return "::ffff:" + spell_four(address);
  std::array<std::string, 8> groups;
  for (std::size_t i = 0; i < groups.size(); ++i)
    groups[i] = fmt::format("{:x}", static_cast<unsigned>(address >> (112 - 16 * i) & 0xFFFF));
  std::size_t gap_end = 0;
  std::size_t gap_size = 0;
  for (std::size_t i = 0, zeros = 0; i < groups.size(); ++i) {
    zeros = groups[i] == "0" ? zeros + 1 : 0;
    if (zeros <= gap_size) continue;
    gap_size = zeros;
    gap_end = i + 1;
  }
  if (gap_size < 2) return joined(groups, ":");
  const std::span<const std::string> all(groups);
  return joined(all.first(gap_end - gap_size), ":") + "::" + joined(all.subspan(gap_end), ":");
}

std::string spell(Address address, unsigned width) {
  return width == kBitsOfFour ? spell_four(address) : spell_six(address);
}

}  // namespace

Text cidr_subnet(Heap& heap, Text cidr, std::int64_t bits, std::int64_t number) {
  const Range range = parse_range(cidr);
  if (bits < 0 || bits > range.host_bits)
    fail(Code::E050, "the prefix of {} can grow by 0 to {} bits, not by {}", cidr, range.host_bits, bits);
  if (number < 0 || static_cast<Address>(number) > low_bits(static_cast<unsigned>(bits)))
    fail(Code::E050, "{} has no subnet {} that is {} bits longer", cidr, number, bits);
  const unsigned host_bits = range.host_bits - static_cast<unsigned>(bits);
  const Address first = range.first | (number == 0 ? 0 : static_cast<Address>(number) << host_bits);
  return heap.text(fmt::format("{}/{}", spell(first, range.width), range.width - host_bits));
}

Text cidr_host(Heap& heap, Text cidr, std::int64_t number) {
  const Range range = parse_range(cidr);
  const auto distance = static_cast<Address>(number < 0 ? -(number + 1) : number);
  if (distance > low_bits(range.host_bits)) fail(Code::E050, "{} has no address {}", cidr, number);
  return heap.text(spell(number < 0 ? range.last() - distance : range.first + distance, range.width));
}

bool cidr_contains(Text cidr, Text other) {
  const Range outer = parse_range(cidr);
  const Range inner = parse_range(other, Prefix::Optional);
  return outer.width == inner.width && outer.first <= inner.first && inner.last() <= outer.last();
}

bool cidr_overlaps(Text first, Text second) {
  const Range one = parse_range(first);
  const Range other = parse_range(second);
  return one.width == other.width && one.first <= other.last() && other.first <= one.last();
}

}  // namespace wcl::core::functions
