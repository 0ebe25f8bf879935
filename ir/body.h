// The structure of a program. A `Body` is a template, a `Scope` one instance of it with a slot for each
// item, and a `Layout` the names and kinds of the items, shared among bodies that have the same.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/value/containers.h"
#include "stdlib/schema.h"

namespace wcl::core {

struct Body;
struct Chunk;

// Beside each kind: what its slot holds at first, and then once it is evaluated.
enum class ItemKind : std::uint8_t {
  Attribute,  // A constant or a thunk; its value. So too the next five.
  Table,
  Let,
  Export,
  PartialLet,
  Parameter,   // Of a macro or a loop.
  Block,       // A `Body` as Tag::Template, or a block of literals as it is; the block.
  If,          // A thunk; the number of the branch taken. Also `when`.
  For,         // A `Body` as Tag::Template; the rounds' scopes, side by side.
  Call,        // A `MacroCall` as Tag::Template; the macro's scope.
  Check,       // A thunk; null.
  Validation,  // A `Body` as Tag::Template; its scope. So too the next two.
  Inject,
  Set,
  Update,  // A `Body` as Tag::Internal, instantiated once for each child or table that it selects.
  Remove,  // Null.
  Rows,    // A thunk; the table after this directive.
  Hidden,  // Filled by the VM.
};

// What `remove` takes out, or `update` changes.
struct Selection {
  enum class By : std::uint8_t { Name, Id, Index, All };

  const Name* name;  // Null for `table`.
  By by = By::Name;
  std::string_view id{};
  std::uint32_t index = 0;
};

// What few items have.
struct Detail {
  Decorators decorators{};
  std::span<const Rule> rules{};
  std::span<const Name* const> mentions{};  // The bare names in a generator's header, sorted by address.
  std::span<const Selection> selections{};
  const Type* type = nullptr;  // Of a macro's parameter.
  Value lambda{};              // The syntax of a `let` that is written as one, while compiling.
};

struct Item {
  enum Flag : std::uint32_t { kPartial = 1, kInline = 2, kLambda = 4 };

  const Name* name = nullptr;
  Detail* detail = nullptr;
  // A branch is no scope: its items stand in the body around it, this far after their `if`. 0 outside any.
  std::uint32_t guard = 0;
  std::uint32_t branch = 0;
  ItemKind kind = ItemKind::Attribute;
  std::uint32_t flags = 0;

  bool has(Flag flag) const { return (flags & flag) != 0; }
  bool is_attribute() const { return kind <= ItemKind::Table; }
  bool is_variable() const { return kind >= ItemKind::Let && kind <= ItemKind::Parameter; }
  bool is_output() const { return is_attribute() || kind == ItemKind::Block; }
  bool expands() const { return kind == ItemKind::For || kind == ItemKind::Call; }
  Decorators decorators() const { return detail ? detail->decorators : Decorators(); }
  bool operator==(const Item&) const = default;
};

struct Layout {
  std::span<const Item> items;
  std::span<const std::uint32_t> expanders{};  // The `for`s and macro calls.
  // Only for many items: these find the first item of a name, and the next item with the same name.
  Buckets<NumberBucket> buckets{};
  const std::uint32_t* next = nullptr;
  bool has_guards = false;
  bool has_variables = false;
  bool repeats_a_name = false;
  bool repeats_a_variable = false;
  // No loop, call, partial, argument, decorator or repeated key: each output item in a taken branch is one
  // key.
  bool is_plain = false;
  const Shape* shape = nullptr;  // If it is plain and has no guards.

  std::uint32_t size() const { return static_cast<std::uint32_t>(items.size()); }
  // The items of a name, until kNone. Those that are blocks are in order, and so are the others.
  std::uint32_t first_named(const Name* name) const {
    return buckets.empty() ? scan(name, 0) : bucket_of(name).number;
  }
  std::uint32_t next_named(std::uint32_t item) const {
    return next ? next[item] : scan(items[item].name, item + 1);
  }
  // The same but for blocks, of which one kind may have very many.
  std::uint32_t first_value(const Name* name) const { return skip_blocks(first_named(name)); }
  std::uint32_t next_value(std::uint32_t item) const { return skip_blocks(next_named(item)); }
  // Past the last item in the branches of an `if`.
  std::uint32_t end_of_branches(std::uint32_t branching) const;
  NumberBucket& bucket_of(const Name* name) const {
    return buckets.probe(spread_hash(name->number),
                         [&](NumberBucket bucket) { return items[bucket.number].name == name; });
  }
  // Whether `item` stands, at any depth, in a branch of the `if` at `branching`.
  bool is_under(std::uint32_t item, std::uint32_t branching) const {
    while (item > branching && items[item].guard != 0) item -= items[item].guard;
    return item == branching;
  }
  // Whether `item` is in effect whenever `site` is, which may be kNone.
  bool is_certain_at(std::uint32_t item, std::uint32_t site) const;

 private:
  // In the index, a name's blocks come last.
  std::uint32_t skip_blocks(std::uint32_t item) const {
    while (item != kNone && items[item].kind == ItemKind::Block) item = next ? kNone : next_named(item);
    return item;
  }
  std::uint32_t scan(const Name* name, std::uint32_t from) const {
    for (; from < items.size(); ++from) {
      if (items[from].name == name) return from;
    }
    return kNone;
  }
};

// `items` already lie in the arena.
const Layout* make_layout(Arena& arena, std::span<const Item> items);

// The names that a generator may make in the scope where it stands.
struct MadeNames {
  enum As : std::uint16_t {
    kAttribute = 1,
    kKind = 2,
    kPartialKind = 4,
    kInFragment = 8,  // A member of a partial block.
    kWrittenId = 16,
    kByName = 31,
    // These are only in `all`.
    kAnyInFragment = 32,  // A fragment has a macro or a schema, so it may make anything.
    kComputedId = 64,
    kDeepId = 128,  // A block has an ID, or holds one that has.
  };
  struct Entry {
    const Name* name;
    unsigned as;
  };

