#include "frontend/format/page.h"

#include <utf8proc.h>

#include <algorithm>

#include "runtime/fault/fault.h"
#include "runtime/memory/limits.h"
#include "runtime/source/files.h"

namespace wcl::core::formatter {
namespace {

// A wider one sticks out, so that it does not push all the others to the right.
constexpr std::uint32_t kWidestCell = 64;
constexpr std::uint32_t kWidestBeforeRemark = 72;

}  // namespace

std::uint32_t width_of(std::string_view text) {
  if (text.size() >= kEndless) return kEndless;
  std::uint32_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] == '\n') return kEndless;
    if (static_cast<unsigned char>(text[at]) < 0x80) {
      ++width;
      ++at;
      continue;
    }
    utf8proc_int32_t code_point = 0;
    const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data() + at),
                                       static_cast<utf8proc_ssize_t>(text.size() - at), &code_point);
    width += static_cast<std::uint32_t>(utf8proc_charwidth(code_point));
    at += static_cast<std::size_t>(std::max<utf8proc_ssize_t>(size, 1));
  }
  return width;
}

void Page::start_line(std::uint32_t indent, bool after_blank_line) {
  if (text_.size() > kMaxFileSize) fail(Code::E057, "the formatted text would exceed 1 GiB");
  if (!text_.empty()) {
    text_.push_back('\n');
    if (after_blank_line) text_.push_back('\n');
    line_ += after_blank_line ? 2 : 1;
  }
  line_start_ = text_.size();
  text_.append(indent, ' ');
  indent_ = indent;
  first_cell_ = static_cast<std::uint32_t>(cells_.size());
}

Page::Column Page::new_column() {
  widths_.push_back(0);
  return static_cast<Column>(widths_.size() - 1);
}

void Page::widen(const Stop& stop, std::uint32_t widest) {
  std::uint32_t& width = widths_[static_cast<std::size_t>(stop.column)];
  if (stop.width <= widest) width = std::max(width, stop.width);
}

std::uint32_t Page::padding(const Stop& stop) const {
  return std::max(widths_[static_cast<std::size_t>(stop.column)], stop.width) - stop.width;
}

void Page::end_cell(Column& column) {
  if (column == Column::None) column = new_column();
  const std::size_t begin = cells_.size() > first_cell_ ? cells_.back().offset : line_start_ + indent_;
  cells_.push_back(
      {static_cast<std::uint32_t>(text_.size()), width_of(std::string_view(text_).substr(begin)), column});
  widen(cells_.back(), kWidestCell);
}

void Page::start_remark() {
  const bool continues = !remarks_.empty() && remark_line_ + 1 == line_ && remark_indent_ == indent_;
  const Stop stop{static_cast<std::uint32_t>(text_.size()), width_of(current_line()),
                  continues ? remarks_.back().stop.column : new_column()};
  remarks_.push_back({stop, first_cell_, static_cast<std::uint32_t>(cells_.size())});
  remark_line_ = line_;
  remark_indent_ = indent_;
}

std::string Page::finish() {
  if (!text_.empty()) text_.push_back('\n');
  std::size_t added = 0;
  for (const Stop& cell : cells_) added += padding(cell);
  for (Remark& remark : remarks_) {
    for (std::uint32_t i = remark.first_cell; i < remark.end_cell; ++i)
      remark.stop.width += padding(cells_[i]);
    widen(remark.stop, kWidestBeforeRemark);
  }
  for (const Remark& remark : remarks_) added += padding(remark.stop);
  if (text_.size() + added > kMaxFileSize) fail(Code::E057, "the formatted text would exceed 1 GiB");

  // In place, from the end.
  std::size_t unmoved = text_.size();
  text_.reserve(unmoved + added + kPadding);
  text_.resize(unmoved + added);
  while (added > 0) {
    const bool is_remark = !remarks_.empty() && remarks_.back().end_cell == cells_.size();
    const Stop stop = is_remark ? remarks_.back().stop : cells_.back();
    is_remark ? remarks_.pop_back() : cells_.pop_back();
    const std::uint32_t spaces = padding(stop);
    if (spaces == 0) continue;
    char* const at = text_.data() + stop.offset;
    std::copy_backward(at, text_.data() + unmoved, text_.data() + unmoved + added);
    added -= spaces;
    std::fill_n(at + added, spaces, ' ');
    unmoved = stop.offset;
  }
  return std::move(text_);
}

}  // namespace wcl::core::formatter
