// `explain`. What a value read is found by running its code again, when all that it needs is ready.
#include "vm/run/explainer.h"

#include "runtime/formats/display.h"
#include "runtime/formats/output.h"

namespace wcl::core {
namespace {

using How = Member::How;

constexpr std::size_t kMostReads = 20;
constexpr std::size_t kMostSource = 100;
constexpr std::string_view kRedacted = "<redacted>";

bool is_item(Construct construct) { return construct < Construct::Decorator && construct != Construct::Row; }

}  // namespace

void Explainer::line(unsigned indent, std::string_view text) {
  text_.append(std::size_t{indent} * 2, ' ').append(scrub(text, secrets_)) += '\n';
  run_.heap_.tick(text.size());
  check_output_size(text_.size(), run_.budget_.limits().max_output);
}

Explainer::FileNotes& Explainer::notes_of(const SourceFile& file) {
  FileNotes& notes = files_[&file];
  if (!notes.line_starts.empty()) return notes;
  notes.line_starts.push_back(0);
  for (std::size_t end = file.text.find('\n'); end != std::string_view::npos;
       end = file.text.find('\n', end + 1))
    notes.line_starts.push_back(static_cast<std::uint32_t>(end + 1));
  return notes;
}

std::string Explainer::place(Loc loc) {
  const SourceFile& file = *run_.image_.sources.file_at(loc);
  const std::vector<std::uint32_t>& starts = notes_of(file).line_starts;
  const auto after = std::ranges::upper_bound(starts, file.offset(loc));
  return fmt::format("{}:{}:{}", file.name, after - starts.begin(),
                     count_code_points(file.text.substr(after[-1], file.offset(loc) - after[-1])) + 1);
}

// The place, and on one line the start of the innermost item around it.
std::string Explainer::source(Loc loc) {
  const SourceFile& file = *run_.image_.sources.file_at(loc);
  FileNotes& notes = notes_of(file);
  if (!notes.items) {
    notes.items = outline_of(file).extents;
    std::erase_if(*notes.items, [](const Outline::Extent& extent) { return !is_item(extent.construct); });
    std::ranges::stable_sort(*notes.items, {},
                             [](const Outline::Extent& extent) { return extent.range.begin; });
    notes.hidden = secrets_.ranges(file);
  }
  auto around = std::ranges::upper_bound(*notes.items, file.offset(loc), {},
                                         [](const Outline::Extent& extent) { return extent.range.begin; });
  while (around != notes.items->begin() && around[-1].range.end <= file.offset(loc)) --around;
  if (around == notes.items->begin()) return place(loc);
  const auto [range, construct] = around[-1];
  const bool has_body = construct == Construct::Block || construct == Construct::If ||
                        construct == Construct::For || construct == Construct::Table ||
                        construct == Construct::Macro || construct == Construct::Directive;
  auto hidden = std::ranges::upper_bound(notes.hidden, range.begin, {}, &TextRange::end);
  std::string text;
  std::uint32_t at = range.begin;
  for (; at < range.end && (text.size() < kMostSource || (file.text[at] & 0xC0) == 0x80); ++at) {
    const char byte = file.text[at];
    if (hidden != notes.hidden.end() && at >= hidden->begin) {
      text += kRedacted;
      at = std::max(at + 1, hidden++->end) - 1;
    } else if (has_body && byte == '{' && at > file.offset(loc) && file.text[at - 1] != '$') {
      at = range.end - 1;
    } else if (byte != ' ' && byte != '\n' && byte != '\t') {
      text += byte;
    } else if (!text.ends_with(' ')) {
      text += ' ';
    }
  }
  if (text.ends_with(' ')) text.pop_back();
  return fmt::format("{}: {}{}", place(loc), text, at < range.end ? " ..." : "");
}

bool Explainer::is_secret(const Member& member) const {
  return member.is_sensitive || run_.image_.has(member.name, Trait::Sensitive);
}

std::string Explainer::shown(Value value) {
  if (value.has(Value::kSensitive)) return std::string(kRedacted);
  if (value.is(Tag::Block))
    return fmt::format("the block {}", block_of(value).scope.up ? Run::title_of(block_of(value).scope) : ".");
  return value.tag() < Tag::Empty ? quote(value, run_.image_.sensitive_names) : "(not evaluated)";
}

std::string Explainer::shown(const Member& member) {
  return is_secret(member) ? std::string(kRedacted) : shown(value_of(member));
}

std::string Explainer::title(const Member& member) {
  const bool is_member = member.kind <= ItemKind::Table;
  const std::string around = is_member ? Run::title_of(host_of(member.scope).scope) : "";
  return fmt::format("{}{}{}", around, around.empty() ? "" : ".", member.name->text);
}

const Field& Explainer::field_of(const Member& member) {
  return *run_.variant_of(host_of(member.scope), nullptr).pointer<const Schema>()->find(member.name->text);
}

Value Explainer::value_of(const Member& member) {
  if (!member.scope) return run_.externals_[member.name];
  return member.how == How::Default ? run_.argument(*field_of(member).default_value, &run_.root_->scope)
                                    : run_.value_of(host_of(member.scope), member);
}

bool Explainer::is_replaced(const Member& member) const {
  return member.scope == &run_.root_->scope && run_.externals_.contains(member.name) &&
         (member.kind == ItemKind::Export ||
          (member.kind == ItemKind::Let && run_.image_.entry->holds(Run::loc_of(member))));
}

// Null unless a macro's caller gave it.
const Argument* Explainer::argument_of(const Member& parameter) const {
  const Scope& scope = *parameter.scope;
  const Argument* given = nullptr;
  if (parameter.kind != ItemKind::Parameter) return given;
  if (scope.body->role == Role::Macro)
    given = &scope.up->body->slots()[scope.item].pointer<MacroCall>()->arguments[parameter.item];
  if (scope.body->role == Role::AttributeMacro)
    given = &scope.up->body->header->applications[scope.item].decorator->arguments[parameter.item - 1];
  return given && !given->value.is(Tag::Empty) ? given : nullptr;
}

Vector<Member> Explainer::reads_of(const Member& member) {
  Vector<Member> reads(&run_.budget_);
  if (!member.scope || is_replaced(member)) return reads;
  const Member origin = Run::origin_of(member);
  Value code;
  Need need{&code, origin.scope, kNone};
  if (member.how == How::Default) {
    code = field_of(member).default_value->value;
    need.scope = &run_.root_->scope;
  } else if (origin.kind == ItemKind::Parameter && origin.scope->body->role == Role::Round) {
    code = Value(Tag::Thunk, origin.scope->body->header->code, 1);
  } else {
    code = argument_of(origin) ? argument_of(origin)->value : origin.scope->body->slots()[origin.item];
  }
  if (!code.is(Tag::Thunk)) return reads;
  const std::uint64_t iterations = std::exchange(run_.iterations_, 0);
  run_.hints_ = {};  // A hint would skip the noting of a read.
  run_.reads_ = &reads;
  run_.await(need);
  run_.reads_ = nullptr;
  run_.iterations_ = iterations;
  std::set<Identity> seen;
  std::erase_if(reads, [&](const Member& read) { return !seen.insert(identity_of(read)).second; });
  reads.shrink_to_fit();
  return reads;
}

// The branches, rounds, macros, fragments and imports that lead to an item, from the inside out.
void Explainer::tell_way(Scope& start, std::uint32_t item, Loc loc, unsigned indent) {
  const Scope* scope = &start;
  for (; scope; item = scope->body->role == Role::AttributeMacro ? kNone : scope->item, scope = scope->up) {
    for (std::uint32_t at = item; at != kNone && item_at(*scope, at).guard != 0;
         at -= item_at(*scope, at).guard) {
      const std::uint32_t branch = item_at(*scope, at).branch;
      line(indent,
           fmt::format("in {} of {}", branch == 0 ? "the first branch" : fmt::format("branch {}", branch + 1),
                       source(loc_at(*scope, at - item_at(*scope, at).guard))));
    }
    if (!scope->up) {
      if (item != kNone) loc = loc_at(*scope, item);
      break;
    }
    const Body& body = *scope->body;
    Scope* own = const_cast<Scope*>(scope);
    if (body.role == Role::Round) {
      line(indent, fmt::format("in round {} of {}", scope->round + 1, source(body.loc)));
    } else if (body.role == Role::Macro) {
      line(indent, fmt::format("in the macro `{}`, called at {}", body.name->text,
                               source(loc_at(*scope->up, scope->item))));
    } else if (body.role == Role::AttributeMacro) {
      line(indent, fmt::format("in the macro `@{}`, applied at {}", body.name->text,
                               place(scope->up->body->header->applications[scope->item].decorator->loc)));
    } else if (body.role == Role::Inject || body.role == Role::Set || body.role == Role::Update) {
      line(indent, fmt::format("by {}", source(body.loc)));
    } else if (is_open(*scope) && fragment_of(block_of(*own)).merged->count > 1) {
      const Fragment& fragment = fragment_of(block_of(*own));
      line(indent, fmt::format("in fragment {} of {} of {}, at {}", fragment.rank + 1, fragment.merged->count,
                               Run::title_of(*scope), place(body.loc)));
    }
  }
  const SourceSet& sources = run_.image_.sources;
  for (const SourceFile* file = sources.file_at(loc); file->imported_at != Loc::None;
       file = sources.file_at(file->imported_at))
    line(indent, fmt::format("imported at {}", place(file->imported_at)));
}

// The other definitions of an attribute.
void Explainer::tell_rivals(const Member& member, unsigned indent) {
  Block& host = host_of(member.scope);
  const Member origin = Run::origin_of(member);
  const Run::Gathered all(run_);
  Search search{member.name, MadeNames::kAttribute};
  if (is_open(host.scope)) {
    run_.gather_fragments(*fragment_of(host).merged, search);
    run_.walk_layers(host, search, all.first());
  } else {
    run_.walk(host.scope, search, How::Written);
  }
  bool is_later = false;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Member other = all[i];
    is_later |= identity_of(other) == identity_of(origin);
    if (identity_of(other) == identity_of(origin)) continue;
    const std::string_view verb = other.how == How::Update   ? "changed by"
                                  : other.how == How::Remove ? (is_later ? "then removed by" : "after")
                                  : is_later && other.how == How::Set ? "then replaced by"
                                  : origin.how == How::Joined         ? "joined with"
                                                                      : "overrides";
    line(indent, fmt::format("{} {}", verb,
                             is_secret(member) ? place(Run::loc_of(other)) : source(Run::loc_of(other))));
  }
  const Field* field = run_.schema_of(host) ? run_.schema_of(host)->find(member.name->text) : nullptr;
  if (field && field->default_value && member.how != How::Default)
    line(indent, "overrides the default at " + source(field->loc));
}

