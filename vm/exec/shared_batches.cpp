// A batch travels to the calling thread as a `Record` followed by its results, in the text of a piece.
#include "vm/exec/shared_batches.h"

#include <algorithm>
#include <cstring>
#include <deque>
#include <numeric>

#include "runtime/fault/fault.h"
#include "runtime/platform/ordered_text.h"
#include "runtime/platform/parallel.h"
#include "stdlib/patterns.h"
#include "vm/exec/batch.h"
#include "vm/store/scratch.h"

namespace wcl::core {
namespace {

using Form = LaneVector::Form;

// Steps times items. Less work than this is done before a thread has started.
constexpr std::size_t kStepsWorthAThread = std::size_t{1} << 18;
// The results of a piece stay in the processor's cache while they wait.
constexpr std::size_t kBatchesInAPiece = 8;

struct alignas(Value) Record {
  std::uint32_t size = 0;  // 0 stops the work.
  std::uint32_t results = 0;
  std::uint32_t bytes = 0;  // What follows, a multiple of the alignment.
  Form form = Form::Constant;
};

struct Stopped {};

class BatchThread {
 public:
  BatchThread(const SharedBatches& batches, Budget& budget)
      : batches_(batches), scratch_(budget), patterns_(scratch_.heap()) {
    batch_.start(batches.kernel.steps, batches.inputs, Batch::Mode::StopThere, batches.end - batches.first);
  }

  // False if the record stops the work.
  bool run(std::uint32_t first, const TextTaker& send) {
    const std::uint32_t size = std::min(kLanes, batches_.end - first);
    packet_.record = {};
    const Scratch::Mark mark = scratch_.mark();
    try {
      batch_.run(batches_.items_at(first, size, batch_.item_room()), size);
      if (batch_.first_unsure() == size && pack_results()) packet_.record.size = size;
    } catch (const Fault&) {
      // If a limit is really reached, the calling thread reaches it too.
    }
    scratch_.release(mark);
    send({reinterpret_cast<const char*>(&packet_), sizeof(Record) + packet_.record.bytes});
    return packet_.record.size != 0;
  }

 private:
  template <typename T, typename At>
  void pack(Form form, LaneSet lanes, At at) {
    std::ranges::transform(lanes, packet_.room.as<T>(), at);
    packet_.record.form = form;
    packet_.record.bytes = static_cast<std::uint32_t>((lanes.size() * sizeof(T) + 7) / 8 * 8);
  }

  bool pack_results() {
    const LaneSet lanes = batch_.selection(batches_.kernel.survivors);
    const LaneVector& results = batch_.vector(batches_.kernel.results);
    packet_.record.results = static_cast<std::uint32_t>(lanes.size());
    if (lanes.empty() || !batches_.wants_results) return true;
    if (results.form == Form::Rows) {
      pack<std::uint32_t>(Form::Rows, lanes, [results](Lane lane) { return results.row_at(lane); });
    } else if (const auto ints = results.ints(lanes, batch_.spare_room())) {
      pack<std::int64_t>(Form::Ints, lanes, [ints = *ints](Lane lane) { return ints[lane]; });
    } else {
      const Lanes<Value> values = results.values(lanes, batch_.spare_room());
      pack<Value>(Form::Values, lanes, [values](Lane lane) { return values[lane]; });
      return scratch_.heap().top() == empty_top_ || batches_.kernel.results == VectorId::Items ||
             std::ranges::all_of(lanes, [values](Lane lane) { return values[lane].is_scalar(); });
    }
    return true;
  }

  const SharedBatches& batches_;
  Scratch scratch_;
  const char* empty_top_ = scratch_.heap().top();
  Patterns patterns_;
  Context context_{scratch_.heap(), patterns_, &scratch_.indexes()};
  Batch batch_{context_, nullptr};
  struct {
    Record record;
    LaneRoom room;
  } packet_;
};

}  // namespace

unsigned threads_for(const Kernel& kernel, std::uint32_t items, unsigned jobs) {
  const std::uint64_t steps = std::uint64_t{items} * kernel.steps.size();
  return static_cast<unsigned>(std::min<std::uint64_t>(jobs, steps / split_threshold(kStepsWorthAThread)));
}

void run_on_threads(const SharedBatches& batches, unsigned threads, Budget& budget, const BatchTaker& take) {
  assert(batches.first % kLanes == 0 && batches.first < batches.end);
  const std::uint64_t each = split_threshold(kBatchesInAPiece) * kLanes;
  std::deque<std::optional<BatchThread>> team(threads);
  const auto make = [&](unsigned thread, std::size_t piece, const TextTaker& send) {
    if (!team[thread]) team[thread].emplace(batches, budget);
    const std::uint64_t end = std::min<std::uint64_t>(batches.end, batches.first + (piece + 1) * each);
    std::uint64_t first = batches.first + piece * each;
    while (first < end && team[thread]->run(static_cast<std::uint32_t>(first), send)) first += kLanes;
  };
  std::array<Lane, kLanes> all;
  std::iota(all.begin(), all.end(), Lane{0});
  const auto unpack = [&](std::string_view text) {
    while (!text.empty()) {
      // A text that is only one record may lie inside a string, unaligned.
      Record record;
      std::memcpy(static_cast<void*>(&record), text.data(), sizeof record);
      assert(record.bytes == 0 || reinterpret_cast<std::uintptr_t>(text.data()) % alignof(Record) == 0);
      const LaneVector results{record.form, text.data() + sizeof record, batches.source};
      if (record.size == 0 || !take(record.size, results, {all.data(), record.results})) throw Stopped();
      text.remove_prefix(sizeof(Record) + record.bytes);
    }
  };
  try {
    make_text_in_pieces(static_cast<std::size_t>((batches.end - batches.first + each - 1) / each), threads,
                        make, unpack);
  } catch (const Stopped&) {
    // The caller goes on from the last batch that it took.
  }
}

}  // namespace wcl::core
