// Declarations in words, for hover, completion and signature help. Nothing here quotes a sensitive value.
#pragma once

#include "cli/lsp/features/request.h"

namespace wcl::lsp {

// Such as `macro listen(port: int)`, `service api` or `port: int @min(1)`.
std::string heading_of(const Declaration& declaration);
std::string heading_of(const core::Builtin& builtin);
std::string heading_of(const core::BuiltinDecorator& decorator);
// The declaration's `///` lines, followed by the text of its `@doc`.
std::string doc_of(const Declaration& declaration);
// The names of its parameters, in order.
std::vector<std::string_view> parameters_of(const core::BuiltinDecorator& decorator);
// The parameters that may be given by name.
std::vector<std::string_view> named_options_of(const core::Builtin& builtin);
// The parenthesised parameters of a macro, a declared function or a lambda; none for anything else.
std::span<const Token> parameter_list_of(const Declaration& declaration);

// The protocol's `MarkupContent` for a piece of code followed by prose. Either may be empty.
Data markup(bool as_markdown, std::string_view code, std::string_view prose);
// The `documentation` of a completion or a signature, which every editor takes as a plain string.
Data documentation(bool as_markdown, std::string_view prose);

}  // namespace wcl::lsp
