#include "vm/engine.h"

#include <algorithm>

#include "frontend/sema/lints/warnings.h"
#include "frontend/syntax/secrets.h"
#include "ir/emit/listing.h"
#include "runtime/formats/display.h"
#include "vm/exec/crew.h"
#include "vm/exec/profiler.h"
#include "vm/exec/worker.h"
#include "vm/inspect/aspects.h"
#include "vm/inspect/describer.h"
#include "vm/inspect/explainer.h"
#include "vm/inspect/profile.h"
#include "vm/inspect/slot_values.h"
#include "vm/store/secret_values.h"

namespace wcl::core {
namespace {

Secrets secrets_of(const Image& image, const Worker* worker) {
  Secrets secrets;
  if (worker && !image.sensitive_names.empty()) {
    SecretValues found = find_secrets(image, worker->store, worker->instantiator);
    secrets.values = std::move(found.texts);
    secrets.keys = std::move(found.keys);
  }
  secrets.ranges = [&image](const SourceFile& file) {
    const bool may_have_any =
        !image.sensitive_names.empty() || file.text.find("@sensitive") != std::string_view::npos;
    return may_have_any ? sensitive_ranges(file, image.sensitive_names) : std::vector<TextRange>();
  };
  return secrets;
}

std::string list_code(const Image& image, bool shows_bytecode) {
  std::string text;
  const SourceFile* file = nullptr;
  std::size_t line_start = 0;
  std::uint32_t line = 1;
  for (const Listing& listing : image.listings) {
    if (shows_bytecode ? !listing.chunk : listing.ir.empty()) continue;
    if (const SourceFile* own = image.sources.file_at(listing.loc); own != file)
      std::tie(file, line_start, line) = std::tuple(own, 0, 1);
    const std::size_t offset = file->offset(listing.loc);
    const Position near = position_of(file->text.substr(line_start), offset - line_start);
    line += near.line - 1;
    line_start = file->text.substr(0, offset).rfind('\n') + 1;
    text += scrub(fmt::format("{} at {}:{}:{}", listing.title, file->name, line, near.column), {}) + "\n";
    text += (shows_bytecode ? disassemble(*listing.chunk, listing.is_secret) : listing.ir) + "\n";
  }
  return text;
}

double seconds_of(const Image& image) {
  double seconds = 0;
  for (const Phase& phase : image.phases) seconds += phase.seconds;
  return seconds;
}

// A host function is called on the caller's thread and only as often as the document says, so a run that has
// one cannot start over.
bool may_have_help(const Image& image, const RunOptions& options) {
  return image.options.jobs != 1 && !image.reports.has_errors() &&
         (!options.host_functions || options.host_functions->empty());
}

// A query or an expression from outside is compiled at the end of the entry file, but stands in no file.
void add_reports_of_outside_code(Reports& reports, const Reports& made, const Image& image,
                                 const std::string& note) {
  for (Report report : made.all()) {
    if (report.place == image.entry->loc(image.entry->text.size())) {
      report.place = Loc::None;
      report.notes.push_back({note});
    }
    const std::string subject = report.message;
    reports.add(std::move(report), subject);
  }
}

std::vector<std::string> sorted_once(std::vector<std::string> paths) {
  std::erase(paths, "");
  std::ranges::sort(paths);
  paths.erase(std::ranges::unique(paths).begin(), paths.end());
  return paths;
}

}  // namespace

std::vector<Diagnostic> diagnostics_of(const Image& image) {
  return render(settle_warnings(image.reports, image), image.sources, secrets_of(image, nullptr));
}
bool entry_is_unreadable(const Image& image) { return image.is_unreadable; }
std::span<const Phase> phases_of(const Image& image) { return image.phases; }
std::string list_ir(const Image& image) { return list_code(image, false); }
std::string list_bytecode(const Image& image) { return list_code(image, true); }

std::optional<std::string> verify_bytecode(const Image& image) {
  for (const Listing& listing : image.listings) {
    if (const auto problem = listing.chunk ? verify(*listing.chunk) : std::nullopt)
      return listing.title + ": " + *problem;
  }
  return std::nullopt;
}

struct Evaluation::Run {
  // The memory that compiling took counts against the run's limit, and so do the seconds that have been
  // spent.
  Run(const Image& image, const RunOptions& options, double spent)
      : budget(image.options.limits, options.cancelled, image.budget.used(), spent),
        worker(image, budget, options),
        describer(image, worker.scratch.heap(), worker.arguments, worker.members, worker.gatherer,
                  worker.sealer, worker.reflection) {}

  // Whether it has had help and failed, so that only a run in order can tell how. There is none if no time is
  // left.
  bool must_start_over(Value result) const {
    if (crew.shifts() == 0 || (result.is_ready() && !worker.reporter.has_errors())) return false;
    return !worker.reporter.has_errors() || !budget.is_out_of_time();
  }

