// References and rename, over every document that the declaration belongs to.
#include <fmt/core.h>

#include <algorithm>

#include "cli/lsp/features/rename_trial.h"
#include "cli/lsp/features/request.h"
#include "cli/lsp/features/words.h"
#include "cli/lsp/protocol/message.h"
#include "runtime/platform/scan.h"
#include "stdlib/builtin.h"

namespace wcl::lsp {
namespace {

// A token with the name that is looked for, in one document.
struct Occurrence {
  const Index* file;
  const Token* token;
  TextBinder* binder;
  Meaning meaning;
  Declarations fields{};  // The schema fields of the attributes that it refers to.
  bool is_match = false;
};

class Search {
 public:
  // For a rename, all that must keep one name is found: an attribute's field, that field's other attributes,
  // and whatever shares a use with any of them.
  Search(Request& request, const Token* token, bool is_transitive)
      : request_(request), name_(request.file().name(token)), is_transitive_(is_transitive) {
    read_documents_of(request.text().path());
    for (const Occurrence& one : occurrences_) {
      if (one.token != token || !one.meaning.is_known()) continue;
      if (!target_.is_known()) target_ = one.meaning;
      // An attribute that a schema rules is a use of that field.
      for (const Declaration* meant : one.meaning.declarations) {
        const Declarations fields = one.binder->fields_for(*meant);
        declarations_.insert(fields.begin(), fields.end());
        if (fields.empty()) declarations_.insert(meant);
      }
    }
    for (std::size_t known = SIZE_MAX; known != declarations_.size();) {
      known = declarations_.size();
      for (const Declaration* one : declarations_) read_documents_of(text_of(one->file()).path());
      for (Occurrence& one : occurrences_) match(one);
    }
  }

  std::string_view name() const { return name_; }
  const Meaning& target() const { return target_; }
  const std::set<const Declaration*>& declarations() const { return declarations_; }
  const std::vector<Occurrence>& occurrences() const { return occurrences_; }
  const std::set<std::string>& entries() const { return entries_; }
  std::deque<TextBinder>& binders() { return binders_; }

  // The matching tokens in the order of their files. One that is in several documents is listed once.
  std::vector<const Occurrence*> matches() const {
    std::set<const Token*> seen;
    std::vector<const Occurrence*> found;
    for (const Occurrence& one : occurrences_) {
      if (one.is_match && seen.insert(one.token).second) found.push_back(&one);
    }
    return found;
  }

 private:
  void read_documents_of(const std::string& path) {
    if (!paths_.insert(path).second) return;
    for (const std::string& entry : request_.workspace.entries_of(path)) {
      if (!entries_.insert(entry).second) continue;
      TextBinder& binder = binders_.emplace_back(request_.binder_for(entry));
      for (const auto& file : binder.files()) {
        for (const Token& token : file->tokens()) {
          if (token.role != TokenRole::Skipped && file->name(&token) == name_) add(binder, *file, &token);
        }
      }
    }
  }

  void add(TextBinder& binder, const Index& file, const Token* token) {
    Occurrence one{&file, token, &binder, binder.meaning_of(file, token)};
    for (const Declaration* declaration : one.meaning.declarations) {
      std::ranges::copy(binder.fields_for(*declaration), std::back_inserter(one.fields));
    }
    occurrences_.push_back(std::move(one));
  }

  void match(Occurrence& one) {
    if (one.is_match) return;
    const auto is_wanted = [&](const Declaration* declaration) {
      return declarations_.contains(declaration);
    };
    one.is_match = (!target_.kind.empty() && !one.meaning.kind.empty()) ||
                   (target_.builtin && one.meaning.builtin) || (target_.decorator && one.meaning.decorator) ||
                   std::ranges::any_of(one.meaning.declarations, is_wanted) ||
                   std::ranges::any_of(one.fields, is_wanted);
    if (!one.is_match || !is_transitive_) return;
    declarations_.insert(one.meaning.declarations.begin(), one.meaning.declarations.end());
    declarations_.insert(one.fields.begin(), one.fields.end());
  }

