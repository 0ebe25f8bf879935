// The top-level items of all files, as one body.
#include <fmt/core.h>

#include "frontend/sema/link/linker.h"

namespace wcl::core {

void Linker::build_root() {
  std::size_t count = 0;
  for (const auto drafts : loaded_.items) count += drafts.size();
  const std::span<Item> items(heap_.array<Item>(count), count);
  Item* item = items.data();
  for (const auto drafts : loaded_.items) {
    for (const DraftItem& draft : drafts) *item++ = draft.item;
  }
  Body* root = image_.root =
      make_body(heap_, make_layout(heap_, items), Role::Root, nullptr, image_.entry->loc(0));
  Value* slot = root->slots();
  Loc* loc = root->locs();
  for (const auto drafts : loaded_.items) {
    for (const DraftItem& draft : drafts) {
      *slot++ = draft.slot;
      *loc++ = draft.loc;
    }
  }
  for (ParsedFile& file : loaded_.storage) file.long_items = Stack<DraftItem>(&image_.budget);
  for (const ParsedFile* file : loaded_.parsed) {
    for (const Declaration& exported : file->exports) apply_export(exported, items);
  }
  if (root->layout->repeats_a_variable) settle_exports(items);
}

void Linker::apply_export(const Declaration& exported, std::span<Item> items) {
  const Body& root = *image_.root;
  const SourceFile& file = *image_.sources.file_at(exported.loc);
  bool is_defined = false;
  for (std::uint32_t i = root.layout->first_value(exported.name); i != kNone;
       i = root.layout->next_value(i)) {
    const bool is_own = file.holds(root.locs()[i]);
    if (is_own && items[i].kind == ItemKind::Export)
      report(Code::E034, exported.loc, fmt::format("`{}` is exported twice", exported.name->text),
             "it is defined", root.locs()[i]);
    if (is_own && items[i].kind == ItemKind::Let) items[i].kind = ItemKind::Export;
    is_defined |= items[i].kind != ItemKind::Let;
  }
  if (!is_defined) {
    report(Code::E035, exported.loc, fmt::format("there is no `{}` to export", exported.name->text),
           "define it with `let`, or write `export let`");
  }
}

// Of several exports of one name, that of the file which imports all the others holds.
void Linker::settle_exports(std::span<Item> items) {
  const Body& root = *image_.root;
  const auto file_of = [&](std::uint32_t item) -> const SourceFile& {
    return *image_.sources.file_at(root.locs()[item]);
  };
  std::vector<bool> is_settled(items.size());
  for (std::uint32_t first = 0; first < items.size(); ++first) {
    if (items[first].kind != ItemKind::Export || is_settled[first]) continue;
    std::vector<std::uint32_t> rivals;
    std::uint32_t winner = first;
    for (std::uint32_t i = first; i != kNone; i = root.layout->next_value(i)) {
      if (items[i].kind != ItemKind::Export) continue;
      is_settled[i] = true;
      rivals.push_back(i);
      if (image_.imports(file_of(i), file_of(winner))) winner = i;
    }
    const std::string_view name = items[first].name->text;
    for (const std::uint32_t loser : rivals) {
      if (loser == winner) continue;
      if (!image_.imports(file_of(winner), file_of(loser))) {
        report(Code::E034, root.locs()[std::max(loser, winner)], fmt::format("`{}` is exported twice", name),
               "the first is", root.locs()[std::min(loser, winner)]);
      } else if (!allows(items[winner].decorators(), "shadowing")) {
        report(Code::W001, root.locs()[winner], fmt::format("this export overrides the imported `{}`", name),
               "that one is", root.locs()[loser]);
      }
      items[loser].kind = ItemKind::Hidden;
    }
  }
}

void Linker::mark_contested() {
  if (image_.files.size() == 1) return;
  const Body& root = *image_.root;
  const Layout& layout = *root.layout;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    if (layout.items[i].is_attribute() && layout.next_value(i) != kNone)
      image_.mark(layout.items[i].name, Trait::Contested);
  }
  if (!root.header) return;
  for (const MadeNames::Entry& entry : root.header->generated->entries) {
    if ((entry.as & MadeNames::kAttribute) != 0) image_.mark(entry.name, Trait::Contested);
  }
}

}  // namespace wcl::core