void Explainer::tell(const Member& member, std::string_view lead, unsigned indent, unsigned depth) {
  const bool is_new = told_.insert(identity_of(member)).second;
  if (!lead.empty())
    line(indent,
         fmt::format("{} {} = {}{}", lead, title(member), shown(member), is_new ? "" : " (see above)"));
  if (!is_new) return;
  ++indent;
  if (!member.scope || is_replaced(member)) {
    line(indent, "from an external variable (--var)");
    if (member.scope) line(indent, "overrides " + source(Run::loc_of(member)));
    return;
  }
  const Member origin = Run::origin_of(member);
  const Argument* given = argument_of(origin);
  if (member.how == How::Default) {
    line(indent, "from the schema's default at " + source(field_of(member).loc));
  } else if (origin.kind == ItemKind::Parameter) {
    if (origin.scope->body->role != Role::Round)
      line(indent,
           given ? "from an argument" : "from the parameter's default at " + place(Run::loc_of(origin)));
    tell_way(*origin.scope, kNone, given ? given->loc : Run::loc_of(origin), indent);
  } else {
    line(indent, "from " + source(Run::loc_of(origin)));
    tell_way(*origin.scope, origin.item, Run::loc_of(origin), indent);
  }
  if (member.kind <= ItemKind::Table) tell_rivals(member, indent);
  // What a secret is made of would give it away.
  const Vector<Member> reads = is_secret(member) ? Vector<Member>() : reads_of(member);
  const std::size_t count = depth == 0 ? 0 : std::min(reads.size(), kMostReads);
  for (std::size_t i = 0; i < count; ++i) tell(reads[i], "reads", indent, depth - 1);
  if (const std::size_t rest = reads.size() - count; rest > 0)
    line(indent, fmt::format("reads {} {}value{}{}", rest, count > 0 ? "more " : "", rest == 1 ? "" : "s",
                             depth == 0 ? " (a greater --depth shows more)" : ""));
}

