// Deep equality and hashing. Values share their parts, so a small document can hold a tree of 2^60
// leaves; both walks remember the nested containers that they have seen once they have done much work.
#include <optional>
#include <tuple>

#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"
#include "runtime/value/operators.h"

namespace wcl::core {
namespace {

constexpr std::uint64_t kWorkBeforeRemembering = 4096;

// Tables and rows are lists and maps, to a document.
Tag visible_tag(Value value) {
  if (value.is(Tag::Table)) return Tag::List;
  return value.is(Tag::Row) ? Tag::Map : value.tag();
}

using Identity = std::tuple<std::uint64_t, std::uint32_t, Tag>;
Identity identity(Value value) { return {value.bits(), value.size(), value.tag()}; }

class Comparison {
 public:
  explicit Comparison(Heap& heap) : heap_(heap) {}

  bool equal(Value left, Value right) {
    const Tag tag = visible_tag(left);
    if (tag != visible_tag(right)) return false;
    switch (tag) {
      case Tag::Float: return left.as_float() == right.as_float();
      case Tag::String:
      case Tag::Identifier: return equal_texts(left.text(), right.text());
      case Tag::Symbol: return equal_texts(left.as_symbol().text, right.as_symbol().text);
      case Tag::List:
      case Tag::Set:
      case Tag::Tensor:
      case Tag::Map: return equal_containers(left, right);
      default: return left.bits() == right.bits();
    }
  }

 private:
  bool equal_texts(std::string_view left, std::string_view right) {
    if (left.size() != right.size()) return false;
    heap_.tick_bytes(left.size());
    return left == right;
  }

  bool equal_containers(Value left, Value right) {
    if (identity(left) == identity(right)) return true;
    if (++work_ < kWorkBeforeRemembering || left.depth() < 2) return equal_contents(left, right);
    if (!known_equal_) known_equal_.emplace(&heap_.budget());
    const std::pair pair(identity(left), identity(right));
    if (known_equal_->contains(pair)) return true;
    if (!equal_contents(left, right)) return false;
    known_equal_->insert(pair);
    return true;
  }

  bool equal_contents(Value left, Value right) {
    if (left.is_map()) return equal_maps(Fields(left), Fields(right));
    if (left.size() != right.size()) return false;
    heap_.tick(left.size());
    if (left.is(Tag::Tensor) && !equal(left.as_tensor().shape, right.as_tensor().shape)) return false;
    const Sequence first(left);
    const Sequence second(right);
    std::uint32_t index = 0;
    while (index < first.size() && equal(first[index], second[index])) ++index;
    if (index == first.size() || !left.is(Tag::Set)) return index == first.size();
    const std::span<const Value> rest = right.items().subspan(index);
    const HashSet<Value, ValueHash, ValueEqual> members(rest.begin(), rest.end(), rest.size(), {&heap_},
                                                        {&heap_}, &heap_.budget());
    return std::ranges::all_of(left.items().subspan(index),
                               [&](Value item) { return members.contains(item); });
  }

  bool equal_maps(const Fields& left, const Fields& right) {
    if (left.size() != right.size()) return false;
    heap_.tick(left.size());
    const bool same_keys = &left.shape() == &right.shape();
    for (std::uint32_t i = 0; i < left.size(); ++i) {
      if (!same_keys) heap_.tick_bytes(left.key(i).size());
      if (!equal(left.value(i), same_keys ? right.value(i) : right.find(left.key(i)))) return false;
    }
    return true;
  }

  Heap& heap_;
  std::uint64_t work_ = 0;
  std::optional<HashSet<std::pair<Identity, Identity>>> known_equal_;
};

class Hashing {
 public:
  explicit Hashing(Heap& heap) : heap_(heap) {}

  std::size_t hash(Value value) {
    switch (visible_tag(value)) {
      case Tag::Float: return absl::HashOf(value.as_float());
      case Tag::String:
      case Tag::Identifier: return hash_text(value.text());
      case Tag::Symbol: return hash_text(value.as_symbol().text);
      case Tag::List:
      case Tag::Set:
      case Tag::Tensor:
      case Tag::Map: break;
      default: return absl::HashOf(value.bits());
    }
    if (++work_ < kWorkBeforeRemembering || value.depth() < 2) return hash_contents(value);
    if (!known_) known_.emplace(&heap_.budget());
    if (const auto found = known_->find(identity(value)); found != known_->end()) return found->second;
    const std::size_t result = hash_contents(value);
    known_->emplace(identity(value), result);
    return result;
  }

 private:
  std::size_t hash_text(std::string_view text) {
    heap_.tick_bytes(text.size());
    return TextHash()(text);
  }

  // A sum where order does not count.
  std::size_t hash_contents(Value value) {
    std::size_t result = 0;
    if (value.is_map()) {
      const Fields fields(value);
      heap_.tick(fields.size());
      for (std::uint32_t i = 0; i < fields.size(); ++i)
        result += absl::HashOf(hash_text(fields.key(i)), hash(fields.value(i)));
    } else {
      heap_.tick(value.size());
      for (const Value element : Sequence(value)) {
        result = value.is(Tag::Set) ? result + hash(element) : absl::HashOf(result, hash(element));
      }
    }
    return absl::HashOf(result, visible_tag(value));
  }

  Heap& heap_;
  std::uint64_t work_ = 0;
  std::optional<HashMap<Identity, std::size_t>> known_;
};

}  // namespace

bool equal(Heap& heap, Value left, Value right) { return Comparison(heap).equal(left, right); }

std::size_t hash_value(Heap& heap, Value value) {
  if (value.is_text() && value.size() <= kShortText) return TextHash()(value.text());
  return Hashing(heap).hash(value);
}

}  // namespace wcl::core
