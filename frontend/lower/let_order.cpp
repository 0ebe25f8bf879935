#include "frontend/lower/let_order.h"

#include <fmt/core.h>

#include <set>
#include <unordered_map>

#include "stdlib/builtin.h"

namespace wcl::core {
namespace {

// Calls `see(name, is_callee)` for each name that nothing inside the expression binds.
template <typename See>
void for_each_free_name(Budget& budget, Node root, See see) {
  struct Binding {
    const Name* name;
    std::uint32_t outer;
  };
  Vector<Binding> bindings(&budget);
  Vector<std::pair<Node, std::uint32_t>> stack({{root, kNone}}, &budget);
  const auto bind = [&](Node name, std::uint32_t outer) {
    bindings.push_back({name.as_name(), outer});
    return static_cast<std::uint32_t>(bindings.size() - 1);
  };
  const auto mention = [&](Node name, std::uint32_t binding, bool is_callee) {
    while (binding != kNone && bindings[binding].name != name.as_name()) binding = bindings[binding].outer;
    if (binding == kNone) see(name.as_name(), is_callee);
  };
  while (!stack.empty()) {
    auto [node, scope] = stack.back();
    stack.pop_back();
    if (node.is(Syntax::Name)) mention(node, scope, false);
    if (node.is_constant() || node.is(Syntax::Name) || node.is(Syntax::ItemDecorator)) continue;
    const std::span<const Node> children = node.children();
    for (std::size_t i = 2; node.is(Syntax::Lambda) && i < children.size(); ++i)
      scope = bind(children[i], scope);
    for (std::size_t i = 0; node.is(Syntax::Lets) && i + 1 < children.size(); i += 2) {
      // A `let` that mentions its own name reads the one further out.
      for_each_node(budget, children[i + 1], [&, outer = scope](Node part) {
        if (part.is(Syntax::Name) && part.as_name() == children[i].as_name()) mention(part, outer, false);
      });
      scope = bind(children[i], scope);
    }
    for (std::size_t i = 0; i < children.size(); ++i) {
      if ((node.is(Syntax::Method) && i == 1) ||
          (node.is(Syntax::Call) && i == 0 && children[0].is(Syntax::Name))) {
        mention(children[i], scope, true);
      } else if (!is_label(node, i)) {
        stack.emplace_back(children[i], scope);
      }
    }
  }
}

}  // namespace

std::vector<std::uint32_t> order_of_lets(Node node, const Image& image, Budget& budget, Reports* reports) {
  const auto count = static_cast<std::uint32_t>(node.children().size() / 2);
  const auto expression = [&](std::size_t let) { return node[let * 2 + 1]; };
  std::unordered_map<const Name*, std::uint32_t> numbers;
  for (std::uint32_t i = 0; i < count; ++i) {
    const Node name = node[std::size_t{i} * 2];
    if (!numbers.emplace(name.as_name(), i).second && reports)
      reports->add({Code::E031, name.loc(), fmt::format("`{}` is defined twice", name.as_name()->text)});
  }
  std::vector<std::vector<std::uint32_t>> readers(count);
  std::vector<std::uint32_t> awaited(count);
  std::vector<bool> calls_eval(count);
  std::vector<std::uint32_t> order;
  std::set<std::uint32_t> late;
  const auto release = [&](std::uint32_t let) {
    if (calls_eval[let]) {
      late.insert(let);
    } else {
      order.push_back(let);
    }
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto see = [&](const Name* name, bool is_callee) {
      const Builtin* builtin = is_callee ? find_builtin(name->text) : nullptr;
      if (builtin && builtin->intrinsic == Intrinsic::Eval) calls_eval[i] = true;
      const auto read = numbers.find(name);
      if (read == numbers.end() || read->second == i) return;
      const bool is_predefined =
          (builtin && !builtin->is_addition) || image.declared(name).host_function != kNone;
      if (is_callee && is_predefined && !expression(read->second).is(Syntax::Lambda)) return;
      readers[read->second].push_back(i);
      ++awaited[i];
    };
    if (count > 1) for_each_free_name(budget, expression(i), see);
    if (awaited[i] == 0) release(i);
  }
  for (std::uint32_t done = 0, forced = 0; done < count; ++done) {
    if (done == order.size() && !late.empty()) order.push_back(late.extract(late.begin()).value());
    if (done == order.size()) {
      while (awaited[forced] == 0) ++forced;
      awaited[forced] = 0;
      order.push_back(forced);
    }
    for (const std::uint32_t reader : readers[order[done]]) {
      if (awaited[reader] != 0 && --awaited[reader] == 0) release(reader);
    }
  }
  return order;
}

}  // namespace wcl::core
