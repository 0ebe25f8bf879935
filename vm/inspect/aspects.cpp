#include "vm/inspect/aspects.h"

#include <fmt/core.h>

#include <set>

#include "runtime/fault/joined.h"
#include "vm/inspect/dependencies.h"

namespace wcl::core {
namespace {

// A template that the run never made an instance of.
bool is_unused(const Scope& scope) { return &scope == &scope.body->literal.scope; }

std::string_view word_for(ItemKind kind) {
  constexpr std::string_view kWords[] = {"attribute", "table", "let", "export", "partial let", "parameter"};
  return kWords[static_cast<std::size_t>(kind)];
}

class AspectLister {
 public:
  AspectLister(const Probe& probe, Describer& describer, Transcript& out)
      : probe_(probe), describer_(describer), out_(out) {}

  void list_block(Block& block, unsigned indent);
  void list_scopes();
  void list_dependencies();
  void list_macros();

 private:
  const Probe& probe_;
  Describer& describer_;
  Transcript& out_;
};

void AspectLister::list_block(Block& block, unsigned indent) {
  const BlockInfo info = describer_.describe(Value::block(&block.head));
  std::string head = info.kind.empty() ? "document"
                                       : fmt::format("block {}{}{}", info.kind,
                                                     block.head.id_size == 0 ? "" : " ", block.head.id());
  for (const DecoratorInfo& decorator : info.decorators) head += fmt::format(" @{}", decorator.name);
  out_.line(indent, fmt::format("{}  {}:{}:{}", head, info.file, info.position.line, info.position.column));
  for (const auto& [name, value] : info.attributes) {
    const bool is_hidden = std::ranges::count(probe_.image().sensitive_names, name) != 0;
    out_.line(indent + 1, fmt::format("{}: {} = {}", name, type_name(value),
                                      is_hidden ? "<redacted>" : out_.shown(value)));
  }
  for (const Value child : info.children) list_block(block_of(child), indent + 1);
}

void AspectLister::list_scopes() {
  each_scope(probe_.store().root_scope(), [&](Scope& scope) {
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
    out_.line(depth, fmt::format("{}{}{}{}  {}", kRoles[static_cast<std::size_t>(body.role)], name,
                                 id.empty() ? "" : " ", id, out_.place(body.loc)));
    for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
      const Item& item = item_at(scope, i);

      if (item.kind > ItemKind::Parameter || !probe_.is_in_effect(scope, i)) continue;
      out_.line(depth + 1, fmt::format("{} {} = {}", word_for(item.kind), item.name->text,
                                       out_.is_secret(written_at(scope, i)) ? "<redacted>"
                                                                            : out_.shown(scope.slots()[i])));
    }
  });
}

// Each value comes after those that it reads.
void AspectLister::list_dependencies() {
  struct Visit {
    Member member;
    Vector<Member> reads;
    std::size_t next;
  };
  std::vector<Visit> path;
  std::set<MemberIdentity> listed;
  const auto enter = [&](const Member& member) {
    if (listed.insert(identity_of(member)).second) path.push_back({member, reads_of(probe_, member), 0});
  };

  each_scope(probe_.store().root_scope(), [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size() && !is_unused(scope); ++i) {
      if (item_at(scope, i).kind <= ItemKind::PartialLet && scope.slots()[i].is_ready() &&
          probe_.is_in_effect(scope, i))
        enter(written_at(scope, i));
      while (!path.empty()) {
        if (Visit& visit = path.back(); visit.next < visit.reads.size()) {
          enter(Member(visit.reads[visit.next++]));
          continue;
        }
        std::vector<std::string> names;
        std::ranges::transform(path.back().reads, std::back_inserter(names), Transcript::title);
        const Member& member = path.back().member;
        const std::string where =
            !member.scope ? "external"
                          : out_.place(member.how == Member::How::Default ? probe_.field_of(member).loc
                                                                          : loc_of(member));
        out_.line(0, fmt::format("{} ({}){}{}", Transcript::title(member), where, names.empty() ? "" : " <- ",
                                 joined(names, ", ")));
        path.pop_back();
      }
    }
  });
}

void AspectLister::list_macros() {
  std::map<const Body*, std::map<Loc, std::size_t>> uses;
  each_scope(probe_.store().root_scope(), [&](Scope& scope) {
    if (scope.body->role == Role::Macro) ++uses[scope.body][loc_at(*scope.up, scope.item)];
    if (scope.body->role == Role::AttributeMacro)
      ++uses[scope.body][scope.up->body->header->applications[scope.item].decorator->loc];
  });
  if (probe_.image().macros.empty()) out_.line(0, "no macros");
  for (const Body* macro : probe_.image().macros) {
    out_.line(0, out_.source(macro->loc));
    if (uses[macro].empty()) out_.line(1, "never expanded");
    std::vector<std::pair<Loc, std::size_t>> places(uses[macro].begin(), uses[macro].end());
    std::ranges::stable_sort(
        places, {}, [&](const auto& use) { return probe_.image().sources.file_at(use.first)->order; });
    for (const auto& [loc, count] : places)
      out_.line(1, fmt::format("expanded {} at {}", count == 1 ? "once" : fmt::format("{} times", count),
                               out_.place(loc)));
  }
}

}  // namespace

void list_aspect(Aspect aspect, const Probe& probe, Describer& describer, Transcript& out) {
  AspectLister lister(probe, describer, out);
  switch (aspect) {
    case Aspect::Document: lister.list_block(probe.store().root(), 0); break;
    case Aspect::Scopes: lister.list_scopes(); break;
    case Aspect::Dependencies: lister.list_dependencies(); break;
    case Aspect::Macros: lister.list_macros(); break;
  }
  out.line(0, "");
}

}  // namespace wcl::core
