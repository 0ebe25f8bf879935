#include "cli/lsp/project/checks.h"

#include <algorithm>

namespace wcl::lsp {

Checks::Checks(Workspace& workspace, const Client& client, std::function<void(JobResult)> deliver,
               Publish publish)
    : workspace_(workspace), client_(client), publish_(std::move(publish)), worker_(std::move(deliver)) {}

Checks::~Checks() { note_change_to_all(); }

void Checks::stop(Entry& entry) {
  for (Run* run : {&entry.whole, &entry.mended}) {
    run->stop.request_stop();
    *run = {};
  }
}

void Checks::note_change(const std::string& path) {
  has_changes_ = true;
  unpublished_.insert(path);
  for (auto& [name, entry] : entries_) {
    if (entry.files.contains(path)) stop(entry);
  }
}

void Checks::note_change_to_all() {
  has_changes_ = true;
  for (auto& [name, entry] : entries_) stop(entry);
}

void Checks::launch(Run& run, const std::string& entry, Overlay files) {
  run.job = static_cast<JobId>(++job_count_);
  Options options = workspace_.settings().options;
  options.file_system = std::make_shared<const Overlay>(std::move(files));
  worker_.add({run.job, entry, std::move(options), workspace_.settings().variables, run.stop.get_token()});
}

void Checks::start() {
  if (!std::exchange(has_changes_, false)) return;
  std::set<std::string> wanted;
  for (const auto& [uri, file] : workspace_.open_files()) {
    for (std::string& entry : workspace_.entries_of(file.path)) wanted.insert(std::move(entry));
  }
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (wanted.contains(entry->first)) {
      ++entry;
      continue;
    }
    stop(entry->second);
    for (const Finding& finding : entry->second.findings) unpublished_.insert(finding.path);
    entry = entries_.erase(entry);
  }
  for (const std::string& path : wanted) {
    Entry& entry = entries_[path];
    if (entry.whole.job != JobId::None) continue;
    for (std::string& file : workspace_.files_of(path)) entry.files.insert(std::move(file));
    launch(entry.whole, path, workspace_.files());
  }
  publish();
}

void Checks::finish(const JobResult& result) {
  const auto found = entries_.find(result.entry);
  if (found == entries_.end()) return;
  Entry& entry = found->second;
  if (result.id == entry.mended.job) entry.mended.document = result.document;
  if (result.id != entry.whole.job) return;
  entry.whole.document = result.document;
  entry.reads = result.reads;
  const Paths imported = workspace_.files_of(result.entry);
  entry.files = result.reads.files;
  entry.files.insert(imported.begin(), imported.end());
  for (const auto& [uri, file] : workspace_.open_files()) {
    if (entry.files.contains(file.path)) unpublished_.insert(file.path);
  }
  for (const Finding& finding : entry.findings) unpublished_.insert(finding.path);
  entry.findings = place(result.document.diagnostics(), result.entry, workspace_, client_);
  for (const Finding& finding : entry.findings) unpublished_.insert(finding.path);
  publish();
}

Reads Checks::reads() const {
  Reads all;
  for (const auto& [name, entry] : entries_) {
    all.files.insert(entry.reads.files.begin(), entry.reads.files.end());
    all.folders.insert(entry.reads.folders.begin(), entry.reads.folders.end());
  }
  return all;
}

bool Checks::is_busy() const {
  return std::ranges::any_of(entries_, [](const auto& entry) { return !entry.second.whole.document; });
}

bool Checks::is_busy_with(const std::string& path) const {
  return std::ranges::any_of(entries_, [&](const auto& entry) {
    return !entry.second.whole.document && entry.second.files.contains(path);
  });
}

std::vector<const Finding*> Checks::findings_in(const std::string& path) const {
  std::vector<const Finding*> findings;
  std::set<std::tuple<std::uint32_t, std::string_view, std::string_view>> seen;
  for (const auto& [name, entry] : entries_) {
    for (const Finding& one : entry.findings) {
      if (one.path == path &&
          seen.emplace(one.range.begin, one.diagnostic.code, one.diagnostic.message).second)
        findings.push_back(&one);
    }
  }
  return findings;
}

// A file's diagnostics go out together, when all entry files that read it are up to date.
void Checks::publish() {
  std::erase_if(unpublished_, [&](const std::string& path) {
    if (is_busy_with(path)) return false;
    publish_file(path);
    return true;
  });
}

// A buffer with another text than the one that was evaluated keeps the diagnostics that it has.
void Checks::publish_file(const std::string& path) {
  Data::List diagnostics;
  for (const Finding* finding : findings_in(path)) diagnostics.push_back(finding->published);
  std::set<std::string> stale = std::move(marked_uris_[path]);
  marked_uris_.erase(path);
  const auto send = [&](const std::string& uri, std::optional<std::int64_t> version, const Data::List& list) {
    Data::Map params{{"uri", uri}};
    if (version) params.emplace_back("version", *version);
    params.emplace_back("diagnostics", list);
    publish_(std::move(params));
    if (!list.empty()) marked_uris_[path].insert(uri);
  };
  bool is_open = false;
  for (const auto& [uri, file] : workspace_.open_files()) {
    if (file.path != path) continue;
    is_open = true;
    const bool was_marked = stale.erase(uri) > 0;
    if (workspace_.has_current_text(file)) {
      send(uri, file.version, diagnostics);
    } else if (was_marked) {
      marked_uris_[path].insert(uri);
    }
  }
  if (!is_open) {
    stale.erase(workspace_.uri_of(path));
    send(workspace_.uri_of(path), std::nullopt, diagnostics);
  }
  for (const std::string& uri : stale) send(uri, std::nullopt, {});
}

Checks::Values Checks::values_of(const std::string& entry,
                                 std::span<const std::shared_ptr<const Index>> files) {
  const auto found = entries_.find(entry);
  if (found == entries_.end()) return {};
  const bool has_errors = std::ranges::any_of(files, [](const auto& file) { return file->has_errors(); });
  Run& run = has_errors ? found->second.mended : found->second.whole;
  if (has_errors && run.job == JobId::None) {
    Overlay mended = workspace_.files();
    for (const auto& file : files) {
      if (!file->has_errors()) continue;
      std::optional<std::string> text = file->without_errors();
      if (!text) return {};
      mended.buffers[text_of(*file).path()] = FileContent(std::move(*text));
    }
    launch(run, entry, std::move(mended));
  }
  return {run.document ? &*run.document : nullptr, !run.document};
}

}  // namespace wcl::lsp
