// One evaluation of a program. Values are lazy: whatever needs a slot that is not ready asks for it and
// gives Tag::Pending, and the interpreter runs the instruction again once the slot is filled. With no frame
// under way, asking evaluates at once. So no chain of dependencies deepens the C++ stack.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <optional>
#include <tuple>
#include <variant>

#include "frontend/sema/image.h"
#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/recent.h"
#include "runtime/memory/stack.h"
#include "stdlib/builtin.h"
#include "stdlib/indexes.h"
#include "stdlib/patterns.h"
#include "vm/engine.h"
#include "vm/run/hint.h"
#include "vm/run/parts.h"

namespace wcl::core {

class Suggestion;
class Explainer;
struct RunCompiler;

class Run final : public Services, public References {
 public:
  Run(const Image& image, const RunOptions& options);
  ~Run();

  // driver.cpp. Each reports its own faults, and then gives Tag::Failed.
  Value evaluate(const RunOptions& options, std::string& path_problem);
  // The list is copied to `kept`.
  Value query(std::string_view pipeline, Heap& kept);
  // Runs `question`, which may evaluate again, under the limits. Throws a `Fault` if it reaches one.
  void ask(const std::function<void()>& question);

  // inspection.cpp
  BlockInfo describe(Value block);
  // Fills in the values and keys.
  void find_secrets(Secrets& secrets);
  Value value_at(Loc loc);
  // Of a decorator in a schema. A run of the whole document has evaluated each of them.
  Value schema_argument(const Argument& given) { return argument(given, &root_->scope); }

  Reports& reports() { return reports_; }
  Budget& budget() { return budget_; }
  const std::deque<SourceFile>& data_files() const { return data_files_; }

 private:
  friend class Explainer;
  using Key = std::tuple<const void*, const void*, std::uintptr_t>;
  // What a memo is for.
  enum Purpose : std::uintptr_t {
    kArgument,
    kPartialLet,
    kJoinedTable,
    kAttribute,
    kIdIndex,
    kChosen,
    kJoin,
    kKeys,
    kUpdate,
    kCode,
    kJoinedLists,
    kBelow,
    kLastBelow,
    kMayHold,
    kMissing,
    kTotal,
    // A roster's is the sum of this, the ways of its search, and any of the rest.
    kRoster = 256,
    kWrittenOnly = 1024,
    kBeside = 2048,  // Without one generator.
    kBareName = 4096,
    kDeep = 8192,
  };
  struct GuardedShape {
    const Layout* layout;
    std::uint64_t items;
    const Shape* shape;
  };
  struct Deferred {
    Value value;
    Scope* scope;
    Loc loc;
  };
  // Takes back what was gathered when it ends.
  class Gathered {
   public:
    explicit Gathered(Run& run) : members_(run.members_), first_(run.members_.size()) {}
    Gathered(const Gathered&) = delete;
    Gathered& operator=(const Gathered&) = delete;
    ~Gathered() { members_.truncate(first_); }

    std::size_t first() const { return first_; }
    std::size_t size() const { return members_.size() - first_; }
    Member operator[](std::size_t index) const { return members_[first_ + index]; }

   private:
    Stack<Member>& members_;
    std::size_t first_;
  };

  // interpreter.cpp
  void execute();
  void interpret();
  void push_frame(Value* slot, Scope* holder, std::uint32_t item);
  void push_call(const Lambda& lambda, const Function* function, Scope* scope,
                 std::span<const Value> arguments);
  void fail_frame();
  void release(char* mark) {
    indexes_.forget_since(mark);
    heap_.rewind(mark);
  }

  // operations.cpp. Tag::Running means that a call has begun.
  Value perform(const Word* pc, std::span<const Value> operands);
  Value perform_looking(const Word* pc, std::span<const Value> operands, const View& view);
  Value call(Value function, std::span<const Value> arguments, bool may_spread, const View& view);
  Value call_builtin(const Builtin& builtin, std::span<const Value> arguments, const View& view);
  Value call_host(const HostFunction& host, std::span<const Value> arguments);
  Value make_closure(std::span<const Value> operands, Scope* scope);
  Hint& hint_at(const Word* pc) {
    return hints_[reinterpret_cast<std::uintptr_t>(pc) / sizeof(Word) % hints_.size()];
  }
  void remember_member(Hint& hint, Value object, const Name* name) const;
  Value pluck(Value items, const Name* name, const View& view);
  Value reshape(Value list, Value source);
  Value merge_into(std::span<const Value> operands, const View& view);
  Value member(Value block, std::string_view key) override;
  Value has_member(Value block, std::string_view key) override;
  const SourceFile& read_file(std::string_view path, std::optional<Encoding> assumed) override;
  Value parse_once(const SourceFile& file, std::string_view reading,
                   const std::function<Value(Heap&)>& parse) override;
  void warn(const Fault& warning) override;
  bool allows_variable(std::string_view name) const override;
  bool mentions(std::string_view name) const override { return image_.names.find(name) != nullptr; }
  unsigned jobs() const override;