void Explainer::tell_block(Block& block, unsigned depth) {
  const auto tell_part = [&](Scope& scope) {
    line(1, "from " + source(scope.body->loc));
    if (scope.up) tell_way(*scope.up, scope.item, scope.body->loc, 2);
  };
  if (is_open(block.scope)) {
    for (Fragment* fragment : fragment_of(block).merged->fragments) tell_part(fragment->block().scope);
  } else if (&block != run_.root_) {
    tell_part(block.scope);
  }
  run_.seal(block, false);
  const Fields fields(Value::block(&block.head));
  for (std::uint32_t i = 0; i < fields.size() && depth > 0; ++i) {
    const std::optional<Member> member = member_named(block, run_.image_.names.find(fields.key(i)));
    member ? tell(*member, "has", 1, depth - 1)
           : line(1, fmt::format("has blocks of the kind `{}`", fields.key(i)));
  }
}

std::optional<Member> Explainer::member_named(Block& block, const Name* name) {
  Vector<Member> reads(&run_.budget_);
  if (!name || !run_.attribute(block, name, {}).is_ready()) return std::nullopt;
  run_.reads_ = &reads;
  const Value value = run_.attribute(block, name, {});
  run_.reads_ = nullptr;
  const auto found = std::ranges::find(reads, name, &Member::name);
  return value.is(Tag::Empty) || found == reads.end() ? std::nullopt : std::optional(*found);
}

