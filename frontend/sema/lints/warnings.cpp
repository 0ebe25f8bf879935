#include "frontend/sema/lints/warnings.h"

#include <algorithm>
#include <map>

#include "frontend/syntax/outline_tree.h"

namespace wcl::core {
namespace {

// The items of one file that have an `@allow`, by the name that it gives. Those of one name are in order and
// apart.
class Allowances {
 public:
  explicit Allowances(const SourceFile& file) {
    if (file.text.find("@allow") == std::string_view::npos) return;
    const Outline outline = outline_of(file);
    const OutlineTree tree(file.text, outline);
    for (const OutlineTree::Node item : tree.children(nullptr)) add(tree, item);
  }

  bool has(std::string_view name, std::uint32_t offset) const {
    const auto found = items_.find(name);
    if (found == items_.end()) return false;
    const auto after = std::ranges::upper_bound(found->second, offset, {}, &TextRange::begin);
    return after != found->second.begin() && offset < after[-1].end;
  }

 private:
  void add(const OutlineTree& tree, OutlineTree::Node item) {
    if (item->construct > Construct::Field) return;
    const std::vector<OutlineTree::Node> parts = tree.children(item);
    for (const OutlineTree::Node part : parts) {
      if (part->construct != Construct::Decorator || tree.name(part) != "@allow") continue;
      for (const Outline::Token& token : tree.tokens(part->range)) {
        if (token.role != TokenRole::Variable && token.role != TokenRole::String) continue;
        std::vector<TextRange>& ranges = items_[label_of(tree.spelling(token.range))];
        if (ranges.empty() || ranges.back().end <= item->range.begin) ranges.push_back(item->range);
      }
    }
    for (const OutlineTree::Node part : parts) add(tree, part);
  }

  std::map<std::string, std::vector<TextRange>, std::less<>> items_;
};

}  // namespace

Reports settle_warnings(const Reports& reports, const Image& image) {
  using Level = WarningPolicy::Level;
  std::map<const SourceFile*, Allowances> allowances;
  const auto is_allowed_there = [&](const Report& lint) {
    const SourceFile* file = image.sources.file_at(lint.place);
    if (!file) return false;
    const Allowances& own = allowances.try_emplace(file, *file).first->second;
    return own.has(lint_name(lint.code), file->offset(lint.place)) ||
           own.has(code_name(lint.code), file->offset(lint.place));
  };
  Reports settled;
  for (Report report : reports.all()) {
    if (report.severity == Severity::Warning) {
      const Level level = image.options.warnings.level_of(report.code);
      if (level == Level::Allow || (is_lint(report.code) && is_allowed_there(report))) continue;
      if (level == Level::Deny) report.severity = Severity::Error;
    }
    // Each has a subject of its own, so that no two merge now.
    settled.add(std::move(report), std::to_string(settled.all().size()));
  }
  return settled;
}

}  // namespace wcl::core
