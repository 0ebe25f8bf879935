#include "vm/check/comparison.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/formats/display.h"
#include "runtime/value/operators.h"
#include "runtime/value/path.h"
#include "vm/store/scopes.h"
#include "vm/store/secret_values.h"
#include "vm/store/step.h"

namespace wcl::core {
namespace {

constexpr std::string_view kRedacted = "<redacted>";

bool is_list(Value value) { return value.is(Tag::List) || value.is(Tag::Table); }

class Sides {
 public:
  Sides(const Image& image, const SecretValues& secrets, Heap& heap)
      : image_(image), secrets_(secrets), heap_(heap) {}

  std::vector<Note> describe(Value left, Value right) {
    std::vector<Note> notes{{"the left side is " + shown(left)}, {"the right side is " + shown(right)}};
    if (equal(heap_, left, right)) return notes;
    std::vector<PathStep> path;
    bool is_hidden = false;
    while (!is_hidden && descend(left, right, path, is_hidden)) continue;
    if (is_hidden) {
      notes.push_back(
          {path.empty() ? "they differ in a sensitive part"
                        : fmt::format("they first differ at `{}`, in a sensitive part", spell_path(path))});
      return notes;
    }
    if (!path.empty())
      notes.push_back({fmt::format("they first differ at `{}`: {} on the left, {} on the right",
                                   spell_path(path), shown(left), shown(right))});
    if (left.is(Tag::String) && right.is(Tag::String) && !holds_secret(left) && !holds_secret(right))
      locate_in_texts(left.text(), right.text(), notes);
    return notes;
  }

 private:
  // Moves to the first pair of parts that differ. One of them may be absent. False if the two have no parts
  // to pair.
  bool descend(Value& left, Value& right, std::vector<PathStep>& path, bool& is_hidden) {
    if (is_list(left) && is_list(right)) {
      const auto item = [](Value list, std::uint32_t i) {
        return i < list.size() ? Sequence(list)[i] : kAbsent;
      };
      std::uint32_t i = 0;
      while (i < left.size() && i < right.size() && equal(heap_, item(left, i), item(right, i))) ++i;
      path.push_back({std::nullopt, i});
      left = item(left, i);
      right = item(right, i);
      return true;
    }
    if (!left.is_map() || !right.is_map()) return false;
    const Fields sides[] = {Fields(left), Fields(right)};
    for (const Fields& side : sides) {
      for (std::uint32_t i = 0; i < side.size(); ++i) {
        left = sides[0].find(side.key(i));
        right = sides[1].find(side.key(i));
        if (equal(heap_, left, right)) continue;
        const bool is_secret_key = secrets_.holds_key(side.key(i));
        is_hidden = is_secret_key || side.is_sensitive(i) || is_sensitive(side.key(i));
        if (!is_secret_key) path.push_back({std::string(side.key(i))});
        return true;
      }
    }
    return false;
  }

  // A quoted text is cut short, so two long ones may look the same.
  static void locate_in_texts(std::string_view left, std::string_view right, std::vector<Note>& notes) {
    constexpr std::size_t kPlainlySeen = 30;
    auto at = static_cast<std::size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
    while (at < left.size() && (left[at] & 0xC0) == 0x80) --at;
    if (at < kPlainlySeen) return;
    const Position place = position_of(left, at);
    notes.push_back({fmt::format("from line {}, column {} of the text, the left has {} and the right {}",
                                 place.line, place.column, quote(Value::string(left.substr(at))),
                                 quote(Value::string(right.substr(at))))});
  }

  bool is_sensitive(std::string_view key) const {
    return std::ranges::count(image_.sensitive_names, key) > 0;
  }

  // Only as far as `quote` shows a value, which hides the entries under sensitive keys by itself.
  bool holds_secret(Value value) {
    constexpr std::uint32_t kMostShown = 200;
    std::vector<Value> shown{value};
    for (std::uint32_t seen = 0; !shown.empty() && !image_.sensitive_names.empty() && seen < kMostShown;
         ++seen) {
      value = shown.back();
      shown.pop_back();
      if (value.has(Value::kSensitive) || secrets_.shows_in(value)) return true;
      for (std::uint32_t i = value.is_sequence() ? std::min(value.size(), kMostShown) : 0; i > 0; --i)
        shown.push_back(Sequence(value)[i - 1]);
      for (std::uint32_t i = value.is_map() ? std::min(Fields(value).size(), kMostShown) : 0; i > 0; --i) {
        const Fields fields(value);
        if (secrets_.holds_key(fields.key(i - 1))) return true;
        if (!is_sensitive(fields.key(i - 1))) shown.push_back(fields.value(i - 1));
      }
    }
    return false;
  }

  std::string shown(Value value) {
    if (value.is(Tag::Empty)) return "nothing";
    if (value.is(Tag::Block) && block_of(value).scope.up)
      return "the block " + title_of(block_of(value).scope);
    return holds_secret(value) ? std::string(kRedacted) : quote(value, image_.sensitive_names);
  }

  const Image& image_;
  const SecretValues& secrets_;
  Heap& heap_;
};

}  // namespace

std::vector<Note> describe_sides(Value left, Value right, const Image& image, const Store& store,
                                 const Instantiator& instantiator, Heap& heap) {
  const SecretValues secrets =
      image.sensitive_names.empty() ? SecretValues() : find_secrets(image, store, instantiator);
  return Sides(image, secrets, heap).describe(left, right);
}

}  // namespace wcl::core
