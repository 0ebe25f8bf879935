// The thread that evaluates, so that the server goes on answering.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <stop_token>

#include "cli/lsp/project/reads.h"
#include "runtime/platform/thread.h"
#include "wcl/vm.h"

namespace wcl::lsp {

enum class JobId : std::uint64_t { None = 0 };

struct Job {
  JobId id;
  std::string entry;
  Options options;
  Variables variables;
  std::stop_token stop;
};

struct JobResult {
  JobId id;
  std::string entry;
  Document document;
  Reads reads;
};

class Worker {
 public:
  // `deliver` is called on the worker's thread, for each job that was not stopped.
  explicit Worker(std::function<void(JobResult)> deliver);
  ~Worker() { stop_.request_stop(); }
  void add(Job job);

 private:
  void work(const std::stop_token& stop);

  std::function<void(JobResult)> deliver_;
  std::mutex mutex_;
  std::condition_variable_any has_jobs_;
  std::deque<Job> jobs_;
  std::stop_source stop_;
  core::Thread thread_;
};

}  // namespace wcl::lsp