  // compiler.cpp
  RunCompiler& compiler();
  const Name* intern(std::string_view text);
  Value begin_eval(std::span<const Value> operands, const View& view);
  const Lambda& wrapper_of(const Builtin& builtin, std::size_t count, Loc loc);
  Value compile_query(std::string_view pipeline);

  // slots.cpp
  Value read(Scope& scope, std::uint32_t item) {
    const Value value = scope.slots()[item];
    return value.is_ready() ? value : await({scope.slots() + item, &scope, item});
  }
  Value await(const Need& need);
  Value argument(const Argument& given, Scope* scope) {
    return given.value.is_ready() ? given.value : computed_argument(given, scope);
  }
  Value computed_argument(const Argument& given, Scope* scope);
  Value default_value(const Field& field, Scope* scope);
  Scope& place_scope(void* memory, const Body& body, Scope* up, std::uint32_t item);
  Scope& new_scope(const Body& body, Scope* up, std::uint32_t item);
  Scope& expand(const Body& macro, std::span<const Argument> arguments, Scope& up, std::uint32_t item,
                Loc loc);
  Value instantiate(Scope& scope, std::uint32_t item);
  Value new_block(const Body& body, Scope& up, std::uint32_t item, std::string_view id);
  Value block_with_id(Value id, bool is_unquoted, const View& view);
  Value rounds(Value list, const View& view);
  void count_iterations(std::uint64_t count, Loc loc);

  // reporting.cpp
  Value report(Report report, const Scope* scope, std::string_view subject = {});
  // For what several searches may each find.
  void report_once(const void* about, Report report, const Scope* scope);
  bool is_worth_a_suggestion(Code code);
  void report_fault(const Fault& fault, Loc loc, const Scope* scope);
  void report_twins(const Scope& first, const Scope& second);
  static void add_origins(const Scope* scope, std::vector<Note>& notes);
  void report_cycle(const Value* slot);
  static std::string title_of(const Scope& scope);
  static std::string title_of(const Scope& scope, std::uint32_t item);
  Loc current_loc() const;
  std::uint32_t line_of(Loc loc) const;

  // fragments.cpp
  void enrol(Fragment& fragment);
  Progress join(Merged& merged, const Name* member, Search& search);
  Progress settle(Merged& merged);
  Progress read_merge_rules(Fragment& fragment);
  void apply_macros(Merged& merged);
  void list_holders(Merged& merged);
  const Schema* schema_of(Block& block) {
    return is_open(block.scope) ? fragment_of(block).merged->schema : block.scope.body->schema();
  }

  // gather.cpp. The members go to `members_`.
  Progress gather(Scope& host, Search& search);
  Progress gather_fragments(Merged& merged, Search& search);
  bool may_supply(const Body& fragment, const Search& search);
  Progress walk(Scope& scope, Search& search, Member::How how);
  Progress visit(Scope& scope, std::uint32_t item, Search& search, Member::How how);
  Progress enter(Scope& scope, std::uint32_t item, Search& search, Member::How how);
  Value in_effect(Scope& scope, std::uint32_t item, Search& search);
  Value in_effect(Scope& scope, std::uint32_t item);
  static bool may_make(const MadeNames& made, Search& search);
  static bool hides(Search& search, const Scope& scope, std::uint32_t generator);
  static bool matches_search(const Member& member, const Search& search);
  std::uint32_t next_with_id(Scope& scope, std::string_view id, std::uint32_t after);

  // layers.cpp
  Progress find_layers(Block& block, Search& search, std::vector<Scope*>& layers);
  Value selects(Scope& layer, std::uint32_t update, Block& child, Block& parent);
  Scope& update_scope(Scope& layer, std::uint32_t update, const void* subject, Block& host);
  Progress walk_layers(Block& block, Search& search, std::size_t first);
  Progress walk_layer(Scope& layer, Search& search, std::size_t first);
  Value self(SelfPart part, Value argument, const View& view);

