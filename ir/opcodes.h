// Every operation, once. The IR, the bytecode, the listings, the verifier and the dispatch table read this.
#pragma once

#include <cstdint>
#include <string_view>

namespace wcl::core {

namespace trait {
inline constexpr unsigned kResult = 1;
inline constexpr unsigned kFails = 2;   // It carries a place in the source, and stays though nothing uses it.
inline constexpr unsigned kEffect = 4;  // It stays too, and is neither moved nor shared.
inline constexpr unsigned kJumps = 8;
inline constexpr unsigned kAllocates = 16;
inline constexpr unsigned kPure = 32;  // `compute` can do it, with no document.
inline constexpr unsigned kNumber = 64;
inline constexpr unsigned kBool = 128;
inline constexpr unsigned kLooks = 256;   // Its first two immediates are a `Viewpoint` and an item.
inline constexpr unsigned kReads = 512;   // It reads a slot, which may fail, so it stays.
inline constexpr unsigned kList = 1024;   // Its result is a list, a set or a table.
inline constexpr unsigned kLoops = 2048;  // Its block runs for each item of its first operand.
inline constexpr unsigned kExits = 4096;  // It may leave the nearest `Attempt`.
// Its operands alone do not decide its result: the place where it runs matters, or it runs unknown code.
inline constexpr unsigned kSituated = 8192;

inline constexpr unsigned kLoad = kResult | kReads;
inline constexpr unsigned kChecked = kResult | kFails;
inline constexpr unsigned kArithmetic = kChecked | kPure | kNumber;
inline constexpr unsigned kComparison = kChecked | kPure | kBool;
inline constexpr unsigned kBuilds = kChecked | kPure | kAllocates;
inline constexpr unsigned kAccess = kChecked | kLooks;
inline constexpr unsigned kSearch = kAccess | kSituated;
inline constexpr unsigned kMakes = kSearch | kAllocates | kEffect;
inline constexpr unsigned kLoop = kAccess | kLoops;
inline constexpr unsigned kCollects = kLoop | kAllocates | kList;
}  // namespace trait

inline constexpr int kAnyCount = -1;

// Each row is X(name, traits, immediates, operands). Its comment has the immediates in brackets, and then the
// operands.
// clang-format off
#define WCL_OPS(X) \
  /* Control. Only the emitter makes these. */ \
  X(Move, kResult, 0, 1) \
  X(Jump, kJumps, 0, 0) \
  X(JumpIfFalse, kFails | kJumps, 1, 1)      /* [a `BoolUse`] condition */ \
  X(JumpIfTrue, kFails | kJumps, 1, 1)       /* [a `BoolUse`] condition */ \
  X(JumpIfEmpty, kJumps, 0, 1) \
  X(JumpUnlessEmpty, kJumps, 0, 1) \
  X(JumpIfSet, kJumps, 0, 1)                 /* the register of a `Once` */ \
  X(Repeat, kFails | kJumps, 0, 0)           /* jumps back, and watches the clock */ \
  X(Return, kEffect, 0, 1) \
  X(Capture, kResult, 1, 0)                  /* [number] */ \
  /* Loops. Only the emitter makes these too, and they may change their first operands. A window holds the */ \
  /* position of the next item, and the one at which the loop must ask `Probe` for more. */ \
  X(Open, kResult, 1, 1)                     /* [has a plan] a sequence or a count: its window */ \
  X(Next, kResult | kJumps, 0, 2)            /* window, sequence: the next item, or a jump */ \
  X(Step, kResult | kJumps, 0, 3)            /* window, start, step: the next number, or a jump */ \
  X(Probe, kFails | kLooks | kJumps, 2, kAnyCount)  /* see `ProbeOperand`; jumps if items are left */ \
  X(RangeSize, kArithmetic, 0, 3)            /* start, end, step */ \
  X(NewList, kChecked | kAllocates, 0, 1)    /* room, as a number or as a sequence of that size */ \
  X(Append, kFails | kAllocates, 0, 2)       /* list, element */ \
  X(Sum, kArithmetic, 0, 2)                  /* total, element: `+` for numbers only */ \
  X(SortBy, kChecked | kAllocates, 1, 2)     /* [a `SortOrder`] items, keys */ \
  X(Beats, kComparison, 1, 2)                /* [a `SortOrder`] key, the worst key that is kept */ \
  X(Prune, kChecked, 1, 4)                   /* [a `SortOrder`] items, keys, count, the worst key: the new one */ \
  X(Mark, kResult, 0, 0)                     /* the top of scratch memory */ \
  X(Release, kChecked, 0, 2)                 /* mark, value: the value, with the garbage since the mark freed */ \
  X(Recall, kResult | kJumps, 0, kAnyCount)  /* source, signature, inputs: the result and a jump, or a ticket */ \
  X(Remember, kChecked, 0, kAnyCount)        /* ticket, result, signature, inputs: the result */ \
  /* The rest stand in the IR too. */ \
  X(Fail, kFails | kEffect, 1, 2)            /* [code] message, note */ \
  X(Assert, kFails | kEffect, 1, 3)          /* [is a warning] message, the sides of a comparison or absent */ \
  /* Names. A slot that is not ready gets a frame, and the instruction runs again. */ \
  X(Local, kLoad, 1, 0)                      /* [item] */ \
  X(Outer, kLoad, 2, 0)                      /* [scopes up, item] */ \
  X(Global, kLoad, 1, 0)                     /* [item of the root] */ \
  X(Peek, kResult, 2, 0)                     /* [scopes up or kNone for the root, item] a slot as it is now */ \
  X(PeekMember, kResult, 0, 2)               /* object, name: the member if it is ready, or else unset */ \
  X(Lookup, kSearch, 2, 1)                   /* name */ \
  X(Require, kFails | kLooks | kEffect, 2, 1)  /* name: fails unless something could define it */ \
  X(Self, kSearch | kAllocates, 3, 1)        /* [a `SelfPart`] argument */ \
  /* Operators. */ \
  X(Add, kChecked | kPure | kAllocates, 0, 2) \
  X(Subtract, kArithmetic, 0, 2) \
  X(Multiply, kArithmetic, 0, 2) \
  X(Divide, kArithmetic, 0, 2) \
  X(Remainder, kArithmetic, 0, 2) \
  X(Negate, kArithmetic, 0, 1) \
  X(Not, kComparison, 0, 1) \
  X(Equal, kComparison, 0, 2) \
  X(NotEqual, kComparison, 0, 2) \
  X(Less, kComparison, 0, 2) \
  X(LessEqual, kComparison, 0, 2) \
  X(Greater, kComparison, 0, 2) \
  X(GreaterEqual, kComparison, 0, 2) \
  X(Match, kComparison, 0, 2) \
  X(Test, kComparison, 1, 2)                 /* [`Less` to `Match`] false where that could not take the two */ \
  X(CheckBool, kComparison, 1, 1)            /* [a `BoolUse`] */ \
  X(Present, kResult | kPure | kBool, 0, 1)  /* neither absent nor null */ \
  X(Absent, kResult | kPure | kBool, 0, 1) \
  X(Holds, kResult | kPure | kBool, 0, 1)    /* present, and not false */ \
  /* Values. */ \
  X(Text, kBuilds, 0, kAnyCount)             /* parts */ \
  X(Identifier, kBuilds, 0, kAnyCount)       /* parts */ \
  X(List, kBuilds | kList, 0, kAnyCount)     /* elements */ \
  X(Map, kBuilds, 0, kAnyCount)              /* shape, values */ \
  X(MapOfKeys, kBuilds, 0, kAnyCount)        /* a key and a value, repeated */ \
  X(MapOfPairs, kBuilds, 0, 1) \
  X(Member, kAccess, 2, 2)                   /* object, name */ \
  X(Index, kAccess, 2, 2)                    /* object, index */ \
  X(HasKey, kAccess | kBool, 2, 2)           /* map, value: `contains(keys(map), value)` */ \
  X(Iterate, kChecked | kPure | kList, 0, 2) /* sequence, the name of the builtin that takes it */ \
  X(Reshape, kChecked | kAllocates, 0, 2)    /* list, source: a tensor like the source, if both allow */ \
  /* Functions. */ \
  X(Closure, kSearch | kAllocates, 2, kAnyCount)  /* lambda, captures. In the IR it has a block instead */ \
  X(Call, kSearch | kAllocates, 3, kAnyCount)     /* [may spread a list] function, arguments */ \
  X(Builtin, kAccess | kAllocates, 3, kAnyCount)  /* [number] arguments */ \
  X(Finish, kAccess | kAllocates, 3, 2)           /* [a builtin's number] its source, its function's results */ \
  X(Update, kAccess | kAllocates | kEffect, 3, 3) /* [a builtin's number] accumulator, patch, initial value */ \
  X(Eval, kSearch | kAllocates, 2, kAnyCount)     /* text, then a name and a value for each local */ \
  X(OwnFunction, kResult | kPure, 0, 2)           /* object, name: a map's function, or absent */ \
  X(IsFunction, kResult | kPure | kBool, 0, 1) \
  X(CheckFunction, kChecked | kPure, 0, 2)        /* value, the name of the builtin that takes it */ \
  X(Target, kSearch, 2, 2)                        /* object, name: an attribute itself, for reflection */ \
  /* The document. */ \
  X(Ref, kSearch, 2, 2)                           /* ID, kind or null */ \
  X(Select, kSearch | kAllocates | kList, 2, kAnyCount)  /* selector, IDs */ \
  X(Decorated, kAccess, 2, 3)                     /* item, decorator, parameter or null */ \
  X(CheckArgument, kSearch, 2, 3)                 /* value, type, a macro's parameter */ \
  X(Rounds, kMakes, 2, 1)                         /* list */ \
  X(Block, kMakes, 3, 1)                          /* [is unquoted] ID */ \
  X(Table, kMakes, 2, 2)                          /* literal, its computed cells */ \
  X(TableOf, kMakes, 2, 2)                        /* literal, rows */ \
  X(RowsBefore, kMakes, 2, 0)                     /* the table that a directive changes */ \
  X(InjectRows, kMakes, 2, 3)                     /* table, literal, its computed cells */ \
  X(ReplaceRows, kMakes, 2, 2)                    /* table, rows */

// These stand only in the IR. A comment has their blocks in braces.
#define WCL_IR_OPS(X) \
  X(Constant, kResult, 0, 0) \
  X(Parameter, kResult, 0, 0) \
  X(Alias, kResult, 0, 0)                    /* what a pass has replaced, until its users are redirected */ \
  /* Control. Each condition is a bool. */ \
  X(Choose, kResult, 0, 0)                   /* {condition} {value}, repeated; {the last value} */ \
  X(All, kResult | kBool, 0, 0)              /* {condition}, repeated: `&&` */ \
  X(Any, kResult | kBool, 0, 0)              /* {condition}, repeated: `||` */ \
  X(OrElse, kResult, 0, 1)                   /* value {what to give if it is absent} */ \
  X(Attempt, kResult | kBool, 0, 0)          /* {condition}: false if a `Need` in it is not met */ \
  X(Need, kExits, 0, 1)                      /* a value that must not be absent */ \
  X(Once, kResult, 1, 0)                     /* [loops] {value}: the same in all rounds of that many loops */ \
  X(Remembered, kResult, 0, kAnyCount)       /* source, signature, inputs {value}: the same for the same inputs */ \
  /* Collection operators. */ \
  X(Transform, kCollects, 2, 1)              /* items {item: what it becomes} */ \
  X(Project, kCollects, 2, 1)                /* the same, but what is absent is left out */ \
  X(Filter, kCollects, 2, 1)                 /* items {item: condition} */ \
  X(Quantify, kLoop | kBool, 3, 1)           /* [the result that ends it] items {item: condition} */ \
  X(Fold, kLoop | kAllocates, 2, 2)          /* items, initial value {accumulator, item: accumulator} */ \
  X(Sort, kCollects, 3, 1)                   /* [a `SortOrder`] items {item: key} */ \
  X(Top, kCollects, 3, 2)                    /* the same, with a count: only so many at one end are right */ \
  X(Total, kLoop | kNumber, 2, 1)            /* numbers */ \
  X(Count, kLoop | kNumber, 2, 1)            /* items */ \
  X(Thin, kCollects, 2, 1)                   /* items: the same, but a repeat may be left out */ \
  X(Range, kChecked | kList, 0, 3)           /* start, end, step */
// clang-format on

enum class Op : std::uint8_t {
#define WCL_ENUMERATOR(name, traits, immediates, operands) name,
  WCL_OPS(WCL_ENUMERATOR) WCL_IR_OPS(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

constexpr bool is_bytecode(Op op) { return op < Op::Constant; }
constexpr bool is_ir(Op op) { return op >= Op::Fail; }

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
inline constexpr OpInfo kOps[] = {WCL_OPS(WCL_ROW) WCL_IR_OPS(WCL_ROW)};
#undef WCL_ROW
}  // namespace trait

constexpr const OpInfo& info_of(Op op) { return trait::kOps[static_cast<unsigned>(op)]; }

// What wanted a bool, for the message if it gets none.
enum class BoolUse : std::uint8_t { Choice, Logic, Predicate, Branch, Check };

// The direction of a sort, and for `Top` the end of its result that counts.
enum class SortOrder : std::uint8_t { Ascending, Descending, AscendingLast, DescendingLast };
constexpr bool is_descending(SortOrder order) {
  return order == SortOrder::Descending || order == SortOrder::DescendingLast;
}
constexpr bool keeps_last(SortOrder order) { return order >= SortOrder::AscendingLast; }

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
    kBare = 512,      // The VM's: the search began at a bare name.
    kInParts = 1024,  // A `Select` of one kind gives a list of lists, which together are its blocks.
  };

  std::uint16_t flags;
  std::uint16_t hops;  // Scopes up from the one that the code runs in.
};

}  // namespace wcl::core
