#include "vm/exec/crew.h"

#include <algorithm>

#include "runtime/fault/hand_back.h"
#include "runtime/platform/parallel.h"
#include "vm/exec/worker.h"

namespace wcl::core {
namespace {

// A helper takes at most this many units at a time.
constexpr std::size_t kLongestRange = 256;

// Counts what a helper has achieved, and what it has handed back.
class Tally {
 public:
  void add(bool is_done, std::uint64_t work) {
    (is_done ? done_ : lost_) += work + (is_done ? kCostOfAUnit : kCostOfAThrow);
  }
  bool is_hopeless() const { return lost_ > done_ + 16 * kCostOfAThrow; }

 private:
  // These are in the heap's units of work.
  static constexpr std::uint64_t kCostOfAUnit = 20;
  static constexpr std::uint64_t kCostOfAThrow = 400;

  std::uint64_t done_ = 0;
  std::uint64_t lost_ = 0;
};

}  // namespace

// One call of `share`.
struct Crew::Shift {
  std::size_t count;
  std::size_t range;  // How many units a helper takes at a time.
  const UnitOf& unit_of;
  const Work& work;
  std::atomic<std::size_t> next = 0;
};

Crew::Crew(Worker& lead) : lead_(lead) {}
Crew::~Crew() = default;

bool Crew::can_help() {
  if (threads_ == 0) threads_ = worker_count(lead_.image.options.jobs);
  return threads_ > 1 && !lead_.reporter.has_errors();
}

void Crew::trim() {
  for (const auto& helper : helpers_) {
    helper->store.heap().trim();
    helper->scratch.heap().trim();
  }
}

void Crew::help(Worker& helper, Shift& shift) {
  const Heap& heap = helper.scratch.heap();
  Tally tally;
  for (std::size_t first = 0; (first = shift.next.fetch_add(shift.range)) < shift.count;) {
    for (std::size_t number = first; number < std::min(first + shift.range, shift.count); ++number) {
      const Scope* unit = shift.unit_of(number);
      if (!unit) continue;
      helper.territory.assign(*unit);
      const std::uint64_t before = heap.work();
      try {
        shift.work(helper.delegator, number);
        tally.add(true, heap.work() - before);
      } catch (const HandBack&) {
        helper.stack.abandon();
        tally.add(false, heap.work() - before);
        if (!tally.is_hopeless() && !is_abandoned_) continue;
        shift.next = shift.count;
        return;
      }
    }
  }
}

void Crew::share(std::size_t count, const UnitOf& unit_of, const Work& work) {
  assert(lead_.stack.is_empty() && !lead_.reporter.has_errors());
  ++shifts_;
  lead_.reporter.stop_at(Reporter::StopsAt::Errors);
  const auto threads = static_cast<unsigned>(std::min<std::size_t>(threads_, count));
  while (helpers_.size() < threads) {
    helpers_.push_back(std::make_unique<Worker>(lead_.image, lead_.store.heap().budget(), RunOptions()));
    helpers_.back()->scratch.heap().share(is_abandoned_);
  }
  const std::span helpers = std::span(helpers_).first(threads);
  for (const auto& helper : helpers) helper->follow(lead_);

  Shift shift{count, std::clamp<std::size_t>(count / threads / 16, 1, kLongestRange), unit_of, work};
  try {
    run_in_parallel(threads, [&](unsigned number) {
      try {
        help(*helpers[number], shift);
      } catch (...) {
        // A limit has been reached, which ends the run.
        is_abandoned_ = true;
        shift.next = shift.count;
        helpers[number]->stack.abandon();
        throw;
      }
    });
  } catch (const Stop&) {
    const auto has_report = [](const auto& helper) { return helper->reporter.has_errors(); };
    if (const auto first = std::ranges::find_if(helpers, has_report); first != helpers.end())
      lead_.reporter.adopt((*first)->reporter);
    throw;
  }
  for (const auto& helper : helpers) lead_.adopt(*helper);
}

}  // namespace wcl::core
