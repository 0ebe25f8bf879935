// Keeps an evaluation of each entry file that an open file belongs to, and publishes the diagnostics.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "cli/lsp/project/findings.h"
#include "cli/lsp/project/worker.h"

namespace wcl::lsp {

class Checks {
 public:
  using Publish = std::function<void(const Data& params)>;

  Checks(Workspace& workspace, const Client& client, std::function<void(JobResult)> deliver, Publish publish);
  ~Checks();

  // These stop the evaluations that are out of date. `start` then begins new ones.
  void note_change(const std::string& path);
  void note_change_to_all();
  void start();
  void finish(const JobResult& result);

  // Whether any evaluation is still running; whether one that reads this file is.
  bool is_busy() const;
  bool is_busy_with(const std::string& path) const;
  std::vector<const Finding*> findings_in(const std::string& path) const;

  // What the latest evaluations of all entry files read.
  Reads reads() const;

  // The evaluation from which hover takes values. If the document has syntax errors, `values_of` starts an
  // evaluation of its text with the faulty parts left out. Until the evaluation has ended, `document` is null
  // and `is_running` is set.
  struct Values {
    const Document* document = nullptr;
    bool is_running = false;
  };
  Values values_of(const std::string& entry, std::span<const std::shared_ptr<const Index>> files);

 private:
  struct Run {
    JobId job = JobId::None;
    std::stop_source stop{};
    std::optional<Document> document{};
  };
  struct Entry {
    std::set<std::string> files;
    Reads reads;
    Run whole;
    Run mended;
    std::vector<Finding> findings;
  };

  static void stop(Entry& entry);
  void launch(Run& run, const std::string& entry, Overlay files);
  void publish();
  void publish_file(const std::string& path);

  Workspace& workspace_;
  const Client& client_;
  Publish publish_;
  std::map<std::string, Entry> entries_;
  std::set<std::string> unpublished_;
  std::map<std::string, std::set<std::string>>
      marked_uris_;  // For each path, its URIs that show diagnostics.
  bool has_changes_ = false;
  std::uint64_t job_count_ = 0;
  Worker worker_;
};

}  // namespace wcl::lsp
