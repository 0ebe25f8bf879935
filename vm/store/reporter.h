// Collects the diagnostics of a run, and adds to each the loop rounds and macro calls that led to it.
// Searches are repeated, so what a search finds wrong must be reported through one of the methods that report
// once.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/view.h"

namespace wcl::core {

class CallStack;

// Thrown to end the run, once a limit has been reported.
struct Stop {};

class Reporter {
 public:
  // What a diagnostic is about: a slot, a place or a part of the document.
  using Subject =
      std::variant<const Value*, Loc, const Scope*, const Name*, const Argument*, const Decorator*>;

  Reporter(const Image& image, Heap& heap, CallStack& stack) : image_(image), heap_(heap), stack_(stack) {}

  // Throws `HandBack` for a helper, as all that would report does. Call it before noting what to report
  // later.
  void require_lead() const;
  void report(Report report, const Scope* scope, std::string_view subject = {});
  // True only the first time that it is asked of that subject and code.
  bool is_first(Subject about, Code code);
  void report_once(Subject about, Report report, const Scope* scope);
  // Reports a lint once for its place, however often the code there runs, unless it `is_allowed`.
  void report_lint(Report lint, const Scope* scope);
  bool has_reported_lint(Code lint, Loc place) const { return linted_.contains({place, lint}); }
  // Whether a block around the scope has the lint's `@allow`. Those around a macro's call count too.
  static bool is_allowed(Code lint, const Scope* scope);
  bool has_errors() const { return reports_.has_errors(); }
  // Which reports throw `Stop`, beside those of limits.
  enum class StopsAt : std::uint8_t { Nothing, Errors, Anything };
  StopsAt stops_at() const { return stops_at_; }
  void stop_at(StopsAt what) { stops_at_ = what; }
  // Throws `Stop` if the fault is a limit. That is all that a helper may report.
  void report_fault(const Fault& fault, Loc loc, const Scope* scope);
  // Two blocks have the same kind and ID.
  void report_twins(const Scope& first, const Scope& second);
  // The slot was asked for while it is running.
  void report_cycle(const Value* slot);
  // The block lacks a required field. Both a reader of the field and the check of the block may find that.
  void report_missing(Block& block, const Field& field);
  // With kNone for `row`, the fault is of the whole table.
  void report_row(const Table& table, std::uint32_t row, const Fault& fault, const View& view);

  // Whether a costly note would be shown. Of the reports from one place, only the first is.
  bool is_worth_a_suggestion(Code code);
  bool is_crowded() const { return reports_.is_crowded(); }
  std::uint32_t line_of(Loc loc) const;

  void adopt(Reporter& helper) { reports_.append(helper.take()); }
  // Gives what has been reported, and starts afresh.
  Reports take() {
    reported_.clear();
    linted_.clear();
    return std::exchange(reports_, {});
  }

 private:
  static void add_origins(const Scope* scope, std::vector<Note>& notes);

  const Image& image_;
  Heap& heap_;
  CallStack& stack_;
  Reports reports_;
  StopsAt stops_at_ = StopsAt::Nothing;
  HashSet<std::pair<Subject, Code>> reported_{&heap_.budget()};
  HashSet<std::pair<Loc, Code>> linted_{&heap_.budget()};
  HashSet<std::pair<const Block*, const Name*>> missing_{&heap_.budget()};
};

}  // namespace wcl::core
