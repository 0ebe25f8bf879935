// A request about one document, and the features that answer such requests.
#pragma once

#include "cli/lsp/project/checks.h"

namespace wcl::lsp {

// Thrown by a feature that needs an evaluation which is still running. It is asked again later.
struct NotYet {};

class Request {
 public:
  // Throws a `Refusal` if the document is neither open nor on the disk.
  Request(Workspace& workspace, Checks& checks, const Client& client, const Value& params, bool may_wait);

  const Text& text() const { return *text_; }
  const Index& file();
  std::uint32_t offset() const { return text_->offset_of(read_position(params["position"])); }
  // A binder for the document that has this entry file. If `instead` is given, it replaces the index of the
  // request's own file.
  TextBinder binder_for(const std::string& entry, const std::shared_ptr<const Index>& instead = nullptr);
  std::string first_entry() const { return workspace.entries_of(text_->path()).front(); }
  Data location(const Text& text, TextRange range) const;
  // Throws `NotYet`, so that the request is tried again when an evaluation ends. It returns instead if the
  // answer cannot wait, because the text is about to change.
  void wait() const;

  Workspace& workspace;
  Checks& checks;
  const Client& client;
  const Value params;

 private:
  std::shared_ptr<const Text> text_;
  std::shared_ptr<const Index> file_;
  bool may_wait_;
};

// Each gives the result of the method of its name.
Data hover(Request& request);
Data definition(Request& request);
Data references(Request& request);
Data prepare_rename(Request& request);
Data rename(Request& request);
Data completion(Request& request);
Data signature_help(Request& request);
Data semantic_tokens(Request& request);
Data document_symbols(Request& request);
Data folding_ranges(Request& request);
Data formatting(Request& request);
Data code_actions(Request& request);

// For an editor that takes only commands as code actions: this command's one argument is the edit to apply.
inline constexpr std::string_view kApplyEditCommand = "wcl.applyEdit";

Data semantic_token_legend();
// The completions of a path, if the cursor is in one.
std::optional<Data> complete_path(Request& request);

}  // namespace wcl::lsp
