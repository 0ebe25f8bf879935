#include "cli/lsp/features/request.h"

#include "cli/lsp/protocol/message.h"

namespace wcl::lsp {

Request::Request(Workspace& workspace, Checks& checks, const Client& client, const Value& params,
                 bool may_wait)
    : workspace(workspace),
      checks(checks),
      client(client),
      params(params),
      text_(workspace.text_of(workspace.path_of(params["textDocument"]["uri"].as_string()))),
      may_wait_(may_wait) {
  if (!text_) throw Refusal{ErrorCode::InvalidParams, "the document is not open, and cannot be read"};
}

const Index& Request::file() {
  if (!file_) file_ = workspace.index_of(text_->path());
  // A file that is not open can change or vanish at any moment.
  if (!file_ || &text_of(*file_) != text_.get()) file_ = std::make_shared<const IndexedText>(text_);
  return *file_;
}

TextBinder Request::binder_for(const std::string& entry, const std::shared_ptr<const Index>& instead) {
  if (!instead) file();
  std::vector<std::shared_ptr<const Index>> files;
  for (const std::string& path : workspace.files_of(entry)) {
    auto index = path != text_->path() ? workspace.index_of(path) : instead ? instead : file_;
    if (index) files.push_back(std::move(index));
  }
  return TextBinder(std::move(files));
}

Data Request::location(const Text& text, TextRange range) const {
  return Data::map({{"uri", workspace.uri_of(text.path())}, {"range", text.write_range(range)}});
}

void Request::wait() const {
  if (may_wait_) throw NotYet{};
}

}  // namespace wcl::lsp
