#include "vm/inspect/transcript.h"

#include "runtime/formats/display.h"
#include "runtime/formats/output.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostSource = 100;

bool is_item(Construct construct) { return construct < Construct::Decorator && construct != Construct::Row; }

}  // namespace

void Transcript::line(unsigned indent, std::string_view text) {
  text_.append(std::size_t{indent} * 2, ' ').append(scrub(text, secrets_)) += '\n';
  probe_.tick(text.size());
  check_output_size(text_.size(), probe_.budget().limits().max_output);
}

Transcript::FileNotes& Transcript::notes_of(const SourceFile& file) {
  FileNotes& notes = files_[&file];
  if (!notes.line_starts.empty()) return notes;
  notes.line_starts.push_back(0);
  for (std::size_t end = file.text.find('\n'); end != std::string_view::npos;
       end = file.text.find('\n', end + 1))
    notes.line_starts.push_back(static_cast<std::uint32_t>(end + 1));
  return notes;
}

std::string Transcript::place(Loc loc) {
  const SourceFile& file = *probe_.image().sources.file_at(loc);
  const std::vector<std::uint32_t>& starts = notes_of(file).line_starts;
  const auto after = std::ranges::upper_bound(starts, file.offset(loc));
  return fmt::format("{}:{}:{}", file.name, after - starts.begin(),
                     count_code_points(file.text.substr(after[-1], file.offset(loc) - after[-1])) + 1);
}

std::string Transcript::source(Loc loc) {
  const SourceFile& file = *probe_.image().sources.file_at(loc);
  FileNotes& notes = notes_of(file);
  if (!notes.items) {
    notes.items = outline_of(file).extents;
    std::erase_if(*notes.items, [](const Outline::Extent& extent) { return !is_item(extent.construct); });
    std::ranges::stable_sort(*notes.items, {},
                             [](const Outline::Extent& extent) { return extent.range.begin; });
    notes.hidden = secrets_.ranges(file);
  }
  auto around = std::ranges::upper_bound(*notes.items, file.offset(loc), {},
                                         [](const Outline::Extent& extent) { return extent.range.begin; });
  while (around != notes.items->begin() && around[-1].range.end <= file.offset(loc)) --around;
  if (around == notes.items->begin()) return place(loc);
  const auto [range, construct] = around[-1];
  const bool has_body = construct == Construct::Block || construct == Construct::If ||
                        construct == Construct::For || construct == Construct::Table ||
                        construct == Construct::Macro || construct == Construct::Directive;
  auto hidden = std::ranges::upper_bound(notes.hidden, range.begin, {}, &TextRange::end);
  std::string text;
  std::uint32_t at = range.begin;
  for (; at < range.end && (text.size() < kMostSource || (file.text[at] & 0xC0) == 0x80); ++at) {
    const char byte = file.text[at];
    if (hidden != notes.hidden.end() && at >= hidden->begin) {
      text += kRedacted;
      at = std::max(at + 1, hidden++->end) - 1;
    } else if (has_body && byte == '{' && at > file.offset(loc) && file.text[at - 1] != '$') {
      at = range.end - 1;
    } else if (byte != ' ' && byte != '\n' && byte != '\t') {
      text += byte;
    } else if (!text.ends_with(' ')) {
      text += ' ';
    }
  }
  if (text.ends_with(' ')) text.pop_back();
  return fmt::format("{}: {}{}", place(loc), text, at < range.end ? " ..." : "");
}

bool Transcript::is_secret(const Member& member) const {
  return member.is_sensitive || probe_.image().has(member.name, Trait::Sensitive);
}

std::string Transcript::shown(Value value) const {
  if (value.has(Value::kSensitive)) return std::string(kRedacted);
  if (value.is(Tag::Block))
    return fmt::format("the block {}", block_of(value).scope.up ? title_of(block_of(value).scope) : ".");
  return value.tag() < Tag::Empty ? quote(value, probe_.image().sensitive_names) : "(not evaluated)";
}

std::string Transcript::shown(const Member& member) const {
  return is_secret(member) ? std::string(kRedacted) : shown(probe_.value_of(member));
}

std::string Transcript::title(const Member& member) {
  const bool is_member = member.kind <= ItemKind::Table;
  const std::string around = is_member ? title_of(host_of(member.scope).scope) : "";
  return fmt::format("{}{}{}", around, around.empty() ? "" : ".", member.name->text);
}

}  // namespace wcl::core
