// Joins the files into one root body, and settles all of the structure that needs no value.
#pragma once

#include <unordered_map>

#include "frontend/sema/load/loader.h"

namespace wcl::core {

// The sets of names that one body's items may make.
class NameCollector {
 public:
  explicit NameCollector(Image& image) : image_(image) {}

  void add_item(const Body& body, std::uint32_t item);
  // What a directive of an attribute macro may add to its block, change or take away.
  void add_directive(const Body& macro, std::uint32_t item);
  MadeNames finish(Arena& arena);

 private:
  void add(const Name* name, unsigned as);
  void add_block(const Body& block);
  void add_fields(const Schema& schema);

  Image& image_;
  std::vector<MadeNames::Entry> entries_;
  unsigned all_ = 0;
};

inline bool has_body(ItemKind kind) {
  return kind == ItemKind::Block || kind == ItemKind::For ||
         (kind >= ItemKind::Validation && kind <= ItemKind::Update);
}

class Linker {
 public:
  Linker(Image& image, Loaded& loaded);
  void link();

 private:
  // How deep things nest: around an item, or at most inside a macro.
  struct Depths {
    std::uint32_t generators = 0;
    std::uint32_t blocks = 0;
    std::uint32_t calls = 0;
  };
  struct MacroState {
    enum class Progress : std::uint8_t { Unseen, Open, Done };
    Progress progress = Progress::Unseen;
    bool is_faulty = false;
    Depths inside{};
  };
  struct Surroundings {
    const Body* body = nullptr;
    const Surroundings* up = nullptr;
    Depths depths{};
    MacroState* macro = nullptr;
    bool in_fragment = false;
    bool is_open = false;
    bool may_repeat = false;  // In a loop or a macro, where one template makes many blocks.
  };

  void report(Code code, Loc loc, std::string message, std::string note = {}, Loc other = Loc::None);

  // declarations.cpp
  Declared& declare(const Name* name);
  void declare_all();
  void map_symbols(const SymbolSet& set, std::unordered_map<std::uint32_t, std::string_view>& mappings);
  void link_schema(Schema& schema, const Schema* base);
  void check_variants(const Schema& schema);
  void link_field(Field& field, bool in_sensitive_schema);
  void link_table(TableLiteral& literal, const Item& item, Loc loc, bool is_written);
  const Schema* schema_named(const Decorator& decorator);

  // root.cpp
  void build_root();
  void apply_export(const Declaration& exported, std::span<Item> items);
  void settle_exports(std::span<Item> items);
  void mark_contested();

  // decorators.cpp
  std::span<const Application> link_decorators(Decorators decorators, Target target);
  bool name_arguments(Decorator& decorator, std::span<const std::string_view> parameters);
  void link_builtin_decorator(Decorator& decorator);
  void link_declared_decorator(Decorator& decorator, const DecoratorSchema& declared, Target target);
  void check_constraint_names(const Schema& parameters);
  void check_constraint(const Decorator& decorator, const Decorator& constraint);
  bool bind_arguments(std::span<Argument>& arguments, const Body& macro, Loc loc);
  void check_neighbours(Decorators decorators, const Decorator& decorator);
  void refuse_decorator(const Decorator& decorator);

  // structure.cpp
  void order_macros();
  void find_calls(const Body& body, std::vector<std::pair<Body*, Loc>>& calls);
  void prepare_macro(Body& macro);
  void prepare_items(Body& body, Surroundings around);
  void prepare_item(Body& body, std::uint32_t item, const Surroundings& here);
  void prepare_block(Value& slot, Surroundings around);
  void prepare_call(MacroCall& call, Loc loc, const Surroundings& around);
  bool enter_macro(const Body& macro, Loc loc, const Surroundings& around);
  bool check_depths(Depths depths, Loc loc, const Surroundings& around);
  void settle_id(Body& block, const Surroundings& around);
  Body* with_inline_items(Body& block);
  void find_made_names(Body& body);

  Image& image_;
  Loaded& loaded_;
  Workspace& space_;
  Heap& heap_;
  std::unordered_map<const Body*, MacroState> macros_;
  std::unordered_map<const Schema*, Header*> schema_headers_;
  const Name* args_name_;
  const Name* content_name_;
  bool has_sensitive_block_ = false;
};

}  // namespace wcl::core
