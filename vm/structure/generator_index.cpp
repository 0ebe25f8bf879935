#include "vm/structure/generator_index.h"

#include <algorithm>

namespace wcl::core {

std::unique_ptr<GeneratorIndex::Makers> GeneratorIndex::list_makers(const Body& body) {
  Budget& budget = heap_.budget();
  auto makers = std::make_unique<Makers>(budget);
  HashMap<const MadeNames*, std::uint32_t> places(&budget);
  for (const std::uint32_t item : body.layout->expanders) {
    const MadeNames* made = &made_by(body, item);
    const auto [place, is_new] = places.try_emplace(made, static_cast<std::uint32_t>(makers->all.size()));
    if (is_new) {
      makers->all.push_back({made, Vector<std::uint32_t>(&budget)});
      for (const MadeNames::Entry& entry : made->entries)
        makers->by_name.emplace_back(entry.name, place->second);
    }
    makers->all[place->second].items.push_back(item);
  }
  heap_.tick(body.layout->expanders.size() + makers->by_name.size());
  std::ranges::sort(makers->by_name);
  return makers;
}

std::span<const std::uint32_t> GeneratorIndex::find(const Body& body, const Name* name) {
  std::unique_ptr<Makers>& makers = makers_[&body];
  if (!makers) makers = list_makers(body);
  const auto found =
      std::ranges::equal_range(makers->by_name, name, {}, [](const auto& entry) { return entry.first; });
  if (found.empty()) return {};
  if (found.size() == 1) return makers->all[found[0].second].items;
  if (const auto known = makers->merged.find(name); known != makers->merged.end()) return known->second;
  Vector<std::uint32_t> items(&heap_.budget());
  for (const auto& [made, place] : found)
    items.insert(items.end(), makers->all[place].items.begin(), makers->all[place].items.end());
  heap_.tick(items.size());
  std::ranges::sort(items);
  return makers->merged.try_emplace(name, std::move(items)).first->second;
}

}  // namespace wcl::core
