// Has the editor watch the disk: every `.wcl` file in the workspace, and all else that an evaluation read.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "cli/lsp/project/reads.h"
#include "cli/lsp/project/workspace.h"
#include "cli/lsp/protocol/client.h"

namespace wcl::lsp {

class Watchers {
 public:
  // Sends a request to the editor.
  using Ask = std::function<void(std::string_view method, const Data& params)>;

  Watchers(const Workspace& workspace, const Client& client, Ask ask)
      : workspace_(workspace), client_(client), ask_(std::move(ask)) {}

  // Neither does anything if the editor cannot watch.
  void watch_sources();
  // Replaces what the last call asked for.
  void watch(const Reads& reads);

 private:
  // Each is a folder, and a glob for the names in it.
  using Patterns = std::set<std::pair<std::string, std::string>>;

  Patterns patterns_for(const Reads& reads) const;
  void register_watchers(const std::string& id, Data::List watchers);

  const Workspace& workspace_;
  const Client& client_;
  Ask ask_;
  Patterns watched_;
  unsigned registration_count_ = 0;
};

}  // namespace wcl::lsp
