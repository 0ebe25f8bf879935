#include "vm/exec/key_index.h"

#include <algorithm>
#include <cstring>

#include "runtime/text/text_hash.h"
#include "runtime/value/operators.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostIndexes = 32;
// Indexing costs about as much as this many scans. A long list is scanned faster, in full batches.
constexpr std::uint32_t kScansOfAShortList = 2;
constexpr std::uint32_t kScansOfALongList = 12;
constexpr std::uint32_t kLongList = 1U << 17;
// Chains are packed if they are this long on average, and too many for the cache.
constexpr std::uint32_t kLongChain = 8;
// Fewer items that were appended to the list are scanned.
constexpr std::uint32_t kLeastNewItems = 16;

std::uint64_t with_key(std::uint64_t earlier, std::uint64_t key) {
  return (std::rotl(earlier, 29) ^ key) * 0x9E3779B97F4A7C15U + 1;
}

std::uint8_t kind_of(Value value) { return value.is_number() ? 1 : value.is(Tag::String) ? 2 : 4; }

}  // namespace

LaneVector items_from(Value sequence, std::uint32_t first) {
  if (sequence.is(Tag::Table))
    return {.form = LaneVector::Form::Rows, .constant = sequence, .first_row = first};
  return {LaneVector::Form::Values, sequence.items().data() + first};
}

KeyIndex::KeyIndex(std::span<const KernelStep> steps, std::string_view parameters, Budget& budget)
    : budget_(&budget),
      steps_(steps.begin(), steps.end()),
      parameters_(parameters),
      guarded_(steps.size()),
      chains_(&budget),
      next_(&budget),
      packed_(&budget) {}

bool KeyIndex::is_for(std::span<const KernelStep> steps, std::string_view parameters) const {
  return steps.size() == steps_.size() && parameters == parameters_ &&
         std::memcmp(steps.data(), steps_.data(), steps.size_bytes()) == 0;
}

bool KeyIndex::is_complete_for(std::uint32_t size) const {
  return !has_unsure_ && !is_updating_ && size < size_ + kLeastNewItems;
}

void KeyIndex::see_key(Lanes<std::int64_t> hashes, LaneSet lanes) {
  for (const Lane lane : lanes)
    hashes_[lane] = with_key(hashes_[lane], static_cast<std::uint64_t>(hashes[lane]));
}

void KeyIndex::see_guard(std::size_t step, const LaneVector& values, LaneSet lanes) {
  for (const Lane lane : lanes) guarded_[step] |= kind_of(values[lane]);
}

void KeyIndex::clear() {
  chains_.clear();
  next_.clear();
  packed_.clear();
  std::ranges::fill(guarded_, 0);
  size_ = 0;
  popped_ = 0;
  has_unsure_ = false;
  ++version_;
}

void KeyIndex::update(Value list, std::span<const Value> inputs, Batch& batch, Scratch& scratch) {
  const bool was_interrupted = std::exchange(is_updating_, true);
  const bool has_grown = size_ != 0 && list.size() >= size_ + kLeastNewItems;
  if (was_interrupted || (has_grown && !packed_.empty()) ||
      (has_unsure_ && popped_ > std::uint64_t{size_} * 4))
    clear();
  if (list.size() >= size_ + kLeastNewItems) {
    number_chains(list, inputs, batch, scratch);
    if (!has_grown && list.size() >= kLongList && list.size() / kLongChain >= chains_.size()) {
      pack_chains();
    } else {
      link_chains();
    }
    size_ = list.size();
  }
  is_updating_ = false;
}

void KeyIndex::link_chains() {
  for (std::uint32_t position = size_; position < next_.size(); ++position) {
    const std::uint32_t number = std::exchange(next_[position], kNone);
    if (number == kNone) continue;
    Chain& chain = chains_.begin()[number].second;
    (chain.first == kNone ? chain.first : next_[chain.last]) = position;
    chain.last = position;
  }
}

// A chain's `last` counts its items, and then says where the next one goes.
void KeyIndex::pack_chains() {
  const auto chain_at = [&](std::uint32_t number) -> Chain& { return chains_.begin()[number].second; };
  for (const std::uint32_t number : next_) {
    if (number != kNone) ++chain_at(number).last;
  }
  std::uint32_t end = 1;
  for (auto& [hash, chain] : chains_) {
    chain.first = end;
    end += std::exchange(chain.last, end) + 1;
  }
  packed_.reserve(end);
  for (std::uint32_t i = 0; i < end; ++i) packed_.push_back(kNone);
  for (std::uint32_t position = 0; position < next_.size(); ++position) {
    if (next_[position] != kNone) packed_[chain_at(next_[position]).last++] = position;
  }
  next_ = Stack<std::uint32_t>(budget_);
}

