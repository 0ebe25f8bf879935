// What names mean in one document, by the language's rules of scope, without evaluating anything.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "cli/lsp/analysis/index.h"

namespace wcl::core {
struct Builtin;
struct BuiltinDecorator;
}  // namespace wcl::core

namespace wcl::lsp {

using Scopes = std::vector<const Scope*>;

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
  Scopes bodies{};
  std::string_view kind{};
  const Declaration* schema = nullptr;

  bool is_known() const { return !bodies.empty() || !kind.empty() || schema; }
};

// Whether the function takes an object or rows, and then the name of a member.
bool takes_member_name(std::string_view function);

class Resolver {
 public:
  explicit Resolver(std::vector<std::shared_ptr<const Index>> files);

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
  // The scope, the other fragments of its block, and the macros that add to them.
  const Scopes& bodies_of(const Scope& scope);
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
  using Table = std::unordered_map<std::string_view, Declarations>;

  void list_blocks();
  Meaning declared(const Declaration& declaration, const Token* token);
  Meaning callee(const Index& file, const Token* token);
  Meaning decorator(std::string_view name);
  Meaning argument_name(const Index& file, const Token* token);
  Meaning mentioned(const Index& file, const Token* token);
  Meaning identified(const Index& file, const Token* token, std::string_view kind);
  Declarations in_scope(const Scope& scope, std::uint32_t offset, std::string_view name);

  void add_macros(Scopes& bodies);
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
  std::unordered_map<const Scope*, Scopes> bodies_;
  std::map<std::pair<std::string_view, std::string_view>, Meaning> members_of_kinds_;
  // Names may refer to each other in a circle, and chains may be of any length.
  std::uint32_t depth_ = 0;
  std::uint32_t steps_ = 0;
};

}  // namespace wcl::lsp
