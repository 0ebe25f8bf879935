// Reports, with the loop rounds and macro calls that led to them.
#include "runtime/formats/display.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostNotes = 12;
constexpr std::size_t kMostCycleMembers = 16;

}  // namespace

void Run::add_origins(const Scope* scope, std::vector<Note>& notes) {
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
      const std::string bound =
          element.tag() <= Tag::Symbol
              ? fmt::format(", where `{}` is {},", item_at(*scope, 0).name->text, quote(element))
              : "";
      notes.push_back({fmt::format("in round {}{} of the loop", scope->round + 1, bound), body.loc});
    }
  }
}

Value Run::report(Report report, const Scope* scope, std::string_view subject) {
  if (Report* added = reports_.add(std::move(report), subject)) add_origins(scope, added->notes);
  return kFailed;
}

void Run::report_once(const void* about, Report report, const Scope* scope) {
  if (reported_.emplace(about, report.code).second) this->report(std::move(report), scope);
}

// Only the first report from an instruction is shown.
bool Run::is_worth_a_suggestion(Code code) {
  return !reports_.is_crowded() && !frames_.empty() && reported_.emplace(frames_.back().pc, code).second;
}

void Run::report_fault(const Fault& fault, Loc loc, const Scope* scope) {
  Report made{fault.code, loc, fault.message, {{fault.note}}};
  made.data_file = fault.file;
  made.data_offset = fault.offset;
  const std::span<Frame> frames = frames_;
  const auto thunk = std::ranges::find_if(frames.rbegin(), frames.rend(),
                                          [](const Frame& frame) { return frame.target.slot; });
  if (thunk != frames.rend() && thunk != frames.rbegin() && thunk->target.item != kNone)
    made.notes.push_back({fmt::format("in a call for {}", title_of(*thunk->target.scope, thunk->target.item)),
                          thunk->chunk->loc});
  report(std::move(made), scope);
  if (fault.is_fatal()) throw Stop{};
}

void Run::report_twins(const Scope& first, const Scope& second) {
  const bool is_mixed = first.body->has(Body::kPartial) != second.body->has(Body::kPartial);
  const std::string title =
      fmt::format("`{} {}`", second.body->name->text, block_of(const_cast<Scope&>(second)).head.id());
  report_once(&second,
              {is_mixed ? Code::E033 : Code::E030,
               second.body->loc,
               title + (is_mixed ? " is both a partial and a plain block" : " is defined twice"),
               {{first.body == second.body ? "" : "the first is", first.body->loc}}},
              second.up);
}

Loc Run::current_loc() const {
  if (frames_.empty()) return working_at_;
  const Frame& frame = frames_.back();
  return info_of(op_of(frame.pc)).has(trait::kFails) ? static_cast<Loc>(frame.pc[1]) : frame.chunk->loc;
}

std::uint32_t Run::line_of(Loc loc) const {
  const SourceFile& file = *image_.sources.file_at(loc);
  return core::position_of(file.text, file.offset(loc)).line;
}

// Such as `service.api`.
std::string Run::title_of(const Scope& scope) {
  std::string title;
  for (const Scope* part = &scope; part && title.size() < 200; part = part->up) {
    if (part->body->role != Role::Block) continue;
    const std::string_view id = block_of(*const_cast<Scope*>(part)).head.id();
    title = fmt::format("{}{}{}{}{}", part->body->name->text, id.empty() ? "" : ".", id,
                        title.empty() ? "" : ".", title);
  }
  return title;
}

std::string Run::title_of(const Scope& scope, std::uint32_t item) {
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

// The circle is told from its first member in the source, wherever the run entered it.
void Run::report_cycle(const Value* slot) {
  std::vector<const Frame*> members;
  for (auto frame = std::span(frames_).rbegin(); members.empty() || members.back()->target.slot != slot;
       ++frame) {
    if (frame->target.slot) members.push_back(&*frame);
  }
  std::ranges::reverse(members);
  const auto loc_of_frame = [](const Frame* frame) { return frame->chunk->loc; };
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

}  // namespace wcl::core
