#include "cli/project.h"

#include <algorithm>
#include <filesystem>

#include "cli/console/signals.h"
#include "cli/io/input.h"
#include "frontend/syntax/secrets.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using core::Construct;

bool has(const core::Outline& outline, Construct construct) {
  return std::ranges::count(outline.extents, construct, &core::Outline::Extent::construct) > 0;
}

core::Outline outline_within(core::Budget& budget, const core::SourceFile& file) {
  // About what the tokens, the extents and their tree take for each byte of dense text.
  constexpr std::uint64_t kOutlineBytes = 8;
  budget.check_clock();
  budget.charge(file.text.size() * kOutlineBytes);
  return core::outline_of(file);
}

}  // namespace

Project::Project(const SavedFile& entry, Evaluator& evaluator)
    : entry_(entry), evaluator_(evaluator), budget_(evaluator.limits()) {
  files_.emplace_back(entry.source(), outline_within(budget_, entry.source()));
  if (has(files_[0].outline, Construct::Import)) read_imports();
  for (const File& file : files_) {
    for (const core::Outline::Extent& extent : file.outline.extents) {
      std::string name = extent.construct == Construct::Macro ? file.tree.name(&extent) : "";
      if (!name.empty() && !name.starts_with('@')) function_macros_.push_back(std::move(name));
    }
  }
  if (function_macros_.empty()) return;
  // What looked like a decorator may be a call of one of them.
  for (File& file : files_) {
    if (!has(file.outline, Construct::Decorator)) continue;
    file.outline = core::outline_of(*file.source, function_macros_);
    file.tree = core::OutlineTree(file.source->text, file.outline);
  }
}

void Project::read_imports() {
  for (const std::string& path : document().files_read()) {
    std::error_code error;
    if (std::filesystem::equivalent(path, entry_.source().name, error)) continue;
    core::SourceFile& source = imported_.emplace_back();
    source.name = std::filesystem::proximate(path, error).generic_string();
    try {
      core::decode(source, read_input(path), budget_);
    } catch (const core::Fault& fault) {
      if (fault.is_fatal()) throw;
      continue;  // Data in another encoding.
    }
    core::Outline outline = outline_within(budget_, source);
    // Tables and raw texts are among the files that were read.
    if (path.ends_with(".wcl") || !outline.reports.has_errors())
      files_.emplace_back(source, std::move(outline));
  }
}

sema::TextBinder Project::binder() const {
  std::vector<std::shared_ptr<const sema::Index>> indexes;
  indexes.reserve(files_.size());
  for (const File& file : files_)
    indexes.push_back(std::make_shared<const sema::Index>(*file.source, file.outline));
  return sema::TextBinder(std::move(indexes));
}

std::vector<std::string> Project::sensitive_names() const {
  std::vector<std::string> names;
  for (const File& file : files_) {
    for (std::string& name : core::sensitive_fields(file.tree)) names.push_back(std::move(name));
  }
  return names;
}

const Document& Project::document() {
  if (document_) return *document_;
  const std::string& name = entry_.source().name;
  const Progress progress("evaluating", name);
  const Program program = detail::Access::compile(evaluator_.vm(), {name, entry_.bytes()});
  return document_.emplace(evaluator_.run(program));
}

}  // namespace wcl::cli
