// The views of `inspect` that take a run.
#include <fmt/format.h>

#include "runtime/formats/display.h"
#include "vm/run/explainer.h"

namespace wcl::core {
namespace {

// A template that the run never made an instance of.
bool is_unused(const Scope& scope) { return &scope == &scope.body->literal.scope; }

std::string_view word_for(ItemKind kind) {
  constexpr std::string_view kWords[] = {"attribute", "table", "let", "export", "partial let", "parameter"};
  return kWords[static_cast<std::size_t>(kind)];
}

}  // namespace

void Explainer::list_block(Block& block, unsigned indent) {
  const BlockInfo info = run_.describe(Value::block(&block.head));
  std::string head = info.kind.empty() ? "document"
                                       : fmt::format("block {}{}{}", info.kind,
                                                     block.head.id_size == 0 ? "" : " ", block.head.id());
  for (const DecoratorInfo& decorator : info.decorators) head += fmt::format(" @{}", decorator.name);
  line(indent, fmt::format("{}  {}:{}:{}", head, info.file, info.position.line, info.position.column));
  for (const auto& [name, value] : info.attributes) {
    const bool is_hidden = std::ranges::count(run_.image_.sensitive_names, name) != 0;
    line(indent + 1,
         fmt::format("{}: {} = {}", name, type_name(value), is_hidden ? "<redacted>" : shown(value)));
  }
  for (const Value child : info.children) list_block(block_of(child), indent + 1);
}

void Explainer::list_scopes() {
  each_scope(run_.root_->scope, [&](Scope& scope) {
    if (is_unused(scope)) return;
    const Body& body = *scope.body;
    unsigned depth = 0;
    for (const Scope* around = scope.up; around; around = around->up) ++depth;
    constexpr std::string_view kRoles[] = {"module", "block", "round", "macro", "validation",
                                           "inject", "set",   "macro", "update"};
    const std::string_view id = body.role == Role::Block ? block_of(scope).head.id() : "";
    const std::string name = body.role == Role::Round ? fmt::format(" {}", scope.round + 1)
                             : body.name              ? fmt::format(" {}", body.name->text)
                                                      : "";
    line(depth, fmt::format("{}{}{}{}  {}", kRoles[static_cast<std::size_t>(body.role)], name,
                            id.empty() ? "" : " ", id, place(body.loc)));
    for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
      const Item& item = item_at(scope, i);

      if (item.kind > ItemKind::Parameter || !run_.in_effect(scope, i).as_bool()) continue;
      line(depth + 1, fmt::format("{} {} = {}", word_for(item.kind), item.name->text,
                                  is_secret(written_at(scope, i)) ? "<redacted>" : shown(scope.slots()[i])));
    }
  });
}

// Each value comes after those that it reads.
void Explainer::list_dependencies() {
  struct Visit {
    Member member;
    Vector<Member> reads;
    std::size_t next;
  };
  std::vector<Visit> path;
  const auto enter = [&](const Member& member) {
    if (told_.insert(identity_of(member)).second) path.push_back({member, reads_of(member), 0});
  };

  each_scope(run_.root_->scope, [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size() && !is_unused(scope); ++i) {
      if (item_at(scope, i).kind <= ItemKind::PartialLet && scope.slots()[i].is_ready() &&
          run_.in_effect(scope, i).as_bool())
        enter(written_at(scope, i));
      while (!path.empty()) {
        if (Visit& visit = path.back(); visit.next < visit.reads.size()) {
          enter(Member(visit.reads[visit.next++]));
          continue;
        }
        std::vector<std::string> names;
        std::ranges::transform(path.back().reads, std::back_inserter(names), title);
        const Member& member = path.back().member;
        const std::string where =
            !member.scope
                ? "external"
                : place(member.how == Member::How::Default ? field_of(member).loc : Run::loc_of(member));
        line(0, fmt::format("{} ({}){}{}", title(member), where, names.empty() ? "" : " <- ",
                            fmt::join(names, ", ")));
        path.pop_back();
      }
    }
  });
}

void Explainer::list_macros() {
  std::map<const Body*, std::map<Loc, std::size_t>> uses;
  each_scope(run_.root_->scope, [&](Scope& scope) {
    if (scope.body->role == Role::Macro) ++uses[scope.body][loc_at(*scope.up, scope.item)];
    if (scope.body->role == Role::AttributeMacro)
      ++uses[scope.body][scope.up->body->header->applications[scope.item].decorator->loc];
  });
  if (run_.image_.macros.empty()) line(0, "no macros");
  for (const Body* macro : run_.image_.macros) {
    line(0, source(macro->loc));
    if (uses[macro].empty()) line(1, "never expanded");
    std::vector<std::pair<Loc, std::size_t>> places(uses[macro].begin(), uses[macro].end());
    std::ranges::stable_sort(places, {},
                             [&](const auto& use) { return run_.image_.sources.file_at(use.first)->order; });
    for (const auto& [loc, count] : places)
      line(1, fmt::format("expanded {} at {}", count == 1 ? "once" : fmt::format("{} times", count),
                          place(loc)));
  }
}

std::string Explainer::list(Aspect aspect) {
  switch (aspect) {
    case Aspect::Document: list_block(*run_.root_, 0); break;
    case Aspect::Scopes: list_scopes(); break;
    case Aspect::Dependencies: list_dependencies(); break;
    case Aspect::Macros: list_macros(); break;
  }
  return std::string(text_ += '\n');
}

}  // namespace wcl::core