  std::span<const Entry> entries{};  // Sorted by address.
  unsigned all = 0;

  // Whether it may make the name, or with null any name, in one of those ways.
  bool has(const Name* name, unsigned ways) const;
};

// An attribute macro on a block.
struct Application {
  const Decorator* decorator;  // Its arguments are like those of a linked `MacroCall`.
  const Body* macro;           // Null if the use is faulty.
};

inline constexpr MadeNames kNothingMade{};

// The expressions of a header, as syntax. They are gone once they are lowered.
struct HeaderSyntax {
  Value subject{};  // A loop's list, or a block's computed ID.
  std::span<const Value> arguments{};
  Value text{Tag::Empty};
};

// What a body has beyond its items. A plain block has none.
struct Header {
  Decorators decorators{};
  std::span<const Application> applications{};
  const Schema* schema = nullptr;
  const Chunk* code = nullptr;                 // Gives a loop's rounds, or a block with a computed ID.
  const MadeNames* generated = &kNothingMade;  // By its loops and calls.
  const MadeNames* made = &kNothingMade;       // By all of its items, if a lookup may have to wait for them.
  HeaderSyntax* syntax = nullptr;
};

struct alignas(Value) Scope {
  const Body* body;
  Scope* up;            // The scope that holds the item which made this one.
  std::uint32_t item;   // That item.
  std::uint32_t round;  // Of a loop.

  Value* slots() { return reinterpret_cast<Value*>(this + 1); }
  inline const Layout& layout() const;
};

struct Block {
  BlockHead head;
  Scope scope;
};

enum class Role : std::uint8_t {
  Root,
  Block,
  Round,
  Macro,
  Validation,
  Inject,
  Set,
  AttributeMacro,  // This and `Update` hold directives. Their first slot is the block that they change.
  Update,          // Its second slot is the table that it changes, if any.
};

// Followed by the first contents of each slot, and then by the place of each item.
struct Body {
  enum Flag : std::uint8_t {
    kPartial = 1,
    kQuotedId = 2,
    kOpen = 4,        // Fragments or attribute macros may change it.
    kComputedId = 8,  // `Header::code` gives it.
    kMerges = 16,     // It is partial, or has an ID and may stand in a fragment.
    kHoldsIds = 32,   // A block in it, at any depth, may have an ID.
  };

  const Layout* layout;
  const Name* name;  // A block's kind, or a macro's name.
  Header* header;
  Loc loc;
  Role role;
  std::uint8_t flags;
  // A block of literals needs no instance: every run uses this one.
  Block literal;

  bool has(Flag flag) const { return (flags & flag) != 0; }
  std::string_view id() const { return literal.head.id(); }
  bool has_id() const { return literal.head.id_size != 0 || has(kComputedId); }
  // Whether its loops and calls may make the name in one of those ways.
  bool generates(const Name* made, unsigned ways) const {
    return header && header->generated->has(made, ways);
  }
  Decorators decorators() const { return header ? header->decorators : Decorators(); }
  const Schema* schema() const { return header ? header->schema : nullptr; }
  Value* slots() const { return const_cast<Scope&>(literal.scope).slots(); }
  Loc* locs() const { return reinterpret_cast<Loc*>(slots() + layout->size()); }
  // The body of a Block, For, Validation, Inject, Set or Update item.
  Body* child(std::uint32_t item) const {
    const Value slot = slots()[item];
    return slot.is(Tag::Block) ? const_cast<Body*>(slot.pointer<Block>()->scope.body) : slot.pointer<Body>();
  }
};
static_assert(sizeof(Body) <= 88 && offsetof(Body, literal) + sizeof(Block) == sizeof(Body));

inline const Layout& Scope::layout() const { return *body->layout; }

// With room for its slots and places, which the caller fills.
Body* make_body(Arena& arena, const Layout* layout, Role role, const Name* name, Loc loc);

struct MacroCall {
  const Name* name;
  // Once linked, one for each parameter, in order; Tag::Empty stands for its default.
  std::span<Argument> arguments;
  const Body* macro = nullptr;  // Null if the call is faulty.
};

// What a loop, a call, an `inject` or a `set` may make.
const MadeNames& made_by(const Body& body, std::uint32_t item);

struct CellPlace {
  std::uint32_t row;
  std::uint32_t column;
};

// A table as it is written. Its computed and its empty cells are Tag::Empty.
struct TableLiteral {
  Table table;
  Value value;  // The rows as a value.
  std::span<const CellPlace> computed{};
  Schema* columns = nullptr;
  const Name* schema_name = nullptr;
  const Schema* schema = nullptr;  // Either of those, once linked.
  std::uint32_t width = 0;
  bool has_empty_cells = false;
};

// The first part of a query.
struct Selector {
  enum class Start : std::uint8_t { Kind, Anywhere, TopLevel, Root, TableRows, Tables };
  struct Part {
    const Name* name;
    bool has_id;  // The ID is an operand of the instruction.
  };

  Start start;
  std::span<const Part> parts{};
};

}  // namespace wcl::core
