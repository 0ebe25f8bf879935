// What the editor said in `initialize` that it can do. The server sends nothing beyond that.
#pragma once

#include <cstdint>
#include <vector>

#include "cli/lsp/protocol/text.h"

namespace wcl::lsp {

// The kinds of symbol or of completion that an editor knows, by the protocol's numbers.
class KnownKinds {
 public:
  KnownKinds() = default;
  explicit KnownKinds(const Value& value_set);

  // `otherwise` must be one of the protocol's first eighteen kinds, which every editor knows.
  int choose(int wanted, int otherwise) const;

 private:
  std::vector<int> listed_;
};

struct Client {
  Client() = default;
  // A capability that is absent, or has another type than the protocol's, is taken as not offered.
  explicit Client(const Value& capabilities);

  Unit unit = Unit::Utf16;
  bool reads_markdown_in_hover = false;
  bool reads_markdown_in_completion = false;
  bool reads_markdown_in_signatures = false;
  bool nests_symbols = false;
  bool prepares_rename = false;
  bool takes_action_literals = false;
  bool knows_preferred_actions = false;
  bool applies_edits = false;
  bool shows_related_places = false;
  bool shows_diagnostic_tags = false;
  bool watches_files = false;
  bool watches_relative_patterns = false;
  KnownKinds symbol_kinds;
  KnownKinds completion_kinds;
};

}  // namespace wcl::lsp
