// The binder: what a bare name means at a place in the linked program, by the rules of scoping.h.
//
// It answers with a slot only if that is the answer in every run. Wherever a branch, a generator, a fragment,
// a macro or a default could change it, the answer is `Uncertain`, and the VM searches.
#pragma once

#include <array>
#include <cassert>

#include "frontend/sema/image.h"
#include "frontend/sema/scoping.h"

namespace wcl::core {

// A body, with those around it. It becomes a `Scope` in a run.
struct Place {
  const Body* body;
  const Place* up = nullptr;     // Null for the root and for a macro.
  std::uint32_t item = kNone;    // In `up`.
  std::uint8_t* used = nullptr;  // For each item, if anything is to be told of its use.
  unsigned changes = 0;          // The traits of the attributes here that something else may override.
  bool in_macro = false;
  bool has_self = false;
  bool allows_shadowing = false;
  bool allows_unused = false;
};

// The item of a body whose expression is being read.
struct Site {
  const Place* place = nullptr;
  std::uint32_t item = kNone;
  Viewpoint view{};  // How `place` is reached from the scope that the code runs in.
};

struct Resolution {
  enum class Kind : std::uint8_t {
    Nothing,    // No variable or attribute, unless an external one.
    Uncertain,  // Only the run can tell.
    Slot,
  };

  Kind kind = Kind::Nothing;
  bool may_be_lambda = false;  // Some candidate is a `let` that is written as one.
  std::uint32_t item = kNone;
  std::uint32_t hops = 0;
  const Place* place = nullptr;

  const Item& target() const {
    assert(place && item < place->body->layout->size());
    return place->body->layout->items[item];
  }
};

// All that decides what names mean in one item of a body. Sites for which it is the same get the same
// answers, but for the name of their own item.
struct Surroundings {
  struct Level {
    const Layout* layout;
    const Header* header;
    std::uint32_t item;  // kNone if the body has no branches, so that all its items see the same.
    unsigned changes;
    Role role;
  };
  std::array<Level, 4> levels;  // From the site's own body outward, without the root.
  std::uint32_t depth = 0;      // 0 if they are like no others.
  const SourceFile* file = nullptr;
};

// One thread uses a binder. The image and all places must outlive it.
class Binder {
 public:
  Binder(const Image& image, const Place& root) : image_(image), root_(root) {}

  // `loc` tells whose private `let`s count. Each candidate is marked as used, if `marks`.
  Resolution resolve(const Name* name, const Site& site, Loc loc, bool marks = true);
  // The nearest `let` that is written as a lambda.
  Resolution resolve_lambda(const Name* name, const Site& site, Loc loc);

  // Between these two, the answers for that site are kept for later sites with the same surroundings.
  void enter(const Site& site, Loc loc);
  void leave() { entered_ = {}; }

  Surroundings surroundings_of(const Site& site, Loc loc) const;
  // Whether the site would get the answers that one with those surroundings got, and mark nothing more as
  // used.
  bool has_surroundings(const Site& site, Loc loc, const Surroundings& known) const;

 private:
  class Chain;
  // A variable of the root, as it was last found from a file.
  struct Remembered {
    const Name* name;
    const SourceFile* file;
    Resolution found;
  };
  // What a name meant under the surroundings of that epoch.
  struct Answered {
    const Name* name;
    std::uint32_t epoch;
    Resolution found;
  };

  const Image& image_;
  const Place& root_;
  const SourceFile* file_ = nullptr;
  std::array<Remembered, 32> at_root_{};
  Site entered_;
  Surroundings surroundings_;
  std::uint32_t epoch_ = 0;  // Counts the changes of `surroundings_`.
  std::array<Answered, 32> answered_{};
};

}  // namespace wcl::core
