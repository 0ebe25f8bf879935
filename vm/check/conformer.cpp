#include "vm/check/conformer.h"

#include <algorithm>
#include <cassert>
#include <tuple>

#include "ir/compute.h"
#include "runtime/fault/suggest.h"
#include "runtime/memory/stack.h"
#include "vm/check/field_checker.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostFaults = 1000;

template <typename Visit>
void for_each_ref(const Type& type, const Visit& visit) {
  if (type.schema) visit(type.schema);
  for (const Type& argument : type.arguments) for_each_ref(argument, visit);
}

// Whether the type is for containers like this value, whatever they hold.
bool has_form_of(Value value, const Type& type) {
  switch (type.kind) {
    case Type::Kind::List: return value.is_sequence() && !value.is(Tag::Set);
    case Type::Kind::Set: return value.is_sequence();
    case Type::Kind::Map:
    case Type::Kind::Ref: return value.is_map();
    default: return false;
  }
}

bool is_identical(Value one, Value other) {
  return one.tag() == other.tag() && one.bits() == other.bits() && one.size() == other.size();
}

}  // namespace

// One check of one value. Each of its methods gives the part with its defaults, which is the part itself if
// there were none to fill in.
class Conformer::Walk {
 public:
  Walk(Conformer& owner, std::vector<PathFault>& faults)
      : owner_(owner),
        heap_(owner.heap_),
        root_(&owner.store_.root_scope()),
        faults_(faults),
        path_(&heap_.budget()),
        passed_(&heap_.budget()) {}

  Progress progress() const { return progress_; }

  Value check_map(Value map, const Schema& base) {
    if (faults_.size() >= kMostFaults) return map;
    // A default may ask for a map that has that default again.
    if (path_.size() > kMaxNesting) fail(Code::E005, "a value nests more than {} levels deep", kMaxNesting);
    // Values share their parts, as aliases in YAML do, so a map that holds others is walked only once.
    const std::tuple key(map.bits(), map.size(), &base);
    const bool is_nested = map.depth() > 1 && !path_.empty();
    if (const auto known = is_nested ? passed_.find(key) : passed_.end(); known != passed_.end())
      return known->second;
    const std::size_t faults_before = faults_.size();
    const Value result = check_fields(map, variant_for(Fields(map), base), base);
    if (is_nested && faults_.size() == faults_before) passed_[key] = result;
    return result;
  }

 private:
  struct Turn {
    std::string_view key;
    std::uint32_t index = kNone;  // If set, this turn is into a list.
  };

  std::vector<PathStep> path() const {
    std::vector<PathStep> steps;
    for (const Turn& turn : path_)
      steps.push_back(turn.index == kNone ? PathStep{std::string(turn.key)} : PathStep{{}, turn.index});
    return steps;
  }

  // `describe` gets the spelling of the current path, and gives the fault.
  template <typename Describe>
  [[gnu::noinline]] void add_fault(Loc field, const Describe& describe) {
    if (faults_.size() >= kMostFaults) return;
    std::vector<PathStep> steps = path();
    if (std::optional<Fault> fault = describe(spell_path(steps)))
      faults_.push_back({std::move(*fault), std::move(steps), field});
  }

  Value check_fields(Value map, const Schema& schema, const Schema& base) {
    const Fields given(map);
    heap_.tick(given.size() + schema.fields.size() + base.variants.size());
    MapBuilder result(heap_, std::max<std::size_t>(given.size(), schema.fields.size()));
    const auto put = [&](const Field& field, Value value) {
      const Value checked = check_field(value, field);
      result.set(field.name->text, field.is_sensitive ? checked.with(Value::kSensitive) : checked);
    };
    for (std::uint32_t i = 0; i < given.size(); ++i) {
      path_.push_back({given.key(i)});
      if (const Field* field = schema.find(given.key(i))) {
        put(*field, given.value(i));
      } else {
        if (!schema.is_open) refuse_key(given.key(i), schema, base);
        result.set(given.key(i), given.value(i));
      }
      path_.pop_back();
    }
    for (const Field& field : schema.fields) {
      if (!given.find(field.name->text).is(Tag::Empty)) continue;
      path_.push_back({field.name->text});
      if (field.default_value) {
        const Step<Value> fallback = owner_.arguments_.default_value(field, root_);
        progress_ |= fallback;
        if (fallback.is_ready()) put(field, *fallback);
      } else if (!field.is_optional && !field.is_id) {
        add_fault(field.loc, [](const std::string& at) {
          return Fault{Code::E070, fmt::format("the required field `{}` is missing", at)};
        });
      }
      path_.pop_back();
    }
    return result.finish();
  }

  void refuse_key(std::string_view key, const Schema& schema, const Schema& base) {
    add_fault(Loc::None, [&](const std::string& at) {
      Suggestion suggestion(key);
      for (const Field& field : schema.fields) suggestion.consider(field.name->text);
      return Fault{
          Code::E072, fmt::format("the schema `{}` has no field for `{}`", base.name->text, at),
          suggestion.note().empty() ? "add the field, or mark the schema `@open`" : suggestion.note()};
    });
  }

  Value check_field(Value value, const Field& field) {
    if (value.is(Tag::Null) && field.is_optional) return value;
    const std::size_t faults_before = faults_.size();
    const Value result = check_type(value, field.type, field);
    const auto broken_rule = [&](std::string_view at) {
      return owner_.fields_.broken_rule(value, field, root_, {at, true});
    };
    if (faults_.size() == faults_before && broken_rule(field.name->text)) add_fault(field.loc, broken_rule);
    return result;
  }

