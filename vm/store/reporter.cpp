#include "vm/store/reporter.h"

#include <algorithm>

#include "runtime/formats/display.h"
#include "vm/store/call_stack.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostNotes = 12;
constexpr std::size_t kMostCycleMembers = 16;

// A loop's element in a few words: a scalar's text or a block's path. Empty for anything else.
std::string describe_element(Value element) {
  if (element.tag() <= Tag::Symbol) return quote(element);
  const std::string title = element.is(Tag::Block) ? title_of(block_of(element).scope) : "";
  return title.empty() ? "" : fmt::format("`{}`", title);
}

}  // namespace

void Reporter::add_origins(const Scope* scope, std::vector<Note>& notes) {
  for (; scope && scope->up && notes.size() < kMostNotes; scope = scope->up) {
    const Body& body = *scope->body;
    if (body.role == Role::Macro) {
      notes.push_back(
          {fmt::format("in the macro `{}`, called", body.name->text), loc_at(*scope->up, scope->item)});
    } else if (body.role == Role::AttributeMacro) {
      notes.push_back({fmt::format("in the macro `@{}`, applied", body.name->text),
                       scope->up->body->header->applications[scope->item].decorator->loc});
    } else if (body.role == Role::Round) {
      const Value element = const_cast<Scope*>(scope)->slots()[0];
      const std::string shown = describe_element(element);
      const std::string bound =
          shown.empty() ? "" : fmt::format(", where `{}` is {},", item_at(*scope, 0).name->text, shown);
      notes.push_back({fmt::format("in round {}{} of the loop", scope->round + 1, bound), body.loc});
    }
  }
}

void Reporter::require_lead() const { stack_.territory().require_lead(); }

void Reporter::report(Report report, const Scope* scope, std::string_view subject) {
  if (report.code != Code::E057 && report.code != Code::E028) require_lead();
  if (Report* added = reports_.add(std::move(report), subject)) add_origins(scope, added->notes);
  if (stops_at_ == StopsAt::Anything || (stops_at_ == StopsAt::Errors && has_errors())) throw Stop{};
}

bool Reporter::is_first(Subject about, Code code) {
  require_lead();
  return reported_.emplace(about, code).second;
}

void Reporter::report_once(Subject about, Report report, const Scope* scope) {
  if (is_first(about, report.code)) this->report(std::move(report), scope);
}

bool Reporter::is_allowed(Code lint, const Scope* scope) {
  while (scope && !allows(scope->body->decorators(), lint_name(lint)) &&
         !allows(scope->body->decorators(), code_name(lint)))
    scope = scope->up;
  return scope != nullptr;
}

void Reporter::report_lint(Report lint, const Scope* scope) {
  assert(is_lint(lint.code));
  if (is_allowed(lint.code, scope)) return;
  require_lead();
  if (linted_.emplace(lint.place, lint.code).second) report(std::move(lint), scope);
}

bool Reporter::is_worth_a_suggestion(Code code) {
  return !reports_.is_crowded() && !stack_.is_empty() && is_first(stack_.current_loc(), code);
}

void Reporter::report_fault(const Fault& fault, Loc loc, const Scope* scope) {
  Report made{fault.code, loc, fault.message, {{fault.note}}};
  made.data_file = fault.file;
  made.data_offset = fault.offset;
  const std::span<const Frame> frames = stack_.frames();
  const auto thunk = std::ranges::find_if(frames.rbegin(), frames.rend(),
                                          [](const Frame& frame) { return frame.target.slot; });
  if (thunk != frames.rend() && thunk != frames.rbegin() && thunk->target.item != kNone)
    made.notes.push_back({fmt::format("in a call for {}", title_of(*thunk->target.scope, thunk->target.item)),
                          thunk->site->loc});
  report(std::move(made), scope);
  if (fault.is_fatal()) throw Stop{};
}

void Reporter::report_twins(const Scope& first, const Scope& second) {
  const bool is_mixed = first.body->has(Body::kPartial) != second.body->has(Body::kPartial);
  const std::string title = fmt::format("`{} {}`", second.body->name->text, block_of(second).head.id());
  report_once(&second,
              {is_mixed ? Code::E033 : Code::E030,
               second.body->loc,
               title + (is_mixed ? " is both a partial and a plain block" : " is defined twice"),
               {{first.body == second.body ? "" : "the first is", first.body->loc}}},
              second.up);
}

void Reporter::report_cycle(const Value* slot) {
  // For a helper, the slot may be running on another thread.
  require_lead();
  std::vector<const Frame*> members;
  for (auto frame = stack_.frames().rbegin(); members.empty() || members.back()->target.slot != slot;
       ++frame) {
    if (frame->target.slot) members.push_back(&*frame);
  }
  std::ranges::reverse(members);
  const auto loc_of_frame = [](const Frame* frame) { return frame->site->loc; };
  const auto position = [&](const Frame* frame) {
    return std::pair(image_.sources.file_at(loc_of_frame(frame))->order, loc_of_frame(frame));
  };
  std::ranges::rotate(members, std::ranges::min_element(members, {}, position));
  const auto title = [](const Frame* frame) {
    return frame->target.item == kNone ? std::string("a decorator's argument")
                                       : title_of(*frame->target.scope, frame->target.item);
  };
  const auto link = [&](const Frame* frame) {
    const bool is_named =
        frame->target.item != kNone && item_at(*frame->target.scope, frame->target.item).name;
    return is_named || reports_.is_crowded()
               ? title(frame)
               : fmt::format("{} in line {}", title(frame), line_of(loc_of_frame(frame)));
  };
  Report made{Code::E041, loc_of_frame(members[0]), fmt::format("{} depends on itself: ", title(members[0]))};
  for (std::size_t i = 0; i < std::min(members.size(), kMostCycleMembers); ++i) {
    made.message += link(members[i]) + " -> ";
    if (i > 0 && i < kMostNotes / 2)
      made.notes.push_back({title(members[i]) + " is", loc_of_frame(members[i])});
  }
  if (members.size() > kMostCycleMembers)
    made.message += fmt::format("({} more) -> ", members.size() - kMostCycleMembers);
  made.message += link(members[0]);
  report(std::move(made), members[0]->target.scope);
}

void Reporter::report_missing(Block& block, const Field& field) {
  require_lead();
  if (!missing_.emplace(&block, field.name).second) return;
  const Scope& leader = leader_of(block);
  report({Code::E070,
          leader.body->loc,
          fmt::format("`{}` lacks {}`{}`", title_of(leader),
                      field.is_id ? "an ID, for the field " : "the required field ", field.name->text),
          {{"the field is declared", field.loc}}},
         leader.up, field.name->text);
}

void Reporter::report_row(const Table& table, std::uint32_t row, const Fault& fault, const View& view) {
  if (reports_.is_crowded() && reports_.has_errors()) return;
  Report made{fault.code, view.loc, fault.message, {{fault.note}}};
  if (!table.offset_pages || row == kNone) {
    if (row != kNone) made.message += fmt::format(", in row {}", row + 1);
    made.data_file = table.separator != 0 ? table.file : nullptr;
  } else if (table.separator == 0) {
    made.place = table.file->loc(table.offset_of(row));
  } else {
    made.data_file = table.file;
    made.data_offset = table.offset_of(row);
  }
  const std::string subject = made.message;
  report(std::move(made), view.scope, subject);
}

std::uint32_t Reporter::line_of(Loc loc) const {
  const SourceFile& file = *image_.sources.file_at(loc);
  return core::position_of(file.text, file.offset(loc)).line;
}

}  // namespace wcl::core
