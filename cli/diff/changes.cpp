#include "cli/diff/changes.h"

#include <algorithm>
#include <array>

#include "cli/diff/pairing.h"
#include "cli/io/printer.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/text/short_text.h"
#include "runtime/value/prefetch.h"

namespace wcl::cli {
namespace {

using core::Fields;
using core::kNone;
using core::Sequence;
using core::Value;
using Kind = Change::Kind;

// The entry as it is printed, marked if it is sensitive.
Value entry_of(const Fields& fields, std::uint32_t index) {
  const Value value = core::printed(fields.value(index));
  return fields.is_sensitive(index) ? value.with(Value::kSensitive) : value;
}

Value item_of(Value list, std::uint32_t index) {
  return core::printed(Sequence(list)[index]).without(Value::kSensitive);
}

// The number of that key, or kNone. Maps of one origin mostly have it at the same place.
std::uint32_t find_key(const Fields& fields, std::string_view key, std::uint32_t likely) {
  if (likely < fields.size() && fields.key(likely) == key) return likely;
  const std::uint32_t index = fields.shape().find(key);
  return index < fields.size() ? index : kNone;
}

// A quick test that holds for most of two documents that are nearly equal.
bool are_plainly_equal(Value left, Value right) {
  constexpr std::uint32_t kLongText = 256;  // A longer one is charged to the clock.
  if (left.tag() != right.tag()) return false;
  if (left.is_text()) return left.size() <= kLongText && core::same_text(left.text(), right.text());
  return left.is_scalar() && left.bits() == right.bits();
}

class Differ {
 public:
  Differ(core::Heap& heap, const DiffOptions& options, const std::function<void(const Change&)>& take)
      : heap_(heap), options_(options), take_(take), used_keys_(options.keys.size()) {}

  const std::vector<bool>& used_keys() const { return used_keys_; }

  void compare(Value left, Value right) {
    if (left.has(Value::kSensitive) || right.has(Value::kSensitive)) {
      if (!are_equal(left, right))
        emit(Kind::Replace, left.with(Value::kSensitive), right.with(Value::kSensitive));
    } else if (core::has_fields(left) && core::has_fields(right)) {
      compare_maps(Fields(left), Fields(right));
    } else if (left.is_sequence() && right.is_sequence()) {
      compare_lists(left, right);
    } else if (!are_equal(left, right)) {
      emit(Kind::Replace, left, right);
    }
  }

 private:
  bool are_equal(Value left, Value right) {
    heap_.tick();
    if (left.is_scalar()) {
      return left.tag() == right.tag() &&
             (left.is(core::Tag::Float) ? left.as_float() == right.as_float()
                                        : left.is(core::Tag::Null) || left.bits() == right.bits());
    }
    if (const std::optional<std::string_view> text = string_of(left)) {
      heap_.tick_bytes(text->size());
      return text == string_of(right);
    }
    if (left.is_sequence()) {
      if (!right.is_sequence() || left.size() != right.size()) return false;
      for (std::uint32_t i = 0; i < left.size(); ++i) {
        if (!are_equal(item_of(left, i), item_of(right, i))) return false;
      }
      return true;
    }
    if (!core::has_fields(right)) return false;
    const Fields olds(left);
    const Fields news(right);
    for (std::uint32_t i = 0; i < olds.size(); ++i) {
      const std::uint32_t partner = find_key(news, olds.key(i), i);
      if (partner == kNone || !are_equal(entry_of(olds, i), entry_of(news, partner))) return false;
    }
    return olds.size() == news.size();
  }

  // In the same order. Many maps share a shape, so the answer is remembered for recent pairs of shapes.
  bool have_same_keys(const Fields& olds, const Fields& news) {
    constexpr std::uint32_t kMostKeys = 64;
    if (olds.size() != news.size() || news.size() != news.shape().size || news.size() > kMostKeys)
      return false;
    const std::pair shapes(&olds.shape(), &news.shape());
    auto& known =
        alike_[reinterpret_cast<std::uintptr_t>(shapes.first) / alignof(core::Shape) % alike_.size()];
    if (known == shapes) return true;
    if (!std::equal(shapes.first->keys, shapes.first->keys + olds.size(), shapes.second->keys)) return false;
    known = shapes;
    return true;
  }