std::optional<std::string> Explainer::explain(std::span<const PathStep> path, unsigned depth) {
  Scope& root = run_.root_->scope;
  const View view{&root, kNone,
                  Viewpoint::kLenient | Viewpoint::kKeepsKind | Viewpoint::kNoOwn | Viewpoint::kBare,
                  run_.image_.entry->loc(0)};
  Value value = Value::block(&run_.root_->head);
  std::optional<Member> member;
  bool is_hidden = false;
  bool is_part = false;
  std::string spelled;
  for (const PathStep& step : path) {
    const Name* name = step.key ? run_.image_.names.find(*step.key) : nullptr;
    is_part = true;
    std::optional<Member> next = value.is(Tag::Block) ? member_named(block_of(value), name) : std::nullopt;
    value = next       ? value_of(*next)
            : step.key ? run_.member_of(value, name, *step.key, view)
                       : run_.index_of(value, Value::integer(step.index), view);
    if (const Value let = value.is(Tag::Empty) && name && spelled.empty()
                              ? run_.variable_in(root, name, view, false)
                              : kAbsent;
        let.is(Tag::Internal)) {
      next = written_at(root, let.size());
      value = next->kind == ItemKind::PartialLet ? run_.partial_let(root, name) : value_of(*next);
    }
    if (value.is(Tag::Empty) || !value.is_ready()) return std::nullopt;
    if (next) member = next, is_part = false;
    is_hidden |= name && run_.image_.has(name, Trait::Sensitive);
    spelled += step.key ? (spelled.empty() ? "" : ".") + *step.key : fmt::format("[{}]", step.index);
  }
  if (value.is(Tag::Kind)) value = run_.grouped(value, view);
  if (!member && !value.is(Tag::Block)) {
    line(0, fmt::format("{} holds {} block{}; add an ID or an index to the path", spelled, value.size(),
                        value.size() == 1 ? "" : "s"));
  } else if (!member) {
    line(0, spelled.empty() ? "the document" : spelled + " is a block");
    tell_block(block_of(value), depth);
  } else {
    line(0, fmt::format("{} = {}", spelled, is_hidden ? std::string(kRedacted) : shown(value)));
    tell(*member, is_part ? "part of" : "", is_part ? 1 : 0, depth);
    for (std::uint32_t i = member->item;
         member->kind == ItemKind::PartialLet && (i = root.layout().next_value(i)) != kNone;) {
      if (item_at(root, i).kind == ItemKind::PartialLet && run_.in_effect(root, i).as_bool())
        tell(written_at(root, i), "joined with", 1, depth);
    }
  }
  return std::string(text_);
}

}  // namespace wcl::core