  Budget budget;
  Worker worker;
  Crew crew{worker};
  Describer describer;
};

struct Evaluation::Answer {
  Budget budget;
  Heap heap{budget};
};

Evaluation::Evaluation(std::shared_ptr<const Image> image, const RunOptions& options)
    : image_(std::move(image)) {
  const double started = monotonic_seconds();
  Reports reports = image_->reports;
  if (image_->root) {
    const auto evaluate = [&] { result_ = run_->worker.evaluate(options, path_problem_); };
    run_ = std::make_unique<Run>(*image_, options, seconds_of(*image_));
    if (options.profiles) {
      Profiler profiler(run_->worker.stack);
      run_->worker.interpreter.set_profiler(&profiler);
      profiler.measure(evaluate);
      run_->worker.interpreter.set_profiler(nullptr);
      const double seconds = monotonic_seconds() - started;
      profile_ = list_profile(profiler, *image_, secrets_of(*image_, &run_->worker), seconds);
    } else {
      if (may_have_help(*image_, options)) run_->worker.delegator.employ(run_->crew);
      evaluate();
    }
    if (run_->must_start_over(result_)) {
      run_.reset();
      path_problem_.clear();
      run_ = std::make_unique<Run>(*image_, options, seconds_of(*image_) + monotonic_seconds() - started);
      evaluate();
    }
    Worker& worker = run_->worker;
    worker.reporter.stop_at(Reporter::StopsAt::Nothing);
    run_->budget.stop_clock();
    if (options.expression) {
      add_reports_of_outside_code(reports, worker.reporter.take(), *image_, "in the expression of `--expr`");
    } else {
      reports.append(worker.reporter.take());
    }
  }
  conclude(reports, run_.get(), started);
}

Evaluation::Evaluation(const Evaluation& document, std::string_view pipeline)
    : image_(document.image_),
      document_(document.document_),
      answer_(new Answer{Budget(image_->options.limits)}) {
  const double started = monotonic_seconds();
  const std::scoped_lock lock(document_->mutex_);
  Run& run = *document_->run_;
  result_ = run.worker.query(pipeline, answer_->heap);
  Reports reports;
  add_reports_of_outside_code(reports, run.worker.reporter.take(), *image_, "");
  conclude(reports, &run, started);
}

Evaluation::~Evaluation() = default;

void Evaluation::conclude(const Reports& made, Run* run, double started) {
  const Reports reports = settle_warnings(made, *image_);
  has_errors_ = reports.has_errors();
  if (has_errors_) result_ = Value();
  if (!reports.all().empty())
    diagnostics_ = render(reports, image_->sources, secrets_of(*image_, run ? &run->worker : nullptr));
  phase_ = {"run", monotonic_seconds() - started, run ? run->budget.used() : 0};
}

std::unique_ptr<const Evaluation> Evaluation::query(std::string_view pipeline) const {
  return std::unique_ptr<const Evaluation>(new Evaluation(*this, pipeline));
}

std::optional<std::string> Evaluation::explain(std::span<const PathStep> path, unsigned depth) const {
  const std::scoped_lock lock(mutex_);
  std::optional<std::string> text;
  run_->worker.ask([&] {
    const Probe probe(run_->worker);
    Transcript out(probe, secrets_of(*image_, &run_->worker));
    if (Explainer(probe, out).explain(path, depth)) text = out.text();
  });
  return text;
}

std::string Evaluation::list(Aspect aspect) const {
  const std::scoped_lock lock(mutex_);
  std::string text;
  run_->worker.ask([&] {
    const Probe probe(run_->worker);
    Transcript out(probe, secrets_of(*image_, &run_->worker));
    list_aspect(aspect, probe, run_->describer, out);
    text = out.text();
  });
  return text;
}

std::string_view Evaluation::kind_of(Value block) {
  const Name* kind = block_of(block).scope.body->name;
  return kind ? kind->text : "";
}

BlockInfo Evaluation::describe(Value block) const {
  const std::scoped_lock lock(document_->mutex_);
  return document_->run_->describer.describe(block);
}

std::optional<std::vector<PathFault>> Evaluation::conform(Value value, std::string_view schema) const {
  const std::scoped_lock lock(mutex_);
  Worker& worker = run_->worker;
  const Schema* declared = worker.conformer.schema_named(schema);
  if (!declared) return std::nullopt;
  std::vector<PathFault> faults;
  const Scratch::Mark mark = worker.scratch.mark();
  worker.ask([&] { expect_settled(worker.conformer.conform(value, *declared, faults).progress()); });
  worker.scratch.release(mark);
  // The caller may free the value, and put another at its address.
  worker.scratch.forget_indexes();
  return faults;
}

Value Evaluation::schema_argument(const Argument& given) const {
  const std::scoped_lock lock(mutex_);
  return run_->worker.arguments.value(given, &run_->worker.store.root_scope()).settled();
}

Value Evaluation::found_at(std::string_view file_path, std::uint32_t offset) const {
  const auto file = std::ranges::find_if(
      image_->files, [&](const SourceFile* one) { return one->path == file_path || one->name == file_path; });
  const std::scoped_lock lock(mutex_);
  return run_ && file != image_->files.end()
             ? core::value_at(*image_, run_->worker.store, (*file)->loc(offset))
             : kAbsent;
}

std::optional<std::string> Evaluation::value_at(std::string_view file_path, std::uint32_t offset) const {
  const Value value = found_at(file_path, offset);
  if (value.is(Tag::Empty)) return std::nullopt;
  const std::scoped_lock lock(mutex_);
  return scrub(quote(value, image_->sensitive_names), secrets_of(*image_, &run_->worker));
}

std::optional<std::string> Evaluation::type_at(std::string_view file_path, std::uint32_t offset) const {
  const Value value = found_at(file_path, offset);
  return value.is(Tag::Empty) ? std::nullopt : std::optional(std::string(type_name(value)));
}

std::vector<std::string> Evaluation::files_read() const {
  std::vector<std::string> paths;
  for (const SourceFile* file : image_->files) paths.push_back(file->path);
  const std::scoped_lock lock(document_->mutex_);
  if (document_->run_) {
    for (const SourceFile& file : document_->run_->worker.files.all()) paths.push_back(file.path);
  }
  return sorted_once(std::move(paths));
}

std::vector<std::string> Evaluation::folders_listed() const { return sorted_once(image_->folders_listed); }

}  // namespace wcl::core
