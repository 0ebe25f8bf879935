// The binder for text: what each name and member means in one document, from the indexes of its files. It
// applies the rules of scoping.h, and evaluates nothing. Where only a run could choose among declarations,
// such as those in the branches of an `if`, it gives them all.
//
// Its answers point into the indexes, which it keeps alive. It fills caches, so only one thread may use it.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "frontend/sema/index/merged_scope.h"
#include "frontend/sema/scoping.h"

namespace wcl::core {
struct Builtin;
struct BuiltinDecorator;
}  // namespace wcl::core

namespace wcl::sema {

// A macro call, or a decorator that applies an attribute macro.
struct MacroUse {
  const Token* name;
  const Declaration* macro;
};

struct Meaning {
  // More than one where fragments or branches declare the name, or where it is a member of several blocks.
  Declarations declarations{};
  std::string_view kind{};  // If it names a kind of block, or its schema, which is then the declaration.
  const core::Builtin* builtin = nullptr;
  const core::BuiltinDecorator* decorator = nullptr;

  bool is_known() const { return !declarations.empty() || !kind.empty() || builtin || decorator; }
};

// What is known of a value's members. A list is not told from its elements.
struct Object {
  enum class Form : std::uint8_t {
    Bodies,  // A block, map or table.
    Kind,    // The blocks of `kind` that stand in `bodies`.
    Any,     // Some block of `kind`.
  };

  Form form = Form::Bodies;
  std::vector<const MergedScope*> bodies{};
  std::string_view kind{};
  const Declaration* schema = nullptr;

  bool is_known() const { return !bodies.empty() || !kind.empty() || schema; }
};

// Whether the function takes an object or rows, and then the name of a member.
bool takes_member_name(std::string_view function);

class TextBinder {
 public:
  // The entry file comes first.
  explicit TextBinder(std::vector<std::shared_ptr<const Index>> files);

  const std::vector<std::shared_ptr<const Index>>& files() const { return files_; }

  // Names (names.cpp).
  Meaning meaning_of(const Index& file, const Token* token);
  // The same, but in text that the parser skipped, the word at `offset` is taken for a bare name.
  Meaning meaning_at(const Index& file, const Token* token, std::uint32_t offset);
  // A bare name in an expression.
  Meaning look_up(const Index& file, std::uint32_t offset, std::string_view name);
  // The `let`s, parameters, attributes and tables of that name that are visible there.
  Declarations variables(const Index& file, std::uint32_t offset, std::string_view name);
  Declarations globals(Sort sort, std::string_view name);
  Meaning kind_named(std::string_view kind);
  // All in the document, at any depth.
  const Declarations& blocks_of_kind(std::string_view kind);
  const Declarations& blocks_with_id(std::string_view id);

  // Bodies and members (members.cpp).
  // The scope that the region is a part of.
  const MergedScope& scope_of(const Region& region);
  // The function macro of a call, or the attribute macros on a block.
  std::vector<MacroUse> macros_used_by(const Declaration& declaration);
  // Of a block or table.
  const Declaration* schema_of(const Declaration& declaration);
  // Those of its variants too.
  static Declarations fields_of(const Declaration* schema, std::string_view name = {});
  // The fields that rule an attribute.
  Declarations fields_for(const Declaration& attribute);
  // What stands before the dot or bracket of this member, or else the item of the query around it.
  Object object_for(const Index& file, const Token* member);
  Meaning member_of(const Object& object, std::string_view name);
  // The blocks with no ID in an object of the form `Kind`.
  Object nameless_in(const Object& object);

 private:
  class Chain;
  using Table = std::unordered_map<std::string_view, Declarations>;

  void list_blocks();
  Meaning declared(const Declaration& declaration, const Token* token);
  Meaning callee(const Index& file, const Token* token);
  Meaning decorator(std::string_view name);
  Meaning argument_name(const Index& file, const Token* token);
  Meaning mentioned(const Index& file, const Token* token);
  Meaning identified(const Index& file, const Token* token, std::string_view kind);

  const MergedScope& merge_with_macros(Regions regions);
  Object any_of_kind(std::string_view kind);
  Object object_ending_at(const Index& file, const Token* last);
  Object object_of_expression(const Index& file, std::span<const Token> tokens);
  Object object_in_brackets(const Index& file, const Token* close);
  Object object_of(const Declarations& declarations);
  Object object_of_parameter(const Declaration& parameter);
  Object item_of_query(const Index& file, const Token* within);

  std::vector<std::shared_ptr<const Index>> files_;
  Table globals_;
  Table by_kind_;
  Table by_id_;
  bool has_listed_blocks_ = false;
  std::deque<MergedScope> scopes_;
  const MergedScope* top_level_ = nullptr;
  std::unordered_map<const Region*, const MergedScope*> scopes_by_region_;
  // By the scope around the block, its kind and its ID.
  std::map<std::tuple<const MergedScope*, std::string_view, std::string_view>, const MergedScope*>
      partial_blocks_;
  std::map<std::pair<std::string_view, std::string_view>, Meaning> members_of_kinds_;
  // Names may refer to each other in a circle, and chains may be of any length.
  std::uint32_t depth_ = 0;
  std::uint32_t steps_ = 0;
};

}  // namespace wcl::sema