  Request& request_;
  std::string_view name_;
  bool is_transitive_;
  Meaning target_;
  std::set<const Declaration*> declarations_;
  std::set<std::string> paths_;
  std::set<std::string> entries_;
  std::deque<TextBinder> binders_;
  std::vector<Occurrence> occurrences_;
};

const Token* name_at_cursor(Request& request) {
  const Token* token = request.file().token_at(request.offset());
  return token && token->role != TokenRole::Skipped && !request.file().name(token).empty() ? token : nullptr;
}

[[noreturn]] void refuse(std::string_view reason, const Index& file, std::uint32_t offset) {
  const std::string& path = text_of(file).path();
  throw Refusal{ErrorCode::RequestFailed, fmt::format("{} ({}:{})", reason, path.substr(path.rfind('/') + 1),
                                                      text_of(file).line_of(offset) + 1)};
}

// Whether the token may name a member in a way that only evaluation could resolve: in a macro's `remove`, or
// as the name that a call such as `has(x, "a")` is given.
bool may_name_member(const Occurrence& one) {
  const Index& file = *one.file;
  const Token* at = one.token;
  if (at->role == TokenRole::Kind && !file.declared_by(at)) {
    while (at->role != TokenRole::Keyword && at->role != TokenRole::Assign &&
           at->role != TokenRole::OpenBody && at->role != TokenRole::Skipped)
      --at;
    return file.is(at, TokenRole::Keyword, "remove");
  }
  if (one.meaning.is_known() || (at->role != TokenRole::String && at->role != TokenRole::Variable))
    return false;
  const std::optional<CallSite> call = file.call_after(at);
  return call && call->argument == at &&
         call->number == (call->callee[-1].role == TokenRole::Dot ? 0U : 1U) &&
         sema::takes_member_name(file.spelling(call->callee));
}

// Refuses a rename that might miss a use, which would break the document without a diagnostic.
void require_all_uses(Request& request, Search& search) {
  const auto can_be_member = [](const Declaration* one) {
    return one->sort >= Sort::Attribute && one->sort <= Sort::Block;
  };
  const bool is_member =
      !search.target().kind.empty() || std::ranges::any_of(search.declarations(), can_be_member);
  const bool is_symbol = std::ranges::count(search.declarations(), Sort::Symbol, &Declaration::sort) > 0;
  std::set<const Token*> known;
  for (const Occurrence& one : search.occurrences()) {
    if (one.meaning.is_known()) known.insert(one.token);
  }
  for (const Occurrence& one : search.occurrences()) {
    if (one.is_match && request.workspace.is_library(text_of(*one.file).path())) {
      refuse(fmt::format("`{}` stands in a library", search.name()), *one.file, one.token->range.begin);
    }
    if (is_member && one.token->role == TokenRole::Member && !known.contains(one.token)) {
      refuse(fmt::format("only evaluation could tell whose member `.{}` is", search.name()), *one.file,
             one.token->range.begin);
    }
    if (one.is_match) continue;
    const Declaration* declared = one.file->declared_by(one.token);
    if ((is_member && may_name_member(one)) || (is_symbol && declared && declared->sort == Sort::Variant)) {
      refuse(fmt::format("only evaluation could tell whether another `{}` means this one", search.name()),
             *one.file, one.token->range.begin);
    }
  }
  for (const TextBinder& binder : search.binders()) {
    for (const auto& file : binder.files()) {
      for (const Token& token : file->has_errors() ? file->tokens() : std::span<const Token>()) {
        if (token.role == TokenRole::Skipped &&
            find_word(file->spelling(&token), search.name()) != std::string_view::npos) {
          refuse(fmt::format("`{}` stands after a syntax error", search.name()), *file, token.range.begin);
        }
      }
    }
  }
}

// Whether a rename may give this name. IDs and symbols may have hyphens.
bool is_valid_name(std::string_view name, bool takes_hyphens) {
  const auto fits = [&](char byte) { return core::is_word_byte(byte) || (byte == '-' && takes_hyphens); };
  return !name.empty() && std::ranges::all_of(name, fits) && name[0] > '9' && name.back() != '-' &&
         name != "true" && name != "false" && name != "null" && name != "if";
}

// Whether the new name already means something at this occurrence of the old one.
bool is_taken(const Occurrence& one, std::string_view name) {
  TextBinder& binder = *one.binder;
  if (!one.meaning.kind.empty()) {
    if (!binder.blocks_of_kind(name).empty() || !binder.globals(Sort::Schema, name).empty()) return true;
  }
  for (const Declaration* declaration : one.meaning.declarations) {
    if (!binder.globals(declaration->sort, name).empty()) return true;
    if (declaration->label() != one.token) continue;
    const Space space = declaration->sort == Sort::Block ? Space::Id : Space::Value;
    if (declaration->region->has(space, name) || binder.scope_of(*declaration->region).has(space, name))
      return true;
  }
  if (one.token->role == TokenRole::Callee && one.meaning.declarations[0]->sort != Sort::Macro &&
      core::find_builtin(name))
    return one.meaning.declarations[0]->sort == Sort::Function;
  const bool is_bare = one.token->role == TokenRole::Variable || one.token->role == TokenRole::Callee;
  return is_bare && !binder.variables(*one.file, one.token->range.begin, name).empty();
}

// Refuses a rename after which an existing use of the new name would refer to the renamed declaration.
void require_no_capture(Search& search, std::string_view name) {
  for (TextBinder& binder : search.binders()) {
    for (const auto& file : binder.files()) {
      for (const Token& token : file->tokens()) {
        if ((token.role != TokenRole::Variable && token.role != TokenRole::Callee) ||
            file->name(&token) != name)
          continue;
        for (const Declaration* one : binder.variables(*file, token.range.begin, search.name())) {
          if (!search.declarations().contains(one)) continue;
          refuse(fmt::format("another `{}` is used where this one would be visible", name), *file,
                 token.range.begin);
        }
      }
    }
  }
}

// The reason does not quote the text at the cursor, which may be a sensitive value.
std::string_view why_not_renamed(const Index& file, const Token* token, const Meaning& meaning) {
  if (meaning.is_known()) return "this name is built in";
  if (token->role == TokenRole::Member) return "only evaluation could tell whose member this is";
  if (token->role == TokenRole::Variable && file.region_at(token->range.begin).is_in_attribute_macro())
    return "only evaluation could tell which block's attribute this is";
  const bool is_name = token->role == TokenRole::Variable || token->role == TokenRole::Callee ||
                       token->role == TokenRole::Decorator || token->role == TokenRole::Symbol ||
                       token->role == TokenRole::Identifier;
  return is_name ? "this name is not declared in the document" : "there is no name here";
}

}  // namespace

Data references(Request& request) {
  const Token* token = name_at_cursor(request);
  if (!token) return {};
  const Search search(request, token, false);
  const bool with_declarations =
      request.params["context"]["includeDeclaration"].get_if<bool>().value_or(true);
  Data::List locations;
  for (const Occurrence* one : search.matches()) {
    const Declaration* declaration = one->file->declared_by(one->token);
    if (!with_declarations && search.declarations().contains(declaration)) continue;
    locations.push_back(request.location(text_of(*one->file), one->file->name_range(one->token)));
  }
  return locations;
}

Data prepare_rename(Request& request) {
  const Token* token = name_at_cursor(request);
  if (!token) return {};
  const Index& file = request.file();
  const Meaning meaning = request.binder_for(request.first_entry()).meaning_of(file, token);
  if (meaning.declarations.empty() && meaning.kind.empty()) return {};
  return Data::map(
      {{"range", text_of(file).write_range(file.name_range(token))}, {"placeholder", file.name(token)}});
}

Data rename(Request& request) {
  const std::string_view name = request.params["newName"].as_string();
  const Token* token = name_at_cursor(request);
  if (!token) throw Refusal{ErrorCode::RequestFailed, "there is no name here"};
  Search search(request, token, true);
  if (search.declarations().empty() && search.target().kind.empty()) {
    throw Refusal{ErrorCode::RequestFailed,
                  std::string(why_not_renamed(request.file(), token, search.target()))};
  }
  require_all_uses(request, search);
  const Sort sort = search.target().kind.empty() ? (*search.declarations().begin())->sort : Sort::Schema;
  if (!is_valid_name(name, sort == Sort::Block || sort == Sort::Symbol)) {
    throw Refusal{ErrorCode::RequestFailed, fmt::format("`{}` cannot be a name here", name)};
  }
  if (name != search.name()) {
    for (const Occurrence& one : search.occurrences()) {
      if (one.is_match && is_taken(one, name))
        refuse(fmt::format("`{}` is already a name here", name), *one.file, one.token->range.begin);
    }
    require_no_capture(search, name);
  }
  const bool has_hyphen = name.find('-') != std::string_view::npos;
  Edits edits;
  for (const Occurrence* one : search.matches()) {
    const Index& file = *one->file;
    const TextRange range = file.name_range(one->token);
    const bool is_bare = range.begin == one->token->range.begin;
    if (has_hyphen && one->token->role == TokenRole::Variable &&
        !file.is(one->token - 2, TokenRole::Callee, "ref")) {
      refuse("with a hyphen, this use would be an identifier and not the block", file, range.begin);
    }
    const bool needs_quotes = has_hyphen && is_bare && one->token->role == TokenRole::Member;
    edits[&text_of(file)].push_back({range, needs_quotes ? fmt::format("\"{}\"", name) : std::string(name)});
  }
  for (const auto& [text, list] : edits) {
    if (!request.workspace.has_differing_buffers(text->path())) continue;
    throw Refusal{
        ErrorCode::RequestFailed,
        fmt::format("{} is open under two names with different texts; close one of them", text->path())};
  }
  for (const std::string& entry : search.entries())
    try_rename(request.workspace, entry, edits, {search.name(), name});
  std::map<std::string, Data::List> changes;
  for (const auto& [text, list] : edits) {
    Data::List& written = changes[request.workspace.uri_of(text->path())];
    for (const Edit& edit : list) written.push_back(text->write_edit(edit.range, edit.text));
  }
  return Data::map({{"changes", changes}});
}

}  // namespace wcl::lsp
