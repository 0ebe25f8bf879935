#include "vm/exec/speculation.h"

#include <array>

#include "runtime/fault/fault.h"
#include "vm/lookup/member_access.h"
#include "vm/store/member.h"
#include "vm/store/store.h"
#include "vm/store/tracer.h"

namespace wcl::core {
namespace {

// A longer text is known by its address.
constexpr std::uint32_t kLongestCopied = 256;

// A header does not see what its own generator makes, nor the other rounds of a loop around it. Neither can
// matter to a block that has no generator in it, and no fragment in a loop.
bool looks_the_same_from_any_header(Block& block) {
  const auto is_plain = [](const Scope& scope) {
    return scope.layout().expanders.empty() && !scope.layout().has_guards;
  };
  if (!is_open(block.scope)) return is_plain(block.scope);
  for (Fragment* part = merged_of(block).latest; part; part = part->earlier) {
    const Scope& scope = part->block().scope;
    if (!is_plain(scope) || (scope.up && is_in_a_round(scope.up))) return false;
  }
  return true;
}

}  // namespace

bool Speculation::is_watched() const { return tracer_.is_on(); }
bool Speculation::needs_flags() const { return store_.marks_sensitive(); }

Value Speculation::member_of_value(Value object, std::string_view text) {
  if (object.is_map()) return Fields(object).find(text);
  // What an identifier stands for depends on the place that asks.
  return object.is(Tag::Identifier) || object.tag() > Tag::Empty ? kUnset : kAbsent;
}

Value Speculation::member(Value object, const Name* name, std::string_view text, unsigned flags) {
  if (!object.is(Tag::Block)) return member_of_value(object, text);
  if (is_watched()) return kUnset;
  const CallStack::Speculating speculating(stack_);
  try {
    const View view{&store_.root_scope(), kNone, Viewpoint::kLenient | (flags & Viewpoint::kNoOwn),
                    stack_.current_loc()};
    const Step<Value> found = access_.block_member(block_of(object), name, text, view);
    const bool may_differ =
        (flags & Viewpoint::kHeader) != 0 && !looks_the_same_from_any_header(block_of(object));
    return found.is_ready() && !may_differ ? *found : kUnset;
  } catch (const Fault& fault) {
    if (fault.is_fatal()) throw;
    return kUnset;
  }
}

bool Speculation::append_identity(Value value, std::string& bytes) const {
  if (value.tag() > Tag::Empty || value.has(Value::kHoldsFunction)) return false;
  // A fold of `deep_merge` marks the maps that it may yet change.
  if (value.is(Tag::Map) && value.has(Value::kGrowable) && value.pointer<Capacity>()[-1].used != 0)
    return false;
  const bool is_copied = value.is_text() && value.size() <= kLongestCopied;
  const std::array<std::uint64_t, 2> words{
      std::uint64_t{value.size()} << 8 | static_cast<std::uint8_t>(value.tag()), value.bits()};
  bytes.append(reinterpret_cast<const char*>(words.data()), is_copied ? sizeof(words[0]) : sizeof(words));
  if (is_copied) {
    bytes.append(value.text());
    return true;
  }
  return value.is_scalar() || value.is(Tag::Symbol) || value.is(Tag::Block) || value.is(Tag::Empty) ||
         !heap_.may_free(value.pointer<char>());
}

}  // namespace wcl::core
