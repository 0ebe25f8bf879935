#include "vm/exec/helpers.h"

#include "runtime/platform/parallel.h"

namespace wcl::core {
namespace {

// A unit of work takes some 20 ns. Less than this says too little about the rest.
constexpr std::uint64_t kLeastSample = 1'000;
// The lead does up to this many units itself, since an index is only built after a few searches.
constexpr std::size_t kWarmUpUnits = 16;
// Less work is done before threads could start.
constexpr std::uint64_t kLeastShared = 40'000;

}  // namespace

void Pace::restart(std::size_t done) {
  first_work_ = heap_.work();
  first_unit_ = done;
  shifts_ = helpers_->shifts();
  next_look_ = first_work_ + split_threshold(kLeastSample, 0);
}

bool Pace::look(std::size_t done) {
  // A unit that was large enough to be shared within says nothing about the next.
  if (helpers_->shifts() != shifts_) restart(done);
  const std::size_t sampled = done - first_unit_;
  // In the tests, the lead does one unit of an odd count first and none of an even one. So helpers meet its
  // caches both filled and empty.
  if (sampled < split_threshold(std::clamp<std::size_t>(count_ / 8, 1, kWarmUpUnits), count_ % 2))
    return false;
  const std::uint64_t spent = heap_.work() - first_work_;
  // If the helpers give up, they are tried again only once the lead has done much more.
  next_look_ = first_work_ + 4 * spent + 1;
  const std::size_t left = count_ - done;
  if (left < 2 ||
      spent / std::max<std::size_t>(sampled, 1) * left * weight_ < split_threshold(kLeastShared, 0))
    return false;
  if (!helpers_->can_help()) {
    next_look_ = UINT64_MAX;
    return false;
  }
  ++shifts_;
  return true;
}

}  // namespace wcl::core
