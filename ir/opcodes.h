// Every operation, once. The IR, the bytecode, the listings, the verifier and the dispatch table read this.
#pragma once

#include <cstdint>
#include <string_view>

namespace wcl::core {

namespace trait {
inline constexpr unsigned kResult = 1;
inline constexpr unsigned kFails = 2;   // It carries a place in the source, and stays though nothing uses it.
inline constexpr unsigned kEffect = 4;  // It stays too.
inline constexpr unsigned kJumps = 8;
inline constexpr unsigned kAllocates = 16;
inline constexpr unsigned kPure = 32;  // `compute` can do it, with no document.
inline constexpr unsigned kNumber = 64;
inline constexpr unsigned kBool = 128;
inline constexpr unsigned kLooks = 256;  // Its first two immediates are a `Viewpoint` and an item.

inline constexpr unsigned kLoad = kResult | kEffect;
inline constexpr unsigned kChecked = kResult | kFails;
inline constexpr unsigned kArithmetic = kChecked | kPure | kNumber;
inline constexpr unsigned kComparison = kChecked | kPure | kBool;
inline constexpr unsigned kBuilds = kChecked | kPure | kAllocates;
inline constexpr unsigned kSearch = kChecked | kLooks;
}  // namespace trait

inline constexpr int kAnyCount = -1;

// X(name, traits, immediates, operands)
// clang-format off
#define WCL_OPS(X) \
  /* Only in the IR. `Set` gives a `Phi` its value on one path, and `Begin` is the label of a loop. */ \
  X(Parameter, kLoad, 0, 0) \
  X(Phi, kResult, 0, 0) \
  X(Set, 0, 0, 2)                            /* phi, value */ \
  X(Label, kJumps, 0, 0) \
  X(Begin, kJumps, 0, 0) \
  /* Control. */ \
  X(Move, kResult, 0, 1) \
  X(Jump, kJumps, 0, 0) \
  X(JumpIfFalse, kFails | kJumps, 1, 1)      /* [a `BoolUse`] condition */ \
  X(JumpIfTrue, kFails | kJumps, 1, 1)       /* [a `BoolUse`] condition */ \
  X(JumpIfEmpty, kJumps, 0, 1) \
  X(JumpUnlessEmpty, kJumps, 0, 1) \
  X(Repeat, kFails | kJumps, 0, 0)           /* jumps back, and watches the clock */ \
  X(Return, kEffect, 0, 1) \
  X(Fail, kFails, 1, 2)                      /* [code] message, note */ \
  X(Assert, kFails, 1, 1)                    /* [is a warning] message */ \
  /* Names. A slot that is not ready gets a frame, and the instruction runs again. */ \
  X(Local, kLoad, 1, 0)                      /* [item] */ \
  X(Outer, kLoad, 2, 0)                      /* [scopes up, item] */ \
  X(Global, kLoad, 1, 0)                     /* [item of the root] */ \
  X(Capture, kResult, 1, 0)                  /* [number] */ \
  X(Lookup, kSearch, 2, 1)                   /* name */ \
  X(Require, kFails | kLooks, 2, 1)          /* name: fails unless something could define it */ \
  X(Self, kSearch | kAllocates, 3, 1)        /* [a `SelfPart`] argument */ \
  /* Operators. */ \
  X(Add, kChecked | kPure | kAllocates, 0, 2) \
  X(Subtract, kArithmetic, 0, 2) \
  X(Multiply, kArithmetic, 0, 2) \
  X(Divide, kArithmetic, 0, 2) \
  X(Remainder, kArithmetic, 0, 2) \
  X(Negate, kArithmetic, 0, 1) \
  X(Sum, kArithmetic, 0, 2)                  /* total, element: `+` for numbers only */ \
  X(Not, kComparison, 0, 1) \
  X(Equal, kComparison, 0, 2) \
  X(NotEqual, kComparison, 0, 2) \
  X(Less, kComparison, 0, 2) \
  X(LessEqual, kComparison, 0, 2) \
  X(Greater, kComparison, 0, 2) \
  X(GreaterEqual, kComparison, 0, 2) \
  X(Match, kComparison, 0, 2) \
  X(Test, kComparison, 1, 2)                 /* [comparison] false where that could not take the two */ \
  X(CheckBool, kComparison, 1, 1)            /* [a `BoolUse`] */ \
  X(Present, kResult | kPure | kBool, 0, 1)  /* neither absent nor null */ \
  X(Holds, kResult | kPure | kBool, 0, 1)    /* present, and not false */ \
  /* Values. */ \
  X(Text, kBuilds, 0, kAnyCount)             /* parts */ \
  X(Identifier, kBuilds, 0, kAnyCount)       /* parts */ \
  X(List, kBuilds, 0, kAnyCount)             /* elements */ \
  X(Map, kBuilds, 0, kAnyCount)              /* shape, values */ \
  X(MapOfKeys, kBuilds, 0, kAnyCount)        /* a key and a value, repeated */ \
  X(MapOfPairs, kBuilds, 0, 1) \
  X(Member, kSearch, 2, 2)                   /* object, name */ \
  X(Index, kSearch, 2, 2)                    /* object, index */ \
  /* Functions. */ \
  X(Closure, kSearch | kAllocates, 2, kAnyCount)  /* lambda, captures */ \
  X(Call, kSearch | kAllocates, 3, kAnyCount)     /* [may spread a list] function, arguments */ \
  X(Builtin, kSearch | kAllocates, 3, kAnyCount)  /* [number] arguments */ \
  X(Eval, kSearch | kAllocates, 2, kAnyCount)     /* text, then a name and a value for each local */ \
  X(OwnFunction, kResult | kPure, 0, 2)           /* object, name: a map's function, or absent */ \
  X(CheckFunction, kChecked | kPure, 0, 2)        /* value, the name of the builtin that takes it */ \
  X(IfFunction, kResult | kPure, 0, 3)            /* value, result if it is a function, result if not */ \
  X(Target, kSearch, 2, 2)                        /* object, name: an attribute itself, for reflection */ \
  /* Loops. `Next`, `Step` and `Append` change their first operands, which are phis. */ \
  X(Iterate, kChecked | kPure, 0, 2)         /* sequence, the name of the builtin that takes it */ \
  X(Next, kLoad | kJumps, 0, 2)              /* index, sequence */ \
  X(RangeSize, kArithmetic, 0, 3)            /* start, end, step */ \
  X(Step, kLoad | kJumps | kNumber, 0, 3)    /* count, number, step */ \
  X(NewList, kChecked | kAllocates, 0, 1)    /* room, as a number or as a sequence of that size */ \
  X(Append, kFails | kAllocates, 0, 2)       /* list, element */ \
  X(Reshape, kChecked | kAllocates, 0, 2)    /* list, source: a tensor like the source, if both allow */ \
  X(SortBy, kChecked | kAllocates, 1, 2)     /* [descending] items, keys */ \
  X(MergeInto, kSearch | kAllocates, 2, 3)   /* accumulator, map, the initial value: `merge`, in place */ \
  X(Recall, kLoad, 1, 1)                     /* [the query's place] items: their total, or absent */ \
  X(Remember, kFails, 0, 2)                  /* items, total */ \
  X(Mark, kResult, 0, 0) \
  X(Release, kEffect, 0, 2)                  /* mark, value: frees all since the mark, if it is a scalar */ \
  /* The document. */ \
  X(Ref, kSearch, 2, 2)                              /* ID, kind or null */ \
  X(Select, kSearch | kAllocates, 2, kAnyCount)      /* selector, IDs */ \
  X(Matching, kSearch | kAllocates, 2, 3)            /* items, name, value */ \
  X(Pluck, kSearch | kAllocates, 2, 2)               /* items, name: that member of each that has it */ \
  X(Decorated, kSearch, 2, 3)                        /* item, decorator, parameter or null */ \
  X(CheckArgument, kSearch, 2, 3)                    /* value, type, a macro's parameter */ \
  X(Rounds, kSearch, 2, 1)                           /* list */ \
  X(Block, kSearch, 3, 1)                            /* [is unquoted] ID */ \
  X(Table, kSearch | kAllocates, 2, 2)               /* literal, its computed cells */ \
  X(TableOf, kSearch | kAllocates, 2, 2)             /* literal, rows */ \
  X(RowsBefore, kSearch, 2, 0)                       /* the table that a directive changes */ \
  X(InjectRows, kSearch | kAllocates, 2, 3)          /* table, literal, its computed cells */ \
  X(ReplaceRows, kSearch | kAllocates, 2, 2)         /* table, rows */
// clang-format on

enum class Op : std::uint8_t {
#define WCL_ENUMERATOR(name, traits, immediates, operands) name,
  WCL_OPS(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

struct OpInfo {
  const char* name;
  unsigned traits;
  unsigned immediates;
  int operands;
  // Where each part stands among an instruction's words. The first holds the operation and the result's
  // register, and the second the place in the source, if it can fail.
  unsigned immediates_at = has(trait::kFails) ? 2 : 1;
  unsigned target_at = immediates_at + immediates;
  unsigned count_at = target_at + (has(trait::kJumps) ? 1 : 0);
  unsigned operands_at = count_at + (operands == kAnyCount ? 1 : 0);

  constexpr bool has(unsigned wanted) const { return (traits & wanted) != 0; }
};

namespace trait {
#define WCL_ROW(name, traits, immediates, operands) {#name, traits, immediates, operands},
inline constexpr OpInfo kOps[] = {WCL_OPS(WCL_ROW)};
#undef WCL_ROW
}  // namespace trait

constexpr const OpInfo& info_of(Op op) { return trait::kOps[static_cast<unsigned>(op)]; }

// What wanted a bool, for the message if it gets none.
enum class BoolUse : std::uint8_t { Choice, Logic, Predicate, Branch, Check };

enum class SelfPart : std::uint8_t { Block, Kind, Id, Arguments, Decorators, Attribute, Has };

// From where, and how, an instruction looks at the document.
struct Viewpoint {
  enum Flag : std::uint16_t {
    kRoot = 1,        // From the root, whatever `hops` says.
    kHeader = 2,      // From a generator's header.
    kArgument = 4,    // From a macro's argument.
    kLenient = 8,     // What is not there is absent, and no error.
    kKeepsKind = 16,  // The result goes to `Member` or `Index`, so it may be Tag::Kind.
    kNoOwn = 32,      // A block's own `id`, `name` and `kind` are not members.
    kVariables = 64,  // Only variables and attributes count.
    kUnbound = 128,   // No scope has such a variable or attribute.
    kCallee = 256,
    kBare = 512,  // The VM's: the search began at a bare name.
  };

  std::uint16_t flags;
  std::uint16_t hops;  // Scopes up from the one that the code runs in.
};

}  // namespace wcl::core
