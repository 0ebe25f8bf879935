// Reads and parses the entry file and all that it imports.
#pragma once

#include <deque>
#include <list>
#include <vector>

#include "frontend/sema/image.h"
#include "frontend/syntax/parsed.h"

namespace wcl::core {

// What the files hold, in document order. Its syntax lives until the program is lowered.
struct Loaded {
  std::list<Arena> syntax;
  std::deque<Workspace> workspaces;  // One for each thread so far.
  std::list<ParsedFile> storage;
  std::vector<const ParsedFile*> parsed;
  std::vector<std::span<DraftItem>> items;

  // Makes sure of that many workspaces.
  void provide(Image& image, unsigned workers);
};

// Faults of the files go to the image's reports; only a limit throws.
void load(Image& image, const Entry& entry, Loaded& loaded);

}  // namespace wcl::core
