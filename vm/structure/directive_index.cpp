#include "vm/structure/directive_index.h"

#include <algorithm>
#include <array>

#include "vm/store/store.h"

namespace wcl::core {

std::span<const DirectiveIndex::Entry> DirectiveIndex::keep_sorted(Vector<Entry>& entries) {
  heap_.tick(entries.size());
  std::ranges::sort(entries);
  entries.erase(std::ranges::unique(entries).begin(), entries.end());
  return store_.heap().copy(entries);
}

Candidates DirectiveIndex::find(std::span<const Entry> entries, std::span<const std::string_view> ids) {
  std::vector<std::uint32_t> numbers;
  for (const std::string_view id : ids) {
    for (const Entry& entry : std::ranges::equal_range(entries, id, {}, &Entry::id))
      numbers.push_back(entry.number);
  }
  heap_.tick(ids.size() + numbers.size());
  std::ranges::sort(numbers);
  numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
  return Candidates(std::move(numbers));
}

Candidates DirectiveIndex::find_items(const Body& layer, std::string_view word) {
  auto known = items_.find(&layer);
  if (known == items_.end()) {
    Vector<Entry> entries(&heap_.budget());
    for (std::uint32_t i = 0; i < layer.layout->size(); ++i) {
      const Item& item = layer.layout->items[i];
      if (item.kind == ItemKind::Inject || item.kind == ItemKind::Set) entries.push_back({"", i});
      for (const Selection& selection :
           item.detail ? item.detail->selections : std::span<const Selection>()) {
        entries.push_back({names_a_child(selection) ? selection.id : "", i});
        if (names_a_child(selection)) entries.push_back({selection.name->text, i});
      }
    }
    known = items_.try_emplace(&layer, keep_sorted(entries)).first;
  }
  return find(known->second, std::array{std::string_view(), word});
}

Candidates DirectiveIndex::find_selections(const Detail& directive, std::span<const Member> members) {
  auto known = selections_.find(&directive);
  if (known == selections_.end()) {
    Vector<Entry> entries(&heap_.budget());
    for (std::uint32_t i = 0; i < directive.selections.size(); ++i)
      entries.push_back({names_a_child(directive.selections[i]) ? directive.selections[i].id : "", i});
    known = selections_.try_emplace(&directive, keep_sorted(entries)).first;
  }
  std::vector<std::string_view> ids{""};
  for (const Member& member : members) {
    if (member.is_block() && !id_of(member).empty()) ids.push_back(id_of(member));
  }
  return find(known->second, ids);
}

}  // namespace wcl::core
