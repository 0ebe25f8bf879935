// An index of an editor's text, for the binder. This header also brings the binder's types into the server's
// namespace.
#pragma once

#include <memory>

#include "cli/lsp/protocol/text.h"
#include "frontend/sema/index/text_binder.h"

namespace wcl::lsp {

using core::TokenRole;
using sema::CallSite, sema::Declaration, sema::Declarations, sema::Index, sema::Meaning, sema::MergedScope,
    sema::Object, sema::Region, sema::Regions, sema::Sort, sema::Space, sema::TextBinder, sema::Token;

// An index that keeps its text alive. The server makes no other index.
class IndexedText final : public Index {
 public:
  explicit IndexedText(std::shared_ptr<const Text> text) : Index(text->source()), text_(std::move(text)) {}

  // The text of an index that the binder has given back.
  static const Text& of(const Index& index) { return *static_cast<const IndexedText&>(index).text_; }

 private:
  std::shared_ptr<const Text> text_;
};

inline const Text& text_of(const Index& index) { return IndexedText::of(index); }

}  // namespace wcl::lsp
