// Tells people how a finished run came by its values.
#pragma once

#include <map>
#include <set>

#include "frontend/syntax/outline.h"
#include "vm/run/run.h"

namespace wcl::core {

class Explainer {
 public:
  Explainer(Run& run, Secrets secrets) : run_(run), secrets_(std::move(secrets)), text_(&run.budget()) {}

  // explainer.cpp
  std::optional<std::string> explain(std::span<const PathStep> path, unsigned depth);
  // aspects.cpp
  std::string list(Aspect aspect);

 private:
  using Identity = std::tuple<const Scope*, const Name*, std::uint32_t>;
  struct FileNotes {
    std::vector<std::uint32_t> line_starts;
    std::optional<std::vector<Outline::Extent>> items;  // In order of their beginnings.
    std::vector<TextRange> hidden;
  };

  static Identity identity_of(const Member& member) { return {member.scope, member.name, member.item}; }

  // explainer.cpp
  void line(unsigned indent, std::string_view text);
  FileNotes& notes_of(const SourceFile& file);
  std::string place(Loc loc);
  std::string source(Loc loc);
  bool is_secret(const Member& member) const;
  std::string shown(Value value);
  std::string shown(const Member& member);
  static std::string title(const Member& member);
  const Field& field_of(const Member& member);
  Value value_of(const Member& member);
  bool is_replaced(const Member& member) const;
  const Argument* argument_of(const Member& parameter) const;
  Vector<Member> reads_of(const Member& member);
  void tell(const Member& member, std::string_view lead, unsigned indent, unsigned depth);
  void tell_way(Scope& scope, std::uint32_t item, Loc loc, unsigned indent);
  void tell_rivals(const Member& member, unsigned indent);
  void tell_block(Block& block, unsigned depth);
  std::optional<Member> member_named(Block& block, const Name* name);

  // aspects.cpp
  void list_block(Block& block, unsigned indent);
  void list_scopes();
  void list_dependencies();
  void list_macros();

  Run& run_;
  Secrets secrets_;
  std::pmr::string text_;
  std::map<const SourceFile*, FileNotes> files_;
  std::set<Identity> told_;
};

}  // namespace wcl::core
