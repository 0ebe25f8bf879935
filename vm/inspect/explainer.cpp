#include "vm/inspect/explainer.h"

namespace wcl::core {
namespace {

using How = Member::How;

constexpr std::size_t kMostReads = 20;
constexpr std::string_view kPartOf = "part of";

}  // namespace

// The branches, rounds, macros, fragments and imports that lead to an item, from the inside out.
void Explainer::tell_way(Scope& start, std::uint32_t item, Loc loc, unsigned indent) {
  const Scope* scope = &start;
  for (; scope; item = scope->body->role == Role::AttributeMacro ? kNone : scope->item, scope = scope->up) {
    for (std::uint32_t at = item; at != kNone && item_at(*scope, at).guard != 0;
         at -= item_at(*scope, at).guard) {
      const std::uint32_t branch = item_at(*scope, at).branch;
      out_.line(indent, fmt::format("in {} of {}",
                                    branch == 0 ? "the first branch" : fmt::format("branch {}", branch + 1),
                                    out_.source(loc_at(*scope, at - item_at(*scope, at).guard))));
    }
    if (!scope->up) {
      if (item != kNone) loc = loc_at(*scope, item);
      break;
    }
    const Body& body = *scope->body;

    if (body.role == Role::Round) {
      out_.line(indent, fmt::format("in round {} of {}", scope->round + 1, out_.source(body.loc)));
    } else if (body.role == Role::Macro) {
      out_.line(indent, fmt::format("in the macro `{}`, called at {}", body.name->text,
                                    out_.source(loc_at(*scope->up, scope->item))));
    } else if (body.role == Role::AttributeMacro) {
      out_.line(indent,
                fmt::format("in the macro `@{}`, applied at {}", body.name->text,
                            out_.place(scope->up->body->header->applications[scope->item].decorator->loc)));
    } else if (body.role == Role::Inject || body.role == Role::Set || body.role == Role::Update) {
      out_.line(indent, fmt::format("by {}", out_.source(body.loc)));
    } else if (is_open(*scope) && merged_of(block_of(*scope)).count > 1) {
      const Fragment& fragment = fragment_of(block_of(*scope));
      out_.line(indent, fmt::format("in fragment {} of {} of {}, at {}", fragment.rank + 1,
                                    fragment.merged->count, title_of(*scope), out_.place(body.loc)));
    }
  }
  const SourceSet& sources = probe_.image().sources;
  for (const SourceFile* file = sources.file_at(loc); file->imported_at != Loc::None;
       file = sources.file_at(file->imported_at))
    out_.line(indent, fmt::format("imported at {}", out_.place(file->imported_at)));
}

void Explainer::tell_rivals(const Member& member, unsigned indent) {
  Block& host = host_of(member.scope);
  const Member origin = origin_of(member);

  bool is_later = false;
  for (const Member& other : probe_.definitions_of(host, member.name)) {
    is_later |= identity_of(other) == identity_of(origin);
    if (identity_of(other) == identity_of(origin)) continue;
    const std::string_view verb = other.how == How::Update   ? "changed by"
                                  : other.how == How::Remove ? (is_later ? "then removed by" : "after")
                                  : is_later && other.how == How::Set ? "then replaced by"
                                  : origin.how == How::Joined         ? "joined with"
                                                                      : "overrides";
    out_.line(indent,
              fmt::format("{} {}", verb,
                          out_.is_secret(member) ? out_.place(loc_of(other)) : out_.source(loc_of(other))));
  }
  const Field* field = schema_of(host) ? schema_of(host)->find(member.name->text) : nullptr;
  if (field && field->default_value && member.how != How::Default)
    out_.line(indent, "overrides the default at " + out_.source(field->loc));
}

std::optional<Value> Explainer::settle(PartRead& part) const {
  Value value = probe_.value_of(part.member);
  bool is_secret = out_.is_secret(part.member);
  std::size_t length = 0;
  for (; length < part.path.size() && !is_secret; ++length) {
    const PathStep& step = part.path[length];
    const Value inner = step.key ? (value.is_map() ? Fields(value).find(*step.key) : kAbsent)
                        : value.is_sequence() && !value.is(Tag::Tensor) && step.index < value.size()
                            ? Sequence(value)[step.index]
                            : kAbsent;
    if (inner.is(Tag::Empty)) break;
    const Name* name = step.key ? probe_.image().names.find(*step.key) : nullptr;
    is_secret = inner.has(Value::kSensitive) || (name && probe_.image().has(name, Trait::Sensitive));
    value = inner;
  }
  part.path.resize(length);
  return is_secret ? std::nullopt : std::optional(value);
}

void Explainer::tell(PartRead part, std::string_view lead, unsigned indent, unsigned depth) {
  const Member& member = part.member;
  const std::optional<Value> value = settle(part);
  std::string within = spell_path(part.path);
  if (!within.empty() && within[0] != '[') within.insert(0, ".");
  const bool is_new = told_.emplace(identity_of(member), within).second;
  if (lead == kPartOf) {
    out_.line(indent, fmt::format("{} {} = {}", lead, Transcript::title(member), out_.shown(member)));
  } else if (!lead.empty()) {
    out_.line(indent,
              fmt::format("{} {}{} = {}{}", lead, Transcript::title(member), within,
                          value ? out_.shown(*value) : std::string(kRedacted), is_new ? "" : " (see above)"));
  }
  if (!is_new) return;
  ++indent;
  if (!member.scope || is_replaced(probe_, member)) {
    out_.line(indent, "from an external variable (--var)");
    if (member.scope) out_.line(indent, "overrides " + out_.source(loc_of(member)));
    return;
  }
  const Member origin = origin_of(member);
  const Argument* given = argument_of(origin);
  if (member.how == How::Default) {
    out_.line(indent, "from the schema's default at " + out_.source(probe_.field_of(member).loc));
  } else if (origin.kind == ItemKind::Parameter) {
    if (origin.scope->body->role != Role::Round)
      out_.line(indent,
                given ? "from an argument" : "from the parameter's default at " + out_.place(loc_of(origin)));
    tell_way(*origin.scope, kNone, given ? given->loc : loc_of(origin), indent);
  } else {
    out_.line(indent, "from " + out_.source(loc_of(origin)));
    tell_way(*origin.scope, origin.item, loc_of(origin), indent);
  }
  if (member.kind <= ItemKind::Table) tell_rivals(member, indent);
  // What a secret is made of would give it away.
  const auto [reads, map] = value ? slice(probe_, part) : Slice();
  if (map != Loc::None) out_.line(indent, "set in the map at " + out_.place(map));
  const std::size_t count = depth == 0 ? 0 : std::min(reads.size(), kMostReads);
  for (std::size_t i = 0; i < count; ++i) tell(reads[i], "reads", indent, depth - 1);
  if (const std::size_t rest = reads.size() - count; rest > 0)
    out_.line(indent, fmt::format("reads {} {}value{}{}", rest, count > 0 ? "more " : "",
                                  rest == 1 ? "" : "s", depth == 0 ? " (a greater --depth shows more)" : ""));
}

void Explainer::tell_block(Block& block, unsigned depth) {
  const auto tell_part = [&](Scope& scope) {
    out_.line(1, "from " + out_.source(scope.body->loc));
    if (scope.up) tell_way(*scope.up, scope.item, scope.body->loc, 2);
  };
  if (is_open(block.scope)) {
    for (Fragment* fragment : merged_of(block).fragments) tell_part(fragment->block().scope);
  } else if (&block != &probe_.store().root()) {
    tell_part(block.scope);
  }
  const Fields fields = probe_.body_of(block);
  for (std::uint32_t i = 0; i < fields.size() && depth > 0; ++i) {
    const std::optional<Member> member = probe_.member_named(block, probe_.image().names.find(fields.key(i)));
    member ? tell({*member}, "has", 1, depth - 1)
           : out_.line(1, fmt::format("has blocks of the kind `{}`", fields.key(i)));
  }
}

bool Explainer::explain(std::span<const PathStep> path, unsigned depth) {
  Scope& root = probe_.store().root_scope();
  const View view{&root, kNone,
                  Viewpoint::kLenient | Viewpoint::kKeepsKind | Viewpoint::kNoOwn | Viewpoint::kBare,
                  probe_.image().entry->loc(0)};
  Value value = Value::block(&probe_.store().root().head);
  std::optional<Member> member;
  bool is_hidden = false;
  std::vector<PathStep> within;  // The steps since the last member.
  for (const PathStep& step : path) {
    const Name* name = step.key ? probe_.image().names.find(*step.key) : nullptr;
    within.push_back(step);
    std::optional<Member> next =
        value.is(Tag::Block) ? probe_.member_named(block_of(value), name) : std::nullopt;
    value = next ? probe_.value_of(*next) : probe_.step_into(value, step, view);
    if (value.is(Tag::Empty) && name && &step == path.data()) {
      if (const auto variable = probe_.variable_named(name, view)) std::tie(next, value) = *variable;
    }
    if (value.is(Tag::Empty) || !value.is_ready()) return false;
    if (next) member = next, within.clear();
    is_hidden |= name && probe_.image().has(name, Trait::Sensitive);
  }
  const std::string spelled = spell_path(path);
  if (value.is(Tag::Kind)) value = probe_.grouped(value, view);
  if (!member && !value.is(Tag::Block)) {
    out_.line(0, fmt::format("{} holds {} block{}; add an ID or an index to the path", spelled, value.size(),
                             value.size() == 1 ? "" : "s"));
  } else if (!member) {
    out_.line(0, spelled.empty() ? "the document" : spelled + " is a block");
    tell_block(block_of(value), depth);
  } else {
    out_.line(0, fmt::format("{} = {}", spelled, is_hidden ? std::string(kRedacted) : out_.shown(value)));
    tell({*member, within}, within.empty() ? "" : kPartOf, within.empty() ? 0 : 1, depth);
    for (std::uint32_t i = member->item;
         member->kind == ItemKind::PartialLet && (i = root.layout().next_value(i)) != kNone;) {
      if (item_at(root, i).kind == ItemKind::PartialLet && probe_.is_in_effect(root, i))
        tell({written_at(root, i)}, "joined with", 1, depth);
    }
  }
  return true;
}

}  // namespace wcl::core
