// Why a PATH cannot be edited in a file, and where to edit instead.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "cli/edit/target.h"
#include "cli/evaluator.h"

namespace wcl::cli {

// How far a path leads through the evaluated document.
struct Trace {
  bool has_errors = false;
  std::optional<Failure> absence{};  // If the path does not exist.
  std::optional<Block> block{};      // The innermost on the way, but for the root.

  bool leads_through(FilePlace kind) const;
};

Trace trace_path(const Document& document, std::span<const core::PathStep> path);

// The first few.
std::string spell_places(std::span<const Match> matches);

// None of the matches is plainly written in `entry`. The suggestion serves if the document has errors.
Failure refuse_unwritten(const std::string& path, std::span<const Match> matches, const Trace& trace,
                         const core::SourceFile& entry, const std::string& suggestion);

}  // namespace wcl::cli
