#include "cli/diff/change_writer.h"

#include <string>

#include "vm/api/path.h"

namespace wcl::cli {
namespace {

using Kind = Change::Kind;

// Each is in the order of `Change::Kind`.
constexpr std::string_view kSigns[] = {"~ ", "+ ", "- "};
constexpr std::string_view kColors[] = {"\x1b[33m", "\x1b[32m", "\x1b[31m"};
constexpr std::string_view kOperations[] = {"replace", "add", "remove", "move"};

std::string spell_path(std::span<const Change::Step> steps) {
  std::string path;
  for (const Change::Step& step : steps)
    step.key ? core::append_key(path, *step.key) : core::append_index(path, step.index);
  return path.empty() ? "." : path;
}

// By RFC 6901.
std::string spell_pointer(std::span<const Change::Step> steps) {
  std::string pointer;
  for (const Change::Step& step : steps) {
    pointer += '/';
    if (!step.key) pointer += std::to_string(step.index);
    for (const char byte : step.key.value_or("")) {
      pointer += byte == '/' ? '~' : byte;
      if (byte == '/' || byte == '~') pointer += byte == '/' ? '1' : '0';
    }
  }
  return pointer;
}

}  // namespace

void ChangeWriter::write(const Change& change) {
  style_ == Style::Patch ? write_operation(change) : write_line(change);
  has_any_ = true;
}

void ChangeWriter::write_line(const Change& change) {
  const auto kind = static_cast<std::size_t>(change.kind);
  if (style_ == Style::ColoredLines) append(kColors[kind]);
  append(kSigns[kind]);
  append(spell_path(change.path));
  append(style_ == Style::ColoredLines ? "\x1b[0m: " : ": ");
  if (change.kind != Kind::Add) write_json(change.before);
  if (change.kind == Kind::Replace) append(" -> ");
  if (change.kind != Kind::Remove) write_json(change.after);
  append("\n");
}

void ChangeWriter::write_operation(const Change& change) {
  append(has_any_ ? ",\n  {\"op\":\"" : "[\n  {\"op\":\"");
  append(kOperations[static_cast<std::size_t>(change.kind)]);
  append("\",");
  if (change.kind == Kind::Move) {
    append("\"from\":");
    write_json(core::Value::string(spell_pointer(change.path.first(change.path.size() - 1)) + '/' +
                                   std::to_string(change.from)));
    append(",");
  }
  append("\"path\":");
  write_json(core::Value::string(spell_pointer(change.path)));
  if (change.kind == Kind::Add || change.kind == Kind::Replace) {
    append(",\"value\":");
    write_json(change.after);
  }
  append("}");
}

void ChangeWriter::write_json(core::Value value) {
  core::write_value(value, {.format = core::Format::CompactJson, .redact = true},
                    [&](std::string_view piece) { append(piece); });
}

bool ChangeWriter::finish() {
  if (style_ == Style::Patch) append(has_any_ ? "\n]\n" : "[]\n");
  buffer_.finish(out_);
  return has_any_;
}

}  // namespace wcl::cli
