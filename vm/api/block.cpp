// What a block has besides its body.
#include "vm/api/access.h"

namespace wcl {
namespace {

using detail::Access;

// Finds each child in the parent's body, so that it has a path. `number` counts within the child's kind.
Value locate(const Value& parent, core::Value child, std::size_t number) {
  const Value group = parent[core::Evaluation::kind_of(child)];
  const auto is_child = [&](const Value& candidate) {
    return candidate.type() == Type::Block && Access::raw(candidate).bits() == child.bits();
  };
  if (is_child(group)) return group;
  if ((group.is_list() || group.is_map()) && number < group.size()) {
    if (const Value candidate = *Value::Iterator(group, number); is_child(candidate)) return candidate;
  }
  return Access::view_within(parent, child);
}

}  // namespace

std::string_view Value::kind() const {
  if (type_ != Type::Block) reject("a block");
  return core::Evaluation::kind_of(Access::raw(*this));
}

std::string_view Value::id() const {
  if (type_ != Type::Block) reject("a block");
  return Access::raw(*this).as_block().id();
}

Block Value::as_block() const {
  Block block;
  block.kind = kind();
  block.id = id();
  if (!origin_->evaluation) reject("a block of a finished document");
  const core::BlockInfo info = origin_->evaluation->describe(Access::raw(*this));
  block.file = info.file;
  block.line = info.position.line;
  block.column = info.position.column;

  for (const auto& [name, value] : info.attributes) {
    const Value found = (*this)[name];
    block.attributes.emplace_back(name, found.exists() ? found : Access::view_within(*this, value));
  }
  std::size_t number = 0;
  for (const core::Value child : info.children) {
    const bool continues_kind =
        !block.children.empty() && block.children.back().kind() == core::Evaluation::kind_of(child);
    number = continues_kind ? number + 1 : 0;
    block.children.push_back(locate(*this, child, number));
  }
  for (const core::DecoratorInfo& decorator : info.decorators) {
    auto& arguments = block.decorators.emplace_back(Decorator{decorator.name, {}}).arguments;
    for (const auto& [name, value] : decorator.arguments) {
      arguments.emplace_back(name, Access::view_within(*this, value));
    }
  }
  return block;
}

}  // namespace wcl
