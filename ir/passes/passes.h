// The optimisations. With any of them off, a document has the same value.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace wcl::core {

// Each row is X(enumerator, name). All but the last are passes over the IR, and run in this order. `slots` is
// the binder's part: a name whose place is certain is read from its slot, and not searched for.
#define WCL_PASSES(X)                              \
  X(Inlining, "inlining")                          \
  X(Fold, "fold")                                  \
  X(CommonSubexpressions, "common-subexpressions") \
  X(DeadCode, "dead-code")                         \
  X(Hoisting, "hoisting")                          \
  X(TopK, "top-k")                                 \
  X(Fusion, "fusion")                              \
  X(Remembering, "remembering")                    \
  X(InPlace, "in-place")                           \
  X(Indexes, "indexes")                            \
  X(Batches, "batches")                            \
  X(Sharing, "sharing")                            \
  X(Slots, "slots")

enum class Pass : std::uint8_t {
#define WCL_ENUMERATOR(enumerator, name) enumerator,
  WCL_PASSES(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

inline constexpr std::string_view kPassNames[] = {
#define WCL_NAME(enumerator, name) name,
    WCL_PASSES(WCL_NAME)
#undef WCL_NAME
};

constexpr std::optional<Pass> pass_named(std::string_view name) {
  for (std::size_t i = 0; i < std::size(kPassNames); ++i) {
    if (kPassNames[i] == name) return static_cast<Pass>(i);
  }
  return std::nullopt;
}

// The passes that are on. At first, all are.
class Passes {
 public:
  static constexpr Passes none() { return Passes(0); }

  constexpr Passes() = default;
  constexpr bool has(Pass pass) const { return (bits_ & bit_of(pass)) != 0; }
  constexpr Passes without(Pass pass) const { return Passes(bits_ & ~bit_of(pass)); }

 private:
  constexpr explicit Passes(std::uint32_t bits) : bits_(bits) {}
  static constexpr std::uint32_t bit_of(Pass pass) { return 1U << static_cast<unsigned>(pass); }

  std::uint32_t bits_ = UINT32_MAX;
};

}  // namespace wcl::core
