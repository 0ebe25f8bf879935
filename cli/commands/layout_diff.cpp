#include "cli/commands/layout_diff.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <vector>

namespace wcl::cli {
namespace {

constexpr std::size_t kContext = 3;

// Lines, of which the first has this number, counted from 0.
struct Run {
  std::size_t line;
  std::size_t count;
  std::size_t begin;
  std::size_t end;
};

struct Change {
  Run removed;
  Run added;
};

class LineReader {
 public:
  explicit LineReader(std::string_view text) : text_(text) { read(); }

  bool at_end() const { return line_.empty(); }
  std::string_view line() const { return line_; }
  // In characters that formatting keeps.
  std::size_t position() const { return at_end() ? SIZE_MAX : position_; }
  bool is_blank() const { return weight_ == 0; }

  Run empty_run() const { return {number_, 0, offset_, offset_}; }
  void advance() {
    position_ += weight_;
    offset_ += line_.size();
    ++number_;
    read();
  }
  void advance_within(Run& run) {
    advance();
    ++run.count;
    run.end = offset_;
  }

 private:
  void read() {
    line_ = text_.substr(offset_, std::min(text_.find('\n', offset_), text_.size()) - offset_ + 1);
    weight_ = static_cast<std::size_t>(std::ranges::count_if(
        line_, [](unsigned char byte) { return byte > ' ' && byte != ',' && byte != ';'; }));
  }

  std::string_view text_;
  std::string_view line_;
  std::size_t offset_ = 0;
  std::size_t number_ = 0;
  std::size_t position_ = 0;
  std::size_t weight_ = 0;
};

std::vector<Change> find_changes(std::string_view before, std::string_view after) {
  LineReader old(before);
  LineReader now(after);
  const auto are_paired = [&] { return old.position() == now.position() && old.line() == now.line(); };
  std::vector<Change> changes;
  while (!old.at_end() || !now.at_end()) {
    if (are_paired()) {
      old.advance();
      now.advance();
      continue;
    }
    Change& change = changes.emplace_back(Change{old.empty_run(), now.empty_run()});
    while (!are_paired()) {
      const bool is_level = old.position() == now.position();
      if (is_level ? old.is_blank() || !now.is_blank() : old.position() < now.position()) {
        old.advance_within(change.removed);
      } else {
        now.advance_within(change.added);
      }
    }
  }
  return changes;
}

class DiffWriter {
 public:
  DiffWriter(std::string_view before, std::string_view after, bool color)
      : before_(before), after_(after), color_(color) {}

  void write_line(std::string_view style, std::string_view sign, std::string_view line) {
    const bool paints = color_ && !style.empty();
    if (paints) text_.append("\x1b[").append(style).append("m");
    text_.append(sign).append(line).append(paints ? "\x1b[0m\n" : "\n");
  }

  void write_hunk(std::span<const Change> changes) {
    const Change& first = changes.front();
    const Change& last = changes.back();
    const std::size_t above = std::min(kContext, first.removed.line);
    std::size_t at = first.removed.begin;
    for (std::size_t i = 0; i < above; ++i) at = before_.substr(0, at - 1).rfind('\n') + 1;
    std::size_t below = 0;
    std::size_t end = last.removed.end;
    for (; below < kContext && end < before_.size(); ++below)
      end = std::min(before_.find('\n', end), before_.size() - 1) + 1;

    const auto spell = [&](const Run& top, const Run& bottom) {
      const std::size_t count = above + bottom.line + bottom.count - top.line + below;
      return fmt::format("{},{}", top.line - above + (count > 0 ? 1 : 0), count);
    };
    write_line("36", "@@ ",
               fmt::format("-{} +{} @@", spell(first.removed, last.removed), spell(first.added, last.added)));
    for (const auto& [removed, added] : changes) {
      write_lines("", " ", before_.substr(at, removed.begin - at));
      write_lines("31", "-", before_.substr(removed.begin, removed.end - removed.begin));
      write_lines("32", "+", after_.substr(added.begin, added.end - added.begin));
      at = removed.end;
    }
    write_lines("", " ", before_.substr(at, end - at));
  }

  std::string take_text() { return std::move(text_); }

 private:
  void write_lines(std::string_view style, std::string_view sign, std::string_view lines) {
    while (!lines.empty()) {
      const std::size_t end = lines.find('\n');
      write_line(style, sign, lines.substr(0, end));
      if (end == std::string_view::npos) return write_line("", "\\ ", "No newline at end of file");
      lines.remove_prefix(end + 1);
    }
  }

  std::string_view before_;
  std::string_view after_;
  bool color_;
  std::string text_;
};

}  // namespace

std::string layout_diff(std::string_view name, std::string_view before, std::string_view after, bool color) {
  const std::vector<Change> changes = find_changes(before, after);
  DiffWriter writer(before, after, color);
  // The tab tells `patch` where a name with spaces ends.
  writer.write_line("1", "--- ", fmt::format("{}\t(as it is)", name));
  writer.write_line("1", "+++ ", fmt::format("{}\t(formatted)", name));
  for (std::size_t first = 0, next = 1; first < changes.size(); ++next) {
    const Run& last = changes[next - 1].removed;
    if (next < changes.size() && changes[next].removed.line <= last.line + last.count + 2 * kContext)
      continue;
    writer.write_hunk(std::span(changes).subspan(first, next - first));
    first = next;
  }
  return writer.take_text();
}

}  // namespace wcl::cli
