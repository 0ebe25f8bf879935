#include "runtime/platform/ordered_text.h"

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "runtime/platform/parallel.h"

namespace wcl::core {
namespace {

// A thread that has made this much of one piece waits until it has been handed on.
constexpr std::size_t kMostWaitingBytes = std::size_t{512} << 10;
constexpr std::size_t kSlotsAThread = 3;
// Most waits are shorter than a piece takes. Waking up costs more, and may put two threads on one processor.
constexpr int kTriesBeforeSleeping = 1000;

// Threads claim the pieces in order. The calling thread, the leader, makes pieces too, and between them hands
// on what the helpers have made. If no helper starts, the leader makes them all.
class Assembly {
 public:
  Assembly(std::size_t piece_count, unsigned threads, const PieceMaker& make, const TextTaker& sink)
      : piece_count_(piece_count), make_(make), sink_(sink), slots_(threads * kSlotsAThread) {}

  void work(unsigned thread) {
    try {
      thread == 0 ? lead() : help(thread);
    } catch (const Abandoned&) {
      // Another thread has thrown, and its exception is the one to pass on.
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      is_abandoned_ = true;
      announce_change();
      throw;
    }
  }

 private:
  using Lock = std::unique_lock<std::mutex>;
  struct Abandoned {};
  // The thread that makes the piece owns `text` while the state is `Filling`, and the leader otherwise.
  struct alignas(64) Slot {
    enum class State : std::uint8_t { Filling, Full, Done };
    State state = State::Filling;
    std::string text;
  };

  Slot& slot_of(std::size_t piece) { return slots_[piece % slots_.size()]; }
  bool has_free_slot() const { return next_claim_ - next_out_ < slots_.size(); }

  void announce_change() {
    ++changes_;
    changed_.notify_all();
  }

  template <typename Condition>
  void wait(Lock& lock, Condition condition) {
    const auto is_over = [&] { return is_abandoned_ || condition(); };
    for (int tries = 0; tries < kTriesBeforeSleeping && !is_over(); ++tries) {
      const unsigned seen = changes_;
      lock.unlock();
      while (changes_ == seen && ++tries < kTriesBeforeSleeping) std::this_thread::yield();
      lock.lock();
    }
    changed_.wait(lock, is_over);
    if (is_abandoned_) throw Abandoned();
  }

  void help(unsigned thread) {
    for (Lock lock(mutex_);;) {
      wait(lock, [&] { return has_free_slot() || next_claim_ == piece_count_; });
      if (next_claim_ == piece_count_) return;
      const std::size_t piece = next_claim_++;
      Slot& slot = slot_of(piece);
      lock.unlock();
      make_(thread, piece, [&](std::string_view text) {
        if (slot.text.append(text).size() < kMostWaitingBytes) return;
        Lock again(mutex_);
        slot.state = Slot::State::Full;
        announce_change();
        wait(again, [&] { return slot.state == Slot::State::Filling; });
      });
      lock.lock();
      slot.state = Slot::State::Done;
      announce_change();
    }
  }

  void lead() {
    for (Lock lock(mutex_); next_out_ < piece_count_;) {
      if (is_abandoned_) return;
      if (slot_of(next_out_).state != Slot::State::Filling || !has_free_slot() ||
          next_claim_ == piece_count_) {
        hand_on_next(lock);
        continue;
      }
      const std::size_t piece = next_claim_++;
      lock.unlock();
      make_(0, piece, [&](std::string_view text) { take_own(piece, text); });
      lock.lock();
      slot_of(piece).state = Slot::State::Done;
    }
  }

  // Only the leader changes `next_out_`, so it may read that without the lock.
  void take_own(std::size_t piece, std::string_view text) {
    std::string& waiting = slot_of(piece).text;
    if (next_out_ != piece) {
      if (waiting.append(text).size() < kMostWaitingBytes) return;
      for (Lock lock(mutex_); next_out_ != piece;) hand_on_next(lock);
      sink_(waiting);
      waiting.clear();
      return;
    }
    sink_(text);
  }

  // Waits for text of the earliest piece that is not yet out, and hands it on.
  void hand_on_next(Lock& lock) {
    Slot& slot = slot_of(next_out_);
    wait(lock, [&] { return slot.state != Slot::State::Filling; });
    lock.unlock();
    if (!slot.text.empty()) sink_(slot.text);
    slot.text.clear();
    lock.lock();
    if (slot.state == Slot::State::Done) ++next_out_;
    slot.state = Slot::State::Filling;
    announce_change();
  }

  const std::size_t piece_count_;
  const PieceMaker& make_;
  const TextTaker& sink_;
  std::vector<Slot> slots_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<unsigned> changes_ = 0;
  std::size_t next_claim_ = 0;
  std::size_t next_out_ = 0;
  bool is_abandoned_ = false;
};

}  // namespace

void make_text_in_pieces(std::size_t piece_count, unsigned threads, const PieceMaker& make,
                         const TextTaker& sink) {
  Assembly assembly(piece_count, threads, make, sink);
  run_in_parallel(threads, [&](unsigned number) { assembly.work(number); });
}

}  // namespace wcl::core
