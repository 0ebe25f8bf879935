#include "runtime/formats/output_size.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "runtime/fault/fault.h"
#include "runtime/formats/output_prefetch.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/memory/hash_map.h"
#include "runtime/platform/parallel.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

// A block with an ID prints as two levels, and the innermost one may hold a value of the full depth.
constexpr std::uint32_t kMaxLevels = 3 * kMaxNesting + 16;
// Ordinary documents end before anything is remembered.
constexpr std::uint64_t kEntriesBeforeRemembering = std::uint64_t{1} << 22;
constexpr std::uint64_t kEntriesWorthRemembering = 256;
constexpr std::uint32_t kEntriesWorthAThread = 32768;
// Keeps the sums below from overflowing.
constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 48;
constexpr std::uint64_t kLongestEscape = 6;
// A number, or the quotes of a string, with a key's quotes and the punctuation around them.
constexpr std::uint64_t kLongestEntry = 40;

struct Tally {
  std::uint64_t entries = 0;
  std::uint64_t text = 0;        // Bytes of keys and strings.
  std::uint64_t loose_text = 0;  // At most this many more, in cells that were not visited.
  std::uint32_t levels = 0;      // The deepest reached.
};

class Measurer {
 public:
  Measurer(bool redact, std::uint64_t enough, unsigned jobs)
      : redact_(redact), jobs_(jobs), enough_(std::min(enough, kMostBytes)) {}

  OutputSize measure(Value value) {
    tally_.entries = 1;
    const std::uint64_t text = visit(value, redact_ && value.has(Value::kSensitive), 0);
    tally_.text += text;
    if (is_enough()) return {least() > kMostBytes ? UINT64_MAX : least(), UINT64_MAX};
    // An entry is indented once, and once more if it has a closing bracket.
    const std::uint64_t each = kLongestEntry + std::uint64_t{4} * tally_.levels;
    const std::uint64_t all_text = tally_.text + tally_.loose_text;
    return {least(), all_text * kLongestEscape + tally_.entries * each, all_text * tally_.levels};
  }

 private:
  using Identity = std::tuple<std::uint64_t, std::uint32_t, Tag>;

  std::uint64_t least() const { return tally_.entries + tally_.text; }
  bool is_enough() const { return least() > enough_; }

  // Gives the size of a string, for the caller to sum in a register; a container adds to the tally.
  [[gnu::always_inline]] std::uint64_t visit(Value value, bool is_hidden, std::uint32_t level) {
    if (is_hidden) [[unlikely]]
      return 0;
    if (value.tag() < Tag::Symbol) [[likely]]
      return value.size();
    if (value.is(Tag::Symbol)) return value.as_symbol().symbol_output.size();
    if (tally_.entries < kEntriesBeforeRemembering) {
      open(value, level + 1);
    } else {
      open_once(value, level + 1);
    }
    return 0;
  }

  void reach(std::uint32_t level) {
    if (level > kMaxLevels) {
      fail(Code::E005, "blocks that hold other blocks nest more than {} levels deep", kMaxLevels);
    }
    tally_.levels = std::max(tally_.levels, level);
  }

  [[gnu::noinline]] void open_once(Value value, std::uint32_t level) {
    if (is_enough()) return;
    const Identity identity(value.bits(), value.size(), value.tag());
    if (const auto found = known_.find(identity); found != known_.end()) {
      tally_.entries += found->second.entries;
      tally_.text += found->second.text;
      tally_.loose_text = std::min(tally_.loose_text + found->second.loose_text, kMostBytes);
      return reach(level + found->second.levels);
    }
    const Tally before = tally_;
    tally_.levels = level;
    open(value, level);
    if (tally_.entries - before.entries >= kEntriesWorthRemembering) {
      known_[identity] = {tally_.entries - before.entries, tally_.text - before.text,
                          tally_.loose_text - before.loose_text, tally_.levels - level};
    }
    tally_.levels = std::max(tally_.levels, before.levels);
  }

  // Does the usual small map, block or list itself.
  void open(Value value, std::uint32_t level) {
    const bool is_block = value.is(Tag::Block);
    const std::uint32_t count = is_block ? value.as_block().shape->size : value.size();
    if (count > kFarAhead || redact_) [[unlikely]]
      return open_any(value, level);
    if (level > tally_.levels) reach(level);
    std::uint64_t text = 0;
    if (value.is(Tag::List)) {
      tally_.entries += count;
      for (const Value element : value.items()) text += visit(element, false, level);
    } else if (is_block || value.is(Tag::Map)) {
      const Shape& shape = is_block ? *value.as_block().shape : *value.as_map().shape;
      const Value* const values = is_block ? value.as_block().values : value.as_map().values();
      const std::string_view* const keys = shape.keys;
      const std::uint32_t* const positions = shape.positions;
      tally_.entries += count;
      for (std::size_t i = 0; i < count; ++i)
        text += keys[i].size() + visit(values[positions ? positions[i] : i], false, level);
    } else {
      return open_any(value, level);
    }
    tally_.text += text;
  }

