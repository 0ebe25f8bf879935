#include "cli/lsp/project/worker.h"

namespace wcl::lsp {

Worker::Worker(std::function<void(JobResult)> deliver)
    : deliver_(std::move(deliver)), thread_([this] { work(stop_.get_token()); }) {}

void Worker::add(Job job) {
  const std::lock_guard lock(mutex_);
  std::erase_if(jobs_, [](const Job& waiting) { return waiting.stop.stop_requested(); });
  jobs_.push_back(std::move(job));
  has_jobs_.notify_one();
}

void Worker::work(const std::stop_token& stop) {
  for (;;) {
    std::unique_lock lock(mutex_);
    if (!has_jobs_.wait(lock, stop, [this] { return !jobs_.empty(); })) return;
    Job job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    if (job.stop.stop_requested()) continue;
    const auto recorder = std::make_shared<const ReadRecorder>(job.options.file_system);
    job.options.file_system = recorder;
    const Document document = Vm(job.options).eval_file(job.entry, job.variables, {.stop = job.stop});
    if (!job.stop.stop_requested()) deliver_({job.id, job.entry, document, recorder->reads()});
  }
}

}  // namespace wcl::lsp