  bool fits(Value value, const Type& type) {
    return owner_.fields_.fits(value, type, {.searches_document = true});
  }

  void refuse_type(Value value, const Type& type, const Field& field) {
    add_fault(field.loc, [&](const std::string& at) {
      return owner_.fields_.wrong_type(value, type, field, {at, true});
    });
  }

  Value check_type(Value value, const Type& type, const Field& field) {
    if (plainly_matches(value, type) || (!mentions_ref(type) && fits(value, type))) return value;
    if (type.kind == Type::Kind::Union) return check_union(value, type, field);
    const Schema* schema = type.schema ? owner_.image_.declared(type.schema).schema : nullptr;
    if (schema && value.is_map()) return check_map(value, *schema);
    if (!type.arguments.empty() && has_form_of(value, type))
      return value.is_map() ? check_entries(value, type, field) : check_elements(value, type, field);
    if (!fits(value, type)) refuse_type(value, type, field);
    return value;
  }

  // The first member that takes the value gives it its defaults. If none does, and only one is for values of
  // its form, the faults are looked for inside the value.
  Value check_union(Value value, const Type& type, const Field& field) {
    const auto has_form = [&](const Type& member) { return has_form_of(value, member); };
    auto chosen =
        std::ranges::find_if(type.arguments, [&](const Type& member) { return fits(value, member); });
    if (chosen == type.arguments.end() && std::ranges::count_if(type.arguments, has_form) == 1)
      chosen = std::ranges::find_if(type.arguments, has_form);
    if (chosen != type.arguments.end()) return check_type(value, *chosen, field);
    refuse_type(value, type, field);
    return value;
  }

  Value check_elements(Value list, const Type& type, const Field& field) {
    const std::span<Value> items = heap_.copy(elements_of(heap_, list));
    heap_.tick(items.size());
    bool has_changed = false;
    for (std::uint32_t i = 0; i < items.size() && faults_.size() < kMostFaults; ++i) {
      path_.push_back({.key = {}, .index = i});
      const Value checked = check_type(items[i], type.arguments[0], field);
      has_changed |= !is_identical(std::exchange(items[i], checked), checked);
      path_.pop_back();
    }
    const Type any;
    if (type.kind == Type::Kind::Set && !fits(list, {Type::Kind::Set, {&any, 1}}))
      add_fault(field.loc, [](const std::string& at) {
        return Fault{Code::E071, fmt::format("`{}` must be a set, but has an element twice", at)};
      });
    return has_changed ? wrap_list(items) : list;
  }

  Value check_entries(Value map, const Type& type, const Field& field) {
    const Fields given(map);
    MapBuilder result(heap_, given.size());
    for (std::uint32_t i = 0; i < given.size(); ++i) {
      path_.push_back({given.key(i)});
      result.set(given.key(i), check_type(given.value(i), type.arguments.back(), field));
      path_.pop_back();
    }
    return result.finish();
  }

  Conformer& owner_;
  Heap& heap_;
  Scope* root_;
  std::vector<PathFault>& faults_;
  Progress progress_ = Progress::Ready;
  Stack<Turn> path_;
  HashMap<std::tuple<std::uint64_t, std::uint32_t, const Schema*>, Value> passed_;
};

const Schema* Conformer::schema_named(std::string_view name) const {
  const Name* known = image_.names.find(name);
  return known ? image_.declared(known).schema : nullptr;
}

// Checking a rule cannot wait for a slot, so all that the rules need is asked for first.
Progress Conformer::read_rules(const Schema& root) {
  if (prepared_.contains(&root)) return Progress::Ready;
  Progress progress = Progress::Ready;
  std::vector<const Schema*> reached{&root};
  HashSet<const Schema*> seen(&heap_.budget());
  while (!reached.empty()) {
    const Schema* schema = reached.back();
    reached.pop_back();
    if (!schema || !seen.insert(schema).second) continue;
    heap_.tick(schema->fields.size());
    for (const Schema& variant : schema->variants) reached.push_back(&variant);
    for (const Field& field : schema->fields) {
      for_each_ref(field.type, [&](const Name* name) { reached.push_back(image_.declared(name).schema); });
      for (const Rule& rule : field.rules) {
        progress |= arguments_.value(*rule.bound, &store_.root_scope());
        if (rule.message) progress |= arguments_.value(*rule.message, &store_.root_scope());
      }
    }
  }
  if (progress == Progress::Ready) prepared_.insert(&root);
  return progress;
}

Step<Value> Conformer::conform(Value value, const Schema& schema, std::vector<PathFault>& faults) {
  assert(faults.empty());
  if (!value.is_map() && !value.is(Tag::Block)) {
    faults.push_back({{Code::E071, fmt::format("the schema `{}` takes a map, not {}", schema.name->text,
                                               with_article(value))},
                      {}});
    return value;
  }
  if (const Progress progress = read_rules(schema); progress != Progress::Ready) return progress;
  Walk walk(*this, faults);
  const Value result = walk.check_map(value, schema);
  const Progress progress = std::max(walk.progress(), fields_.take_search_progress());
  return progress == Progress::Ready ? Step<Value>(result) : progress;
}

}  // namespace wcl::core