  [[gnu::noinline]] void open_any(Value value, std::uint32_t level) {
    if (level > tally_.levels) reach(level);
    value = printed(value);
    if (value.is(Tag::Table)) {
      tally_.text += std::min(open_table(value.as_table(), value.size(), level + 1), kMostBytes);
      return;
    }
    const std::uint32_t count = has_fields(value)     ? Fields(value).size()
                                : value.is_sequence() ? value.size()
                                                      : 0;
    if (count <= kFarAhead || jobs_ == 1 || value.depth() < 2) return open_entries(value, 0, count, level);
    // The first few show whether the rest are worth threads.
    const std::uint32_t sample = std::min(count / 16, 64U);
    const std::uint64_t before = tally_.entries;
    open_entries(value, 0, sample, level);
    const std::uint64_t each = (tally_.entries - before) / sample;
    if (!share_entries(value, sample, count, each, level)) open_entries(value, sample, count, level);
  }

  void open_entries(Value value, std::uint32_t first, std::uint32_t end, std::uint32_t level) {
    std::uint64_t text = 0;
    tally_.entries += end - first;
    if (has_fields(value)) {
      const Fields fields(value);
      const std::span<const Value> adjacent = fields.adjacent_values();
      for (std::uint32_t i = first; i < end; ++i) {
        prefetch_contents(adjacent, i);
        text += fields.key(i).size() + visit(fields.value(i), redact_ && fields.is_sensitive(i), level);
      }
    } else {
      for (std::uint32_t i = first; i < end; ++i) {
        prefetch_contents(value.items(), i);
        text += visit(value.items()[i], false, level);
      }
    }
    tally_.text += std::min(text, kMostBytes);
  }

  // Measures the entries, of which each holds about `each`, on threads. It counts nothing and gives false if
  // they are too quickly measured for that, or if one has a fault, which a single thread might not have
  // reached.
  [[gnu::noinline]] bool share_entries(Value value, std::uint32_t first, std::uint32_t end,
                                       std::uint64_t each, std::uint32_t level) {
    if (tally_.entries >= kEntriesBeforeRemembering) return false;
    const std::uint64_t count = end - first;
    const std::uint64_t useful = std::min(count, count * each / split_threshold(kEntriesWorthAThread));
    const auto threads =
        static_cast<unsigned>(useful < 2 ? 1 : std::min<std::uint64_t>(useful, worker_count(jobs_)));
    if (threads == 1) return false;
    std::vector<Tally> tallies(threads);
    try {
      run_in_parallel(threads, [&](unsigned number) {
        const auto start = [&](std::uint64_t part) {
          return static_cast<std::uint32_t>(first + count * part / threads);
        };
        Measurer own(redact_, enough_, 1);
        own.open_entries(value, start(number), start(number + 1), level);
        tallies[number] = own.tally_;
      });
    } catch (const Fault&) {
      jobs_ = 1;
      return false;
    }
    for (const Tally& part : tallies) {
      tally_.entries += part.entries;
      tally_.text += part.text;
      tally_.loose_text = std::min(tally_.loose_text + part.loose_text, kMostBytes);
      reach(part.levels);
    }
    return true;
  }

  [[gnu::noinline]] std::uint64_t open_table(const Table& table, std::uint32_t rows, std::uint32_t level) {
    reach(level);
    tally_.entries += std::uint64_t{rows} * (table.shape->size + 1);
    std::uint64_t text = 0;
    bool uses_file = false;
    for (std::uint32_t column = 0; column < table.shape->size && text < kMostBytes; ++column) {
      text += rows * table.shape->keys[column].size();
      if (redact_ && table.columns[column].is_sensitive) continue;
      if (table.columns[column].is_text() && table.file) {
        uses_file = true;
        continue;
      }
      const Column& cells = table.columns[column];
      for (std::uint32_t row = 0; cells.is_text() && row < rows; ++row)
        text += table.cell(row, column).size();
      for (std::uint32_t row = 0; cells.value_pages && row < rows; row += kPageRows) {
        for (const Value cell :
             std::span(cells.value_pages[row >> kPageBits], std::min(kPageRows, rows - row)))
          text += visit(cell, false, level);
      }
    }
    if (uses_file) tally_.loose_text = std::min(tally_.loose_text + table.file->text.size(), kMostBytes);
    return text;
  }

  bool redact_;
  unsigned jobs_;
  std::uint64_t enough_;
  Tally tally_;
  HashMap<Identity, Tally> known_;
};

}  // namespace

OutputSize measure_output(Value value, bool redact, std::uint64_t enough, unsigned jobs) {
  return Measurer(redact, enough, jobs).measure(value);
}

}  // namespace wcl::core