  void compare_maps(const Fields& olds, const Fields& news) {
    heap_.tick(1 + olds.size() + news.size());
    const bool is_alike = have_same_keys(olds, news);
    std::uint32_t paired = 0;
    path_.emplace_back();
    for (std::uint32_t i = 0; i < news.size(); ++i) {
      core::prefetch_members(olds.adjacent_values(), i);
      core::prefetch_members(news.adjacent_values(), i);
      path_.back().key = news.key(i);
      if (const std::uint32_t partner = is_alike ? i : find_key(olds, news.key(i), i); partner == kNone) {
        emit(Kind::Add, {}, entry_of(news, i));
      } else {
        ++paired;
        if (!are_plainly_equal(olds.value(partner), news.value(i)))
          compare(entry_of(olds, partner), entry_of(news, i));
      }
    }
    for (std::uint32_t i = 0; i < olds.size() && paired < olds.size(); ++i) {
      path_.back().key = olds.key(i);
      if (find_key(news, olds.key(i), i) == kNone) emit(Kind::Remove, entry_of(olds, i), {});
    }
    path_.pop_back();
  }

  void compare_lists(Value left, Value right) {
    heap_.tick(1 + left.size() + right.size());
    std::optional<core::Vector<std::uint32_t>> partners;
    for (std::size_t i = 0; i < options_.keys.size() && !partners; ++i) {
      partners = pair_by_key(heap_, left, right, options_.keys[i]);
      if (partners && left.size() + right.size() > 0) used_keys_[i] = true;
    }
    path_.emplace_back();
    if (partners) {
      compare_paired(left, right, *partners);
    } else {
      for (std::uint32_t i = 0; i < right.size(); ++i)
        compare_item(left, i < left.size() ? i : kNone, right, i);
      remove_items(left, std::min(left.size(), right.size()), [](std::uint32_t /*index*/) { return true; });
    }
    path_.pop_back();
  }

  void compare_paired(Value left, Value right, std::span<const std::uint32_t> partners) {
    core::Vector<bool> is_removed(left.size(), true, &heap_.budget());
    for (const std::uint32_t partner : partners) {
      if (partner != kNone) is_removed[partner] = false;
    }
    const auto remove_rest = [&] {
      remove_items(left, 0, [&](std::uint32_t index) -> bool { return is_removed[index]; });
    };
    if (!options_.is_patch) {
      for (std::uint32_t i = 0; i < right.size(); ++i) compare_item(left, partners[i], right, i);
      return remove_rest();
    }
    // Before round `i`, the list is the first `i` items of the right, and then the remaining ones of the
    // left.
    remove_rest();
    RemainingItems remaining(heap_.budget(), left.size());
    for (std::uint32_t i = 0; i < left.size(); ++i) {
      if (is_removed[i]) remaining.take(i);
    }
    for (std::uint32_t i = 0; i < right.size(); ++i) {
      path_.back().index = i;
      if (const std::uint32_t ahead = partners[i] == kNone ? 0 : remaining.take(partners[i]); ahead > 0)
        take_({.kind = Kind::Move, .path = path_, .from = i + ahead});
      compare_item(left, partners[i], right, i);
    }
  }

  void compare_item(Value left, std::uint32_t partner, Value right, std::uint32_t index) {
    path_.back().index = index;
    if (partner == kNone) return emit(Kind::Add, {}, item_of(right, index));
    if (!are_plainly_equal(Sequence(left)[partner], Sequence(right)[index]))
      compare(item_of(left, partner), item_of(right, index));
  }

  // A patch removes from the end, so that no index shifts.
  template <typename IsRemoved>
  void remove_items(Value left, std::uint32_t first, const IsRemoved& is_removed) {
    for (std::uint32_t i = first; i < left.size(); ++i) {
      const std::uint32_t index = options_.is_patch ? left.size() - 1 - (i - first) : i;
      path_.back().index = index;
      if (is_removed(index)) emit(Kind::Remove, item_of(left, index), {});
    }
  }

  void emit(Kind kind, Value before, Value after) { take_({kind, path_, before, after}); }

  core::Heap& heap_;
  const DiffOptions& options_;
  const std::function<void(const Change&)>& take_;
  std::vector<bool> used_keys_;
  std::vector<Change::Step> path_;
  std::array<std::pair<const core::Shape*, const core::Shape*>, 61> alike_{};
};

}  // namespace

std::vector<bool> find_changes(core::Heap& heap, Value left, Value right, const DiffOptions& options,
                               const std::function<void(const Change&)>& take) {
  const auto as_printed = [](Value value) {
    return value.has(Value::kSensitive) ? core::printed(value).with(Value::kSensitive) : core::printed(value);
  };
  Differ differ(heap, options, take);
  differ.compare(as_printed(left), as_printed(right));
  return differ.used_keys();
}

}  // namespace wcl::cli