void KeyIndex::number_chains(Value list, std::span<const Value> inputs, Batch& batch, Scratch& scratch) {
  // A long list mostly has few keys, and looking one up costs more than this.
  struct Known {
    std::uint64_t hash = 0;
    std::uint32_t number = kNone;
  };
  Vector<Known> recent(list.size() - size_ < kLongList ? 1 : 1U << 14, budget_);
  const auto file = [&](std::uint32_t position, std::uint64_t hash) {
    Known& known = recent[hash >> 48 & (recent.size() - 1)];
    if (known.hash != hash || known.number == kNone) {
      const auto* const entry = chains_.try_emplace(hash, Chain{kNone, 0}).first;
      known = {hash, static_cast<std::uint32_t>(entry - chains_.begin())};
    }
    next_[position] = known.number;
  };
  std::array<std::uint64_t, kLanes> hashes;
  hashes_ = hashes.data();
  next_.reserve(list.size());
  // A short list mostly has as many keys as items, and growing the table step by step costs as much as
  // filling it.
  if (list.size() < kLongList / 2) chains_.reserve(list.size());
  // The last step is a key, or comes just before a gate. Either way its lanes are those that are still in.
  const KernelStep& last = steps_.back();
  const bool selects = last.kind >= KernelOp::Where && last.kind <= KernelOp::Except;
  batch.start(steps_, inputs, Batch::Mode::GoOn, list.size() - size(), this);
  while (next_.size() < list.size()) {
    const auto first = static_cast<std::uint32_t>(next_.size());
    const std::uint32_t count = batch_size_at(first, list.size());
    const Scratch::Mark mark = scratch.mark();
    std::fill_n(hashes_, count, 0);
    batch.run(items_from(list, first), count);
    scratch.release(mark);
    for (std::uint32_t i = 0; i < count; ++i) next_.push_back(kNone);
    const LaneSet survivors = batch.selection(selects ? SelectionId{last.result} : last.lanes);
    if (batch.first_unsure() == count) {
      for (const Lane lane : survivors) file(first + lane, hashes_[lane]);
      continue;
    }
    has_unsure_ = true;
    for (Lane lane = 0; lane < count; ++lane) {
      if (batch.is_unsure(lane) || std::ranges::binary_search(survivors, lane))
        file(first + lane, hashes_[lane]);
    }
  }
  hashes_ = nullptr;
}

bool KeyIndex::open(std::span<const Value> inputs, Heap& heap, Chains& chains, Value element) const {
  const std::uint32_t none = packed_.empty() ? kNone : 0;
  const auto chain_of = [&](std::uint64_t hash) {
    const auto found = chains_.find(hash);
    return found == chains_.end() ? Chain{none, kNone} : found->second;
  };
  auto& next = chains.next;
  next.fill(none);
  std::size_t prefixes = 0;
  std::uint64_t hash = 0;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    if (steps_[i].kind < KernelOp::Key) continue;
    const Value input = inputs[steps_[i].immediate];
    if (steps_[i].kind == KernelOp::Guard) {
      if ((guarded_[i] & ~(kind_of(input) & 3)) != 0) return false;
      continue;
    }
    if (has_unsure_) next[++prefixes] = chain_of(hash).first;
    hash = with_key(hash, hash_value(heap, steps_[i].kind == KernelOp::Among ? element : input));
  }
  const Chain whole = chain_of(hash);
  next[0] = whole.first;
  chains.last = whole.last;
  // Two prefixes with one hash share a chain, which must be followed once.
  for (std::size_t i = 1; i <= prefixes; ++i) {
    if (std::find(next.begin(), next.begin() + i, next[i]) != next.begin() + i) next[i] = none;
  }
  return true;
}

KeyIndex* KeyIndexes::find(std::span<const KernelStep> steps, std::string_view parameters) const {
  for (const std::unique_ptr<KeyIndex>& index : indexes_) {
    if (index->is_for(steps, parameters)) return index.get();
  }
  return nullptr;
}

KeyIndex* KeyIndexes::find(std::span<const KernelStep> steps, std::string_view parameters, std::uint32_t size,
                           Budget& budget) {
  if (KeyIndex* known = find(steps, parameters)) return known;
  const std::size_t hash =
      TextHash()({reinterpret_cast<const char*>(steps.data()), steps.size_bytes()}) * 31 +
      TextHash()(parameters);
  // A search takes over the counter that has been of least use.
  auto scans = std::ranges::find(scans_, static_cast<std::uint32_t>(hash), &Scans::hash);
  if (scans == scans_.end())
    *(scans = std::ranges::min_element(scans_, {}, &Scans::count)) = {static_cast<std::uint32_t>(hash), 0};
  if (++scans->count <= (size < kLongList ? kScansOfAShortList : kScansOfALongList) ||
      indexes_.size() == kMostIndexes)
    return nullptr;
  *scans = {};
  return indexes_.emplace_back(std::make_unique<KeyIndex>(steps, parameters, budget)).get();
}

}  // namespace wcl::core