  // fold.cpp
  void fold(Scope& host, std::size_t first);
  std::uint32_t& position_of(const Name* name) {
    positions_.extend_to(name->number + 1);
    return positions_[name->number];
  }
  class ChildPlaces;
  void add_layer_member(const Member& member, std::size_t first, std::size_t& end, ChildPlaces& children);
  static bool may_select(const Selection& selection, const Member& member);
  void select(const Selection& selection, std::size_t first, std::size_t end,
              std::vector<std::size_t>& chosen);
  void apply_directive(const Member& directive, std::size_t first, std::size_t end);
  void settle_rivals(Scope& host);
  Member winner_of(Scope& host, std::span<const Member> rivals);
  Member winner_at_root(std::span<const Member> rivals);
  Member clash(const Member& first, const Member& second, Code code, std::string note);
  static const Member& origin_of(const Member& member) {
    const Member* origin = &member;
    while (origin->how == Member::How::Updated) origin = origin->scope->slots()[1].pointer<Member>();
    return *origin;
  }
  static Loc loc_of(const Member& member);

  // names.cpp
  Scope* outer_of(Scope& scope) {
    return scope.body->role == Role::Macro || scope.body->role == Role::AttributeMacro ? &root_->scope
                                                                                       : scope.up;
  }
  Value lookup(const Name* name, const View& view);
  Value variable_or_attribute(const Name* name, const View& view);
  Value variable_in(Scope& scope, const Name* name, const View& view, bool wants_lambda);
  Value partial_let(Scope& scope, const Name* name);
  Value block_in(Scope& scope, const Name* name, const View& view);
  Value function_named(const Name* name);
  Value require(const Name* name, const View& view);
  Value could_define(Scope& scope, const Name* name, const View& view);
  [[noreturn]] void refuse_name(const Name* name, const View& view);
  bool is_visible(const Scope& scope, std::uint32_t item, Loc from) const;

  // members.cpp
  Value value_of(Block& host, const Member& member) {
    return member.how <= Member::How::Set && !reads_ ? read(*member.scope, member.item)
                                                     : decided_value(host, member);
  }
  Value decided_value(Block& host, const Member& member);
  Value attribute(Block& block, const Name* name, Search search);
  Value defaulted_field(Block& block, const Name* name, const View* view);
  Value default_of(Block& block, const Name* name, const View* view);
  Value own_member(Block& block, std::string_view text);
  Value variant_of(Block& block, const View* view);
  Value member_of(Value object, const Name* name, std::string_view text, const View& view);
  Value block_member(Block& block, const Name* name, std::string_view text, const View& view);
  Value kind_member(Value kind, const Name* name, std::string_view text, const View& view);
  Value index_of(Value object, Value index, const View& view);
  static std::string nearest_member(Value object, std::string_view text);
  [[noreturn]] void refuse_member(Value object, std::string_view text);

  // rosters.cpp. A `Roster` comes as Tag::Internal.
  Value roster(Scope& host, const Name* kind, unsigned ways, const View* view);
  Value new_roster(Scope& host, Search search, std::optional<Key> key, bool is_kept);
  bool split_roster(Scope& host, const Name* kind, unsigned ways, const View& view,
                    std::vector<Value>& parts);
  bool may_hide_from(const View& view, const Name* name, unsigned ways) const;
  Value kind_in(Scope& host, const Name* kind, const View& view);
  static std::span<Value> room_for_group(std::size_t count, Heap& heap);
  Value group(std::span<const Value> blocks, bool is_looped, Heap& heap);
  Value grouped(Value kind, const View& view);
  void blocks_with_id(Value roster, std::string_view id, const Name* kind, std::vector<Value>& found);
  Progress written_with_id(Scope& host, std::string_view id, const Name* kind, const View* view,
                           bool is_written_only, std::vector<Value>& found);
  Progress any_with_id(Scope& host, std::string_view id, const Name* kind, const View& view,
                       std::vector<Value>& found);

  // overruling.cpp
  static bool may_be_overruled(const Member& child, bool counts_removals);
  Value final_child(const Member& child, bool counts_removals, const View* view);

