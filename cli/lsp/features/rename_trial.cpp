#include "cli/lsp/features/rename_trial.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "cli/lsp/protocol/message.h"
#include "wcl/vm.h"

namespace wcl::lsp {
namespace {

// The comparison stops after this many values, since lists that share their elements can be exponentially
// large.
constexpr std::size_t kMostValues = 5'000'000;

Overlay with_edits(Overlay files, const Edits& edits) {
  for (const auto& [text, list] : edits) {
    std::string edited;
    std::uint32_t end = 0;
    for (const Edit& edit : list) {
      edited.append(text->view({end, edit.range.begin})).append(edit.text);
      end = edit.range.end;
    }
    files.buffers[text->path()] = FileContent(std::move(edited.append(text->view().substr(end))));
  }
  return files;
}

bool starts_with_word(std::string_view text, std::string_view word) {
  return text.starts_with(word) &&
         (text.size() == word.size() || !absl::ascii_isalpha(static_cast<unsigned char>(text[word.size()])));
}

// Whether two texts differ only in that `after` has the new name where `before` has the old.
bool are_alike(std::string_view before, std::string_view after, Renaming renaming) {
  if (before == after) return true;
  while (!before.empty() && !after.empty()) {
    const bool is_name = starts_with_word(before, renaming.from) && starts_with_word(after, renaming.to);
    if (!is_name && before[0] != after[0]) return false;
    before.remove_prefix(is_name ? renaming.from.size() : 1);
    after.remove_prefix(is_name ? renaming.to.size() : 1);
  }
  return before == after;
}

// The two values must have the same type.
bool are_alike_scalars(const Value& before, const Value& after, Renaming renaming) {
  switch (before.type()) {
    case Type::Bool: return before.as_bool() == after.as_bool();
    case Type::Int: return before.as_int() == after.as_int();
    case Type::Float: return before.as_float() == after.as_float();
    case Type::String:
    case Type::Identifier:
    case Type::Symbol: return are_alike(before.as_string(), after.as_string(), renaming);
    default: return true;
  }
}

// The path of the first value that differs by more than the name. It never leads into a sensitive value.
std::optional<std::string> first_change(const Value& before, const Value& after, Renaming renaming,
                                        std::size_t& room) {
  --room;
  if (before.type() != after.type()) return before.path();
  if (!before.is_list() && !before.is_map())
    return are_alike_scalars(before, after, renaming) ? std::nullopt : std::optional(before.path());
  if (before.size() != after.size()) return before.path();
  for (auto old = before.begin(), now = after.begin(); old != before.end() && room > 0; ++old, ++now) {
    if (!are_alike(old.key(), now.key(), renaming)) return before.path();
    if (const auto inner = first_change(*old, *now, renaming, room))
      return before.is_sensitive() ? before.path() : *inner;
  }
  return std::nullopt;
}

}  // namespace

void try_rename(const Workspace& workspace, const std::string& entry, const Edits& edits, Renaming renaming) {
  const auto evaluate = [&](Overlay files) {
    Options options = workspace.settings().options;
    options.file_system = std::make_shared<const Overlay>(std::move(files));
    return Vm(options).eval_file(entry, workspace.settings().variables);
  };
  const Document before = evaluate(workspace.files());
  const Document after = evaluate(with_edits(workspace.files(), edits));
  for (const Diagnostic& error : after.diagnostics()) {
    const auto is_same = [&](const Diagnostic& old) {
      return old.severity == error.severity && old.code == error.code && old.file == error.file &&
             old.line == error.line;
    };
    if (error.severity != Severity::Error || std::ranges::any_of(before.diagnostics(), is_same)) continue;
    throw Refusal{ErrorCode::RequestFailed,
                  fmt::format("the rename would cause an error: {} ({}:{})", error.message,
                              error.file.substr(error.file.rfind('/') + 1), error.line)};
  }
  if (before.has_errors() || after.has_errors()) return;
  std::size_t room = kMostValues;
  if (const std::optional<std::string> path = first_change(before.root(), after.root(), renaming, room)) {
    throw Refusal{
        ErrorCode::RequestFailed,
        fmt::format("the rename would change more than the name in the result of {}{}",
                    entry.substr(entry.rfind('/') + 1), path->empty() ? "" : ", at `" + *path + '`')};
  }
}

}  // namespace wcl::lsp
