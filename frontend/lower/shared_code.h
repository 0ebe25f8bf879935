// Lets expressions of one shape share their code. Two expressions have one shape if they differ only in their
// literals and their places. The second one that is met is compiled with a hole for each literal that
// differs. It and each later one then get a site, which holds only their own literals and places.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "frontend/lower/lowering.h"

namespace wcl::core {

class SharedCode {
 public:
  struct Shape {
    std::vector<std::uint64_t> structure;
    std::vector<Value> literals;  // Of the first expression.
    std::uint64_t holes = 0;      // A bit for each literal.
    Value code{Tag::Empty};       // A thunk or a constant, once it is compiled.
    SiteDependence dependence;
    Surroundings surroundings;         // Of a site that has the answers which the code depends on.
    std::vector<std::uint8_t> places;  // Which of an expression's places its site holds.
  };

  // The sites are put in `arena`.
  SharedCode(Arena& arena, Binder& binder) : arena_(arena), binder_(binder) {}

  void clear();
  // Null if the expression is the first of its shape, or its code cannot be shared. Otherwise the next four
  // are about this expression.
  Shape* find(Node node, const Site& site, Loc loc);
  // The expression that `find` has just given null for has folded to a constant. If it was the first of its
  // shape, the others are compiled apart too, which spares each run their work.
  void note_constant() {
    if (newest_) newest_->dependence.is_tied_to_its_site = true;
  }
  // Its code, or Tag::Empty if the shape's code does not fit it.
  Value instantiate(Shape& shape, const Site& site, Loc loc);
  // Makes the shape ready to be compiled anew, with holes for all literals that have differed so far.
  void generalize(Shape& shape);
  // The expression with those holes.
  Node with_holes(const Shape& shape, Node node, ir::Builder& builder);
  // Takes what that was compiled to as the shape's code, and gives the expression's own.
  Value adopt(Shape& shape, Value code, Loc loc);

 private:
  static constexpr std::size_t kMostNodes = 64;
  static constexpr std::size_t kBuckets = 512;

  // False if the expression is too large, or of a kind that is never shared.
  bool flatten(Node node);
  bool flatten_compound(Node node);
  Node copy_with_holes(const Shape& shape, Node node, ir::Builder& builder, std::uint32_t& literal);
  Value make_site(const Shape& shape, Loc loc);
  std::uint64_t differing_literals(const Shape& shape) const;

  Arena& arena_;
  Binder& binder_;
  std::vector<std::unique_ptr<Shape>> shapes_;  // Those past `used_` are only kept for their memory.
  std::size_t used_ = 0;
  std::vector<Shape*> buckets_;  // Empty until the first expression that could be shared.
  Shape* newest_ = nullptr;      // If the latest expression was the first of its shape.
  std::uint32_t misses_ = 0;     // In a row.

  // The expression in hand. Only the first `..._count_` of each are set.
  std::array<std::uint64_t, kMostNodes + 1> structure_;
  std::array<Value, kMostNodes> literals_;
  std::array<Loc, kMostNodes + 1> places_;
  std::size_t structure_count_ = 0;
  std::size_t literal_count_ = 0;
  std::size_t place_count_ = 0;
  std::uint64_t keys_ = 0;  // A bit for each literal that is a map's key, and so can be no hole.
};

}  // namespace wcl::core