  // everywhere.cpp
  bool may_hold(const Body& body, const Name* kind);
  bool macro_may_hold(const Body* macro, const Name* kind);
  bool may_lead_to(const Body& body, std::uint32_t item, const Name* kind);
  Progress collect_below(Scope& scope, Search& search, Vector<Value>& found);
  Value roster_below(Scope& scope, Search search, std::optional<Key> key, bool is_kept);
  Value everywhere(const Name* kind, unsigned ways, bool is_written_only, const View* view);
  Progress anywhere_with_id(std::string_view id, const Name* kind, unsigned ways, const View& view,
                            std::vector<Value>& found);

  // references.cpp
  Value reference(Value id, const Name* kind, const View& view);
  Progress search_reference(std::string_view id, const Name* kind, const View& view,
                            std::vector<Value>& found);
  Progress in_own_generator(Scope& scope, std::uint32_t site, std::string_view id, const Name* kind,
                            const View& view, std::vector<Value>& found);
  Value only_block(std::span<const Value> found, std::string_view id);
  bool exists(std::string_view kind, std::string_view id);

  // selectors.cpp
  Value select(const Selector& selector, std::span<const Value> ids, const View& view);
  template <typename Make>
  Value derived_list(Value from, const void* with, Purpose purpose, bool may_keep, Make make);
  Value select_kind(const Selector::Part& part, Value id, const View& view);
  Value select_below(Value blocks, const Selector::Part& part, Value id, bool is_last, const View& view);
  Progress find_tables(std::string_view name, const View& view, std::vector<Value>& found);
  Value select_table(std::string_view name, const View& view);
  Progress tables_in(Scope& host, const Name* name, const View& view, std::vector<Value>& found);

  // tables.cpp
  class TableDraft;
  Value table_from_literal(const TableLiteral& literal, Value cells, const Table* like, const View& view);
  Value table_from_rows(const Schema* schema, Scope* scope, Value rows, const View& view);
  void convert_column(TableDraft& draft, std::uint32_t column, const Table& table, std::uint32_t from,
                      const View& view);
  Value conform(TableDraft& draft, const View& view);
  Progress read_arguments(const Schema& schema, Scope* scope);
  Value concatenate(std::span<const Value> tables);
  bool check_across_parts(std::span<const Value> tables, const Gathered& parts);
  Value joined_table(Block& host, const Name* name);
  Value with_sensitive_columns(Value rows, std::span<const Value> parts);
  Value rows_before(Scope& update, std::uint32_t item);
  Value inject_rows(Value rows, const TableLiteral& literal, Value cells, const View& view);
  void report_row(const Table& table, std::uint32_t row, const Fault& fault, const View& view);

  // bodies.cpp
  const Shape* guarded_shape(Scope& scope);
  Progress seal(Block& block, bool finishes);
  Value keys_of(Block& block, const View& view);
  void add_defaults(Block& block, const Schema& schema, std::size_t first);
  Progress build_body(Block& block, const Schema* schema, std::size_t first);
  Value output_of(Block& block, const Member& member, const Schema* schema);
  Value as_output(Value value, const Member& member, const Schema* schema) {
    const bool is_plain =
        !member.is_sensitive && (!schema || (value.tag() < Tag::Symbol && image_.sensitive_names.empty()));
    return is_plain ? value.without(Value::kSensitive) : as_field(value, member, schema);
  }
  Value as_field(Value value, const Member& member, const Schema* schema);
  Value with_secrets(Value value, const Type& type);
  static bool is_marked_sensitive(Block& block);
  bool has_sensitive_field(Block& block, const Name* name);
  const Shape* shape_of(std::span<const std::string_view> keys);
  Value open(Value value);
  Value open(Value value, std::uint32_t depth, HashSet<std::pair<std::uint64_t, std::uint32_t>>& seen);

  // driver.cpp
  template <typename Work>
  Value guarded(Work work);
  void bind_variables(std::span<const Variable> variables);
  void check_variable_is_read(const Name* name);
  void finish(Block& block);
  void finish_item(Scope& scope, std::uint32_t item);
  void finish_scope(Scope& scope);
  void finish_members(Block& block, const Schema* schema, std::size_t first);
  bool finish_plain(Block& block);
  void finish_value(Value value);
  void open_deferred();
  Value selected_member(Block& block, const Name* name, const View& view);
  Value follow(std::span<const PathStep> path, std::string& problem);

