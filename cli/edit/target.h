// A match of a PATH as something to edit: the text that goes with it, and the text that an edit could
// disturb.
#pragma once

#include <optional>

#include "frontend/sema/index/path_finder.h"

namespace wcl::cli {

using sema::FilePlace, sema::Match, sema::Surroundings;

// An item of a block with those next to it, which alone could be misread after a change to it.
struct Neighbourhood {
  core::TextRange range;
  bool closes_block;  // It ends with the block's brace.
};

struct Target {
  // `tree` holds the top-level item that the match stands in.
  Target(Match found, const core::OutlineTree& tree);

  Match match;                              // Its parts also have the comma that goes with it.
  std::optional<Neighbourhood> neighbours;  // None outside all blocks.
};

}  // namespace wcl::cli
