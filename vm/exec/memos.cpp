#include "vm/exec/memos.h"

#include "runtime/text/text_hash.h"
#include "vm/exec/speculation.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

// The results may hold this part of the memory limit.
constexpr std::uint64_t kShareOfMemory = 8;

}  // namespace

bool Memos::spell(std::span<const Value> key) {
  if (speculation_.is_watched() || speculation_.needs_flags()) return false;
  key_.assign(key[0].text());
  for (const Value input : key.subspan(1)) {
    if (!speculation_.append_identity(input, key_)) return false;
  }
  return true;
}

const Value* Memos::recall(std::span<const Value> key) {
  if (!spell(key)) return nullptr;
  const auto known = results_.find(key_);
  return known == results_.end() ? nullptr : &known->second;
}

Value Memos::remember(Value ticket, std::span<const Value> key, Value result) {
  const std::uint64_t elapsed = this->ticket().bits() - ticket.bits();
  const std::uint64_t work = elapsed >> kVersionBits;
  const bool is_spoiled = elapsed % (1U << kVersionBits) != 0;
  if (is_spoiled || result.has(Value::kHoldsFunction) || !spell(key)) return result;
  if (computed_once_.insert(TextHash()(key_)).second) return result;
  const std::uint64_t bytes = key_.size() + 64 + (result.is_scalar() ? 0 : work * sizeof(Value));
  if (bytes_held_ + bytes > heap_.budget().limits().max_memory / kShareOfMemory) return result;
  bytes_held_ += bytes;
  return results_[lasting_.text(key_)] = Store::publish(result, heap_);
}

}  // namespace wcl::core