  // checks.cpp
  void check_default(const Field& field);
  void check_declarations(bool checks_all);
  void check_variables(Scope& scope);
  void check_decorators(Decorators decorators, Scope* scope, Loc loc, std::string_view subject);
  void check_fragments(Merged& merged, std::size_t first);
  void warn_deprecated(const Decorator& decorator, Scope* arguments, Scope* scope, Decorators own, Loc loc,
                       std::string_view subject);
  void check_attribute(Block& block, const Member& member, Value value, const Schema* schema);
  void check_own_rules(const Member& member, Value value);
  void check_table(const Member& member, Value table);
  void check_index(const Decorator& index, Scope* scope, Value table);

  // schemas.cpp
  std::string shown(Value value, const Field& field) const;
  std::optional<Fault> violation(Value value, const Field& field, Scope* scope);
  std::optional<Fault> broken_rule(Value value, const Rule& rule, const Field& field, Scope* scope);
  bool is_instance(Value value, const Name& schema) override;
  bool map_satisfies(Value map, const Schema& base);
  Value report_missing(Block& block, const Field& field);
  void check_id(Block& block, Decorators decorators);
  void check_schema(Block& block, const Schema& schema, std::size_t first);
  void check_placement(Block& block, const Schema* schema, std::size_t first);
  std::string placement_kind(Block& block, const Member& member);
  void check_child_counts(Block& block, const Decorator& rule, std::size_t first);
  std::vector<std::string_view> names_in(const Decorator& decorator, Scope* scope);

  // reflection.cpp
  Value reflect(std::string_view builtin, std::span<const Value> arguments) override;
  Value target_of(Value object, const Name* name, const View& view);
  Progress decorators_of(Value target, std::vector<Placed>& found);
  Value decorator_argument(const Placed& placed, std::string_view parameter);
  Value decorated(Value target, std::string_view decorator, std::optional<std::string_view> parameter);
  Value decorator_names(Value target);
  const Schema& schema_named(Value target);
  Value type_fields(const Schema& schema);
  Value signature_of(Value function);
  Value source_of(Value target);

  // inspection.cpp
  Position position_of(const SourceFile& file, Loc loc);

  const Image& image_;
  std::shared_ptr<const std::vector<HostFunction>> hosts_;
  Budget budget_;
  Heap heap_;    // Rewound when a computation leaves nothing in it.
  Heap stable_;  // Scopes, bodies and memos.
  Patterns patterns_;
  Indexes indexes_;
  Context context_;
  Reports reports_;
  std::unique_ptr<RunCompiler> compiler_;
  Block* root_ = nullptr;
  std::uint64_t iterations_ = 0;
  std::uint32_t stamp_ = 0;
  bool has_placement_rules_ = false;
  bool marks_sensitive_ = false;   // A member keeps the flag, for a query from outside.
  const Value* answer_ = nullptr;  // The slot of such a query.
  Loc working_at_ = Loc::None;

  Stack<Frame> frames_;
  Stack<Value> registers_;
  Stack<Need> needs_;
  Stack<Value> operands_;
  Stack<Member> members_;
  Vector<std::pair<std::uint32_t, Member>> rivals_;
  Stack<std::uint32_t> positions_;  // For each name: a place in `members_`, which may be stale.

  Stack<std::string_view> keys_;
  Vector<Deferred> deferred_;  // Attributes that hold blocks.
  HashMap<Key, Value> memos_;
  HashMap<std::size_t, Merged*> merged_;  // By the hash of parent, kind and ID, or the next that is free.
  HashMap<const Name*, Value> externals_;
  HashSet<std::pair<const void*, Code>> reported_;
  std::deque<SourceFile> data_files_;
  HashMap<std::pair<std::string_view, std::optional<Encoding>>, const SourceFile*> decoded_;
  std::map<std::pair<const SourceFile*, std::string>, std::variant<Value, Fault>> parsed_;
  std::array<Hint, 256> hints_{};
  Recent<const GuardedShape, 32> guarded_shapes_;
  Recent<const Shape, 64> shapes_;
  struct {
    const SourceFile* file;
    std::size_t offset;
    std::uint32_t line;
  } last_line_{};
  const Name* last_key_ = nullptr;
  std::string unfit_because_;  // Why the latest map did not satisfy a schema.
  // While a map is checked: why each map in it does not satisfy a schema, or nothing if it does.
  HashMap<std::tuple<std::uint64_t, std::uint32_t, const Schema*>, std::string> verdicts_;
  std::uint32_t maps_in_check_ = 0;
  // If set, gets each source that a search reads a value from. An external variable has no scope.
  Vector<Member>* reads_ = nullptr;
};

}  // namespace wcl::core
