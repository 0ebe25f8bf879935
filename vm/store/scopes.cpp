#include "vm/store/scopes.h"

#include <fmt/core.h>

namespace wcl::core {

// Such as `service.api`.
std::string title_of(const Scope& scope) {
  std::string title;
  for (const Scope* part = &scope; part && title.size() < 200; part = part->up) {
    if (part->body->role != Role::Block) continue;
    const std::string_view id = block_of(*part).head.id();
    title = fmt::format("{}{}{}{}{}", part->body->name->text, id.empty() ? "" : ".", id,
                        title.empty() ? "" : ".", title);
  }
  return title;
}

std::string title_of(const Scope& scope, std::uint32_t item) {
  const Item& one = item_at(scope, item);
  if (one.kind == ItemKind::Block) return fmt::format("the ID of `{}`", one.name->text);
  if (!one.name)
    return one.kind == ItemKind::For ? "the list of a `for`"
           : one.kind == ItemKind::If
               ? (scope.body->role >= Role::AttributeMacro ? "the condition of a `when`"
                                                           : "the condition of an `if`")
               : "a check or directive";
  const std::string around = one.is_attribute() ? title_of(scope) : "";
  return fmt::format("`{}{}{}`", around, around.empty() ? "" : ".", one.name->text);
}

void each_scope(Scope& scope, const std::function<void(Scope&)>& see) {
  see(scope);
  for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
    const Value slot = scope.slots()[i];
    const ItemKind kind = item_at(scope, i).kind;
    if (kind == ItemKind::Block && slot.is(Tag::Block)) {
      each_scope(block_of(slot).scope, see);
    } else if (kind == ItemKind::For && slot.is(Tag::Internal)) {
      for (std::uint32_t round = 0; round < slot.size(); ++round)
        each_scope(round_of(slot, *scope.body->child(i), round), see);
    } else if (slot.is(Tag::Internal) &&
               (kind == ItemKind::Call || (kind >= ItemKind::Validation && kind <= ItemKind::Set))) {
      each_scope(*slot.pointer<Scope>(), see);
    } else if (slot.is(Tag::Template) && kind != ItemKind::Call) {
      each_scope(slot.pointer<Body>()->literal.scope, see);
    }
  }
  if (!scope.up || !is_open(scope) || !fragment_of(block_of(scope)).layers) return;
  for (Scope* layer :
       std::span(fragment_of(block_of(scope)).layers, scope.body->header->applications.size())) {
    if (layer) each_scope(*layer, see);
  }
}

}  // namespace wcl::core
