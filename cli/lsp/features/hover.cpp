// Hover: what a name is, its type, its value and its documentation.
#include "cli/lsp/features/describe.h"
#include "stdlib/builtin.h"
#include "vm/api/access.h"

namespace wcl::lsp {
namespace {

constexpr std::size_t kMostLines = 20;

std::string role_of(const Declaration& parameter) {
  const Region& region = *parameter.region;
  if (region.owner) return fmt::format("A parameter of `{}`.", heading_of(*region.owner));
  return region.form == Region::Form::Loop ? "A variable of a loop." : "A parameter of a lambda.";
}

class Hover {
 public:
  Hover(Request& request, const std::string& entry)
      : request_(request), entry_(entry), binder_(request.binder_for(entry)) {}

  std::optional<Data> describe(const Token* token) {
    const Index& file = request_.file();
    const Meaning meaning = binder_.meaning_at(file, token, request_.offset());
    if (!meaning.is_known()) return std::nullopt;
    const Declaration* here = file.declared_by(token);
    if (meaning.builtin) {
      code_ = heading_of(*meaning.builtin);
      prose_ = meaning.builtin->doc;
    } else if (meaning.decorator) {
      code_ = heading_of(*meaning.decorator);
    } else if (!meaning.declarations.empty()) {
      add(meaning.declarations);
      if (here && here->sort == Sort::Block && !meaning.kind.empty()) add_doc(*here);
    } else if (here) {
      add({here});
    } else {
      code_ = meaning.kind;
      prose_ =
          fmt::format("A kind of block; {} written in this document.", binder_.blocks_of_kind(code_).size());
    }
    return markup(request_.client.reads_markdown_in_hover, code_, prose_);
  }

 private:
  const core::Evaluation* evaluation() {
    const Checks::Values values = request_.checks.values_of(entry_, binder_.files());
    if (values.is_running) request_.wait();
    return values.document ? detail::Access::outcome(*values.document).evaluation.get() : nullptr;
  }

  void add_doc(const Declaration& declaration) {
    const std::string doc = doc_of(declaration);
    if (!doc.empty()) prose_.append(prose_.empty() ? "" : "\n\n").append(doc);
  }

  // `: type = value`, or as much of it as is known. Of several declarations, such as those in the branches
  // of an `if`, the one that has a value counts.
  std::string type_and_value(const Declarations& declarations, bool wants_type) {
    const Declarations fields = binder_.fields_for(*declarations[0]);
    std::optional<std::string> type;
    std::optional<std::string> value;
    if (!fields.empty()) type = fields[0]->file().spell(fields[0]->value());
    const auto is_sensitive = [](const Declaration* one) { return one->decorator("sensitive") != nullptr; };
    const bool is_hidden =
        std::ranges::any_of(declarations, is_sensitive) || std::ranges::any_of(fields, is_sensitive);
    const core::Evaluation* run = evaluation();
    for (const Declaration* one : declarations) {
      if (!run || value) break;
      const std::string& path = text_of(one->file()).path();
      if (!type) type = run->type_at(path, one->token->range.begin);
      value = run->value_at(path, one->token->range.begin);
    }
    if (is_hidden) value = "<redacted>";
    return (type && wants_type ? ": " + *type : "") + (value ? " = " + *value : "");
  }

  void add_body(const Declaration& owner) {
    const bool is_block = owner.sort == Sort::Block;
    std::vector<std::string> lines;
    for (const Region* body : binder_.scope_of(*owner.body).regions()) {
      for (const Declaration* one = body->first; one && lines.size() <= kMostLines; one = one->next) {
        // The values of a macro's attributes are those of its first call, which need not be this block's.
        if (is_block && one->sort == Sort::Attribute && body->form == Region::Form::Block) {
          lines.push_back(heading_of(*one) + type_and_value({one}, false));
        } else if (!is_block) {
          lines.emplace_back(one->sort == Sort::Symbol ? one->file().spelling(one->token) : heading_of(*one));
        }
      }
    }
    if (lines.empty()) return;
    if (lines.size() > kMostLines) lines.back() = "...";
    code_ += " {\n";
    for (const std::string& line : lines) code_ += "  " + line + '\n';
    code_ += '}';
  }

  void add(const Declarations& declarations) {
    const Declaration& first = *declarations[0];
    code_ = heading_of(first);
    add_doc(first);
    switch (first.sort) {
      case Sort::Let:
      case Sort::Export:
      case Sort::Attribute:
      case Sort::Table:
        if (parameter_list_of(first).empty()) code_ += type_and_value(declarations, true);
        for (const Declaration* field : binder_.fields_for(first)) add_doc(*field);
        break;
      case Sort::Parameter: prose_ = role_of(first); break;
      case Sort::Block:
      case Sort::Schema:
      case Sort::DecoratorSchema:
      case Sort::Variant:
      case Sort::SymbolSet: add_body(first); break;
      default: break;
    }
  }

  Request& request_;
  const std::string& entry_;
  TextBinder binder_;
  std::string code_;
  std::string prose_;
};

}  // namespace

Data hover(Request& request) {
  const Token* token = request.file().token_at(request.offset());
  if (!token) return {};
  const TextRange range =
      token->role == TokenRole::Skipped ? request.file().word_around(request.offset()) : token->range;
  if (range.begin == range.end) return {};
  for (const std::string& entry : request.workspace.entries_of(request.text().path())) {
    if (std::optional<Data> contents = Hover(request, entry).describe(token)) {
      return Data::map({{"contents", *contents}, {"range", request.text().write_range(range)}});
    }
  }
  return {};
}

}  // namespace wcl::lsp
