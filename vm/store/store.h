// What lasts as long as a run: the root block, the external variables, and the heap of scopes and caches.
// A value in a slot, a cache or that heap never points into scratch memory that may still be taken back.
#pragma once

#include <cassert>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/run_options.h"
#include "vm/store/scratch.h"
#include "vm/store/territory.h"

namespace wcl::core {

class Store {
 public:
  Store(const Image& image, Budget& budget, const Territory& territory,
        std::shared_ptr<const std::vector<HostFunction>> host_functions)
      : image_(image),
        territory_(territory),
        heap_(budget),
        host_functions_(std::move(host_functions)),
        externals_(&budget) {}

  // A helper's store has a heap of its own, and takes all else from the lead's.
  void follow(const Store& lead) {
    lead_ = &lead;
    root_ = lead.root_;
  }
  const Territory& territory() const { return territory_; }

  // Nothing in it is freed before the run ends. Build only on published values here.
  Heap& heap() { return heap_; }
  // These give a value that equals `value`, which may point into scratch memory, and lasts as long as the
  // run. The first keeps all of that memory.
  [[nodiscard]] static Value publish(Value value, Heap& scratch) {
    if (!is_lasting(value)) scratch.pin();
    return value;
  }
  // The second takes a value that needs no unpublished memory from before the mark. If the value is small for
  // what has been allocated since, it is copied here, and that memory can still be released. `is_nested` says
  // that memory from before the mark may yet be freed, which a pin would prevent.
  [[nodiscard]] Value publish(Value value, Scratch& scratch, Scratch::Mark since, bool is_nested) {
    if (is_lasting(value)) return value;
    const std::optional<Value> copy = scratch.evacuate(value, since, heap_, is_nested);
    return copy ? *copy : publish(value, scratch.heap());
  }
  // Whether the elements of the list lie in `heap()`. Then their address can be the key of a cache.
  bool holds(Value list) const {
    return heap_.allocated_since(nullptr, list.pointer<Value>()) || (lead_ != this && lead_->holds(list));
  }

  bool has_root() const { return root_ != nullptr; }
  Block& root() const {
    assert(has_root());
    return *root_;
  }
  Scope& root_scope() const { return root().scope; }
  void set_root(Block& root) { root_ = &root; }
  // The scope in which a search for a name goes on. A macro sees nothing of its caller.
  Scope* outer_of(const Scope& scope) const {
    return scope.body->role == Role::Macro || scope.body->role == Role::AttributeMacro ? &root_scope()
                                                                                       : scope.up;
  }

  const HashMap<const Name*, Value>& externals() const { return lead_->externals_; }
  Value define_external(const Name* name, const Variable& variable) {
    const Value value = variable.make(heap_);
    return externals_[name] = value;
  }
  const HostFunction& host_function(std::uint32_t number) const { return (*host_functions_)[number]; }

  // The program's names, and those that only this run has met.
  Interner& names() {
    territory_.require_lead();
    if (!names_) names_ = std::make_unique<Interner>(heap_.budget(), &image_.names);
    return *names_;
  }
  const Name* intern(std::string_view text) {
    const Name* known = image_.names.find(text);
    if (!known && lead_->names_) known = lead_->names_->find(text);
    return known ? known : names().intern(text);
  }

  // Whether a member that is read keeps its `Value::kSensitive` flag. It does once the finished document is
  // queried from outside, since the answer may be printed.
  bool marks_sensitive() const { return marks_sensitive_; }
  void start_marking_sensitive() { marks_sensitive_ = true; }

 private:
  // A result of Tag::Internal is a scope, or the rounds of a loop.
  static bool is_lasting(Value value) { return Scratch::is_independent(value) || value.is(Tag::Internal); }

  const Image& image_;
  const Territory& territory_;
  const Store* lead_ = this;
  Heap heap_;
  Block* root_ = nullptr;
  bool marks_sensitive_ = false;
  std::shared_ptr<const std::vector<HostFunction>> host_functions_;
  HashMap<const Name*, Value> externals_;
  std::unique_ptr<Interner> names_;
};

}  // namespace wcl::core
