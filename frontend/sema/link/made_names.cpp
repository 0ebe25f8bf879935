#include <algorithm>

#include "frontend/sema/link/linker.h"

namespace wcl::core {

void NameCollector::add(const Name* name, unsigned as) {
  entries_.push_back({name, as});
  all_ |= as;
}

void NameCollector::add_block(const Body& block) {
  add(block.name, block.has(Body::kMerges) ? MadeNames::kKind | MadeNames::kPartialKind : MadeNames::kKind);
  if (block.has(Body::kComputedId)) all_ |= MadeNames::kComputedId;
  if (!block.id().empty()) add(image_.names.intern(block.id()), MadeNames::kWrittenId);
  if (block.has_id() || block.has(Body::kHoldsIds)) all_ |= MadeNames::kDeepId;
  if (!block.has(Body::kMerges)) return;
  for (std::uint32_t i = 0; i < block.layout->size(); ++i) {
    const Item& item = block.layout->items[i];
    if (item.is_output()) add(item.name, MadeNames::kInFragment);
    if (item.kind == ItemKind::Block && !block.child(i)->id().empty())
      add(image_.names.intern(block.child(i)->id()), MadeNames::kInFragment);
  }
  if (!block.header) return;
  for (const MadeNames::Entry& entry : block.header->generated->entries)
    add(entry.name, MadeNames::kInFragment);
  for (const Application& application : block.header->applications) {
    const MadeNames& changed = application.macro ? *application.macro->header->made : kNothingMade;
    entries_.insert(entries_.end(), changed.entries.begin(), changed.entries.end());
    all_ |= changed.all;
  }
  // The schema that it names takes the place of another, so the defaults of both may change.
  if (find_decorator(block.decorators(), DecoratorKind::Schema))
    std::ranges::for_each(image_.schemas, [&](const Schema* schema) { add_fields(*schema); });
}

void NameCollector::add_fields(const Schema& schema) {
  for (const Field& field : schema.fields) add(field.name, MadeNames::kInFragment);
  for (const Schema& variant : schema.variants) add_fields(variant);
}

void NameCollector::add_directive(const Body& macro, std::uint32_t item) {
  const Item& directive = macro.layout->items[item];
  if (directive.kind == ItemKind::Inject || directive.kind == ItemKind::Set) {
    for (const MadeNames::Entry& entry : made_by(macro, item).entries)
      add(entry.name, MadeNames::kInFragment);
  }
  if (!directive.detail) return;
  for (const Selection& selection : directive.detail->selections) {
    if (selection.name) add(selection.name, MadeNames::kInFragment);
    if (selection.by == Selection::By::Id) {
      add(image_.names.intern(selection.id), MadeNames::kInFragment);
    } else if (!selection.name ||
               (selection.by != Selection::By::Name && directive.kind == ItemKind::Remove)) {
      all_ |= MadeNames::kAnyInFragment;
    }
  }
}

void NameCollector::add_item(const Body& body, std::uint32_t item) {
  const Item& one = body.layout->items[item];
  if (one.is_attribute()) add(one.name, MadeNames::kAttribute);
  if (one.kind == ItemKind::Block) add_block(*body.child(item));
  if (!one.expands()) return;
  const MadeNames& made = made_by(body, item);
  entries_.insert(entries_.end(), made.entries.begin(), made.entries.end());
  all_ |= made.all;
}

MadeNames NameCollector::finish(Arena& arena) {
  std::ranges::sort(entries_, {}, &MadeNames::Entry::name);
  std::size_t kept = 0;
  for (const MadeNames::Entry& entry : entries_) {
    if (kept > 0 && entries_[kept - 1].name == entry.name) {
      entries_[kept - 1].as |= entry.as;
    } else {
      entries_[kept++] = entry;
    }
  }
  entries_.resize(kept);
  return {arena.copy(entries_), all_};
}

void Linker::find_made_names(Body& body) {
  const Layout& layout = *body.layout;
  if (!layout.expanders.empty()) {
    NameCollector generated(image_);
    const MadeNames* last = nullptr;
    for (const std::uint32_t item : layout.expanders) {
      const MadeNames* made = &made_by(body, item);
      heap_.tick(made->entries.size());
      if (made != last) generated.add_item(body, item);
      last = made;
    }
    // A header may be shared among the blocks of a schema.
    body.header = heap_.make(body.header ? *body.header : Header());
    body.header->generated = heap_.make(generated.finish(heap_));
  }
  if (body.role == Role::AttributeMacro) {
    NameCollector changed(image_);
    for (std::uint32_t item = 0; item < layout.size(); ++item) changed.add_directive(body, item);
    body.header->made = heap_.make(changed.finish(heap_));
  }
  if (body.role != Role::Round && body.role != Role::Macro && body.role != Role::Inject &&
      body.role != Role::Set)
    return;
  NameCollector made(image_);
  for (std::uint32_t item = 0; item < layout.size(); ++item) made.add_item(body, item);
  body.header->made = heap_.make(made.finish(heap_));
}

}  // namespace wcl::core
