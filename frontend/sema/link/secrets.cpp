#include "frontend/sema/link/secrets.h"

#include <algorithm>
#include <map>
#include <set>

#include "frontend/sema/link/linker.h"

namespace wcl::core {
namespace {

bool is_marked(const Body& block) {
  return find_decorator(block.decorators(), DecoratorKind::Sensitive) != nullptr;
}

class SensitiveBlocks {
 public:
  explicit SensitiveBlocks(Image& image) : image_(image) {}

  void mark_members() {
    for (const Schema* schema : image_.schemas) note_fields(*schema);
    note_marked_blocks(*image_.root);
    for (const Body* macro : image_.macros) note_marked_blocks(*macro);
    visit(*image_.root, false);
    for (const Body* macro : image_.macros) visit(*macro, false);
  }

 private:
  // The blocks of one kind that carry the mark themselves.
  struct Marked {
    std::set<std::string_view> ids;
    bool has_computed_id = false;
  };

  void note_fields(const Schema& schema) {
    for (const Field& field : schema.fields) {
      if (field.is_sensitive) fields_.insert(field.name);
    }
    for (const Schema& variant : schema.variants) note_fields(variant);
  }

  void note_marked_blocks(const Body& body) {
    for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
      const ItemKind kind = body.layout->items[i].kind;
      if (!has_body(kind)) continue;
      const Body& inner = *body.child(i);
      if (kind == ItemKind::Block && is_marked(inner)) {
        marked_[inner.name].ids.insert(inner.literal.head.id());
        marked_[inner.name].has_computed_id |= inner.has(Body::kComputedId);
      }
      note_marked_blocks(inner);
    }
  }

  bool may_be_sensitive(const Body& block) const {
    if (is_marked(block) || fields_.contains(block.name)) return true;
    const auto marked = marked_.find(block.name);
    return marked != marked_.end() && block.has(Body::kMerges) &&
           (block.has(Body::kComputedId) || marked->second.has_computed_id ||
            marked->second.ids.contains(block.literal.head.id()));
  }

  bool may_update_a_sensitive_block(const Item& update) const {
    return update.detail && std::ranges::any_of(update.detail->selections, [&](const Selection& selection) {
             return fields_.contains(selection.name) || marked_.contains(selection.name);
           });
  }

  void visit_sensitive_macro(const Body* macro) {
    if (macro && sensitive_macros_.insert(macro).second) visit(*macro, true);
  }

  void visit(const Body& body, bool is_sensitive) {
    for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
      const Item& item = body.layout->items[i];
      if (is_sensitive && item.is_attribute()) mark_sensitive(image_, item.name);
      if (is_sensitive && item.kind == ItemKind::Call)
        visit_sensitive_macro(body.slots()[i].pointer<MacroCall>()->macro);
      if (!has_body(item.kind)) continue;
      const Body& inner = *body.child(i);
      const bool is_block = item.kind == ItemKind::Block;
      const bool holds_secrets = is_sensitive || (is_block && may_be_sensitive(inner)) ||
                                 (item.kind == ItemKind::Update && may_update_a_sensitive_block(item));
      if (holds_secrets && is_block && inner.header) {
        for (const Application& application : inner.header->applications)
          visit_sensitive_macro(application.macro);
      }
      visit(inner, holds_secrets);
    }
  }

  Image& image_;
  std::set<const Name*> fields_;  // The sensitive fields of all schemas.
  std::map<const Name*, Marked> marked_;
  std::set<const Body*> sensitive_macros_;
};

}  // namespace

void mark_sensitive(Image& image, const Name* name) {
  if (!image.has(name, Trait::Sensitive)) image.sensitive_names.push_back(name->text);
  image.mark(name, Trait::Sensitive);
}

void mark_members_of_sensitive_blocks(Image& image) { SensitiveBlocks(image).mark_members(); }

}  // namespace wcl::core
