#include "runtime/formats/csv_dictionary.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kStartBytes = 16;
// Nearly every cell is then found in the first bucket that is tried, so the branches can be predicted.
constexpr std::size_t kBucketsAnEntry = 6;
constexpr std::size_t kFirstBuckets = 256;

// From the offset `kStartBytes - n` on, this masks the first `n` bytes.
constexpr auto kMasks = [] {
  std::array<unsigned char, std::size_t{2} * kStartBytes> masks{};
  std::fill_n(masks.begin(), kStartBytes, 0xFF);
  return masks;
}();

std::string_view spelling(const char* text, TextCell cell) {
  return {text + cell.offset, cell.size & ~TextCell::kRewritten};
}

// The first `size` bytes, of at most `kStartBytes`, filled up with zeros.
std::array<std::uint64_t, 2> start_of(const char* bytes, std::uint32_t size) {
  std::array<std::uint64_t, 2> words{};
  std::array<std::uint64_t, 2> masks{};
  std::memcpy(words.data(), bytes, kStartBytes);
  std::memcpy(masks.data(), kMasks.data() + kStartBytes - size, kStartBytes);
  return {words[0] & masks[0], words[1] & masks[1]};
}

std::uint32_t hash_start(std::array<std::uint64_t, 2> start, std::array<std::uint64_t, 2> seeds) {
  const std::uint64_t mixed = start[0] * seeds[0] + std::rotl(start[1] * seeds[1], 32);
  return spread_hash(mixed ^ mixed >> 32);
}

}  // namespace

CellDictionary::CellDictionary(const char* text, Budget& budget)
    : text_(text),
      seeds_{TextHash()("first") | 1U, TextHash()("second") | 1U},
      entries_(&budget),
      buckets_(kFirstBuckets, &budget) {}

std::uint32_t CellDictionary::hash(const Entry& entry) const {
  return entry.cell.size <= kStartBytes ? hash_start(entry.start, seeds_)
                                        : spread_hash(TextHash()(spelling(text_, entry.cell)));
}

// Most cells are short, have been seen, and lie in the first bucket that is tried. This loop knows no other
// case.
void CellDictionary::encode(std::span<const TextCell> cells, std::uint32_t* codes) {
  const char* const text = text_;
  const std::array<std::uint64_t, 2> seeds = seeds_;
  for (const TextCell* cell = cells.data(); cell != cells.data() + cells.size();) {
    const Buckets<NumberBucket> buckets(buckets_);
    const Entry* const entries = entries_.data();
    for (; cell != cells.data() + cells.size() && cell->size <= kStartBytes; ++cell) {
      const Entry entry{start_of(text + cell->offset, cell->size), *cell};
      const NumberBucket first =
          buckets.probe(hash_start(entry.start, seeds), [](NumberBucket /*any*/) { return true; });
      if (first.is_free() || !starts_alike(entry, entries[first.number])) break;
      *codes++ = first.number;
    }
    if (cell != cells.data() + cells.size()) *codes++ = find_or_add(*cell++);
  }
}

[[gnu::noinline]] std::uint32_t CellDictionary::find_or_add(TextCell cell) {
  const Entry entry{start_of(text_ + cell.offset, std::min(cell.size & ~TextCell::kRewritten, kStartBytes)),
                    cell};
  NumberBucket& found = Buckets<NumberBucket>(buckets_).probe(hash(entry), [&](NumberBucket bucket) {
    const Entry& other = entries_[bucket.number];
    return starts_alike(entry, other) &&
           (cell.size <= kStartBytes || spelling(text_, cell) == spelling(text_, other.cell));
  });
  if (!found.is_free()) return found.number;
  entries_.push_back(entry);
  found.number = size() - 1;
  if (entries_.size() * kBucketsAnEntry > buckets_.size()) grow();
  return size() - 1;
}

void CellDictionary::grow() {
  buckets_.assign(buckets_.size() * 2, {});
  for (std::uint32_t code = 0; code < size(); ++code)
    Buckets<NumberBucket>(buckets_)
        .probe(hash(entries_[code]), [](NumberBucket /*taken*/) { return false; })
        .number = code;
}

}  // namespace wcl::core
