// A finished run: its diagnostics, queries and output.
#include <algorithm>
#include <ostream>

#include "vm/api/access.h"

namespace wcl {
namespace detail {

void Outcome::conclude() {
  const Settings& settings = *program->settings;
  for (const core::Diagnostic& diagnostic : evaluation->diagnostics()) {
    diagnostics.push_back(publish(diagnostic));
  }
  if (evaluation->has_errors()) {
    status = core::entry_is_unreadable(*program->image) ? Status::Unreadable : Status::Invalid;
    origin.failure = first_error().message;
  } else if (!evaluation->path_problem().empty()) {
    refuse(Status::NoSuchPath, {core::Code::E054, evaluation->path_problem()});
  } else {
    origin = {.root = evaluation->result(),
              .label = label,
              .evaluation = evaluation.get(),
              .max_output = settings.compile.limits.max_output};
  }
}

void Outcome::refuse(Status reason, const core::Fault& fault) {
  status = reason;
  diagnostics.push_back(publish(fault));
  origin.failure = first_error().message;
}

const Diagnostic& Outcome::first_error() const {
  return *std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
}

std::string compact_json(core::Value value, std::uint64_t max_output) {
  std::string json;
  core::write_value(value, {.format = core::Format::CompactJson, .max_output = max_output},
                    [&](std::string_view piece) { json += piece; });
  return json;
}

void write_document(core::Value value, const core::OutputOptions& options, const core::Sink& sink) {
  core::write_value(value, options, sink);
  if (options.format == core::Format::Json || options.format == core::Format::CompactJson) sink("\n");
}

core::Format to_core(Format format) {
  switch (format) {
    case Format::CompactJson: return core::Format::CompactJson;
    case Format::Yaml: return core::Format::Yaml;
    case Format::Toml: return core::Format::Toml;
    case Format::YamlStream: return core::Format::YamlStream;
    case Format::Text: return core::Format::Text;
    case Format::Csv: return core::Format::Csv;
    default: return core::Format::Json;
  }
}

}  // namespace detail

namespace {

using detail::Access;

// A pipeline stands in no file, so a note says where its fault is.
std::string in_query(std::string_view pipeline) {
  constexpr std::size_t kLongest = 200;
  if (pipeline.size() > kLongest || !core::is_utf8(pipeline)) return "in the query";
  return core::scrub(fmt::format("in the query `{}`", pipeline), {});
}

}  // namespace

Status Document::status() const noexcept { return state_->status; }

const std::vector<Diagnostic>& Document::diagnostics() const noexcept { return state_->diagnostics; }

Value Document::root() const noexcept { return Access::view(state_->origin); }

std::vector<Block> Document::blocks(std::string_view kind) const {
  std::vector<Block> result;
  if (root().type() != Type::Block) return result;
  for (const Value& child : root().as_block().children) {
    if (kind.empty() || child.kind() == kind) result.push_back(child.as_block());
  }
  return result;
}

Document Document::query(std::string_view pipeline) const {
  if (has_errors()) return *this;
  auto answer = std::make_shared<detail::Outcome>();
  answer->program = state_->program;
  answer->queried = state_;
  answer->guard([&] {
    if (!state_->label.empty()) core::fail(core::Code::E050, "only a whole document can be queried");
    answer->label = fmt::format("query({})", pipeline);
    answer->evaluation = state_->evaluation->query(pipeline);
    answer->conclude();
  });
  for (Diagnostic& diagnostic : answer->diagnostics) {
    if (diagnostic.file.empty()) diagnostic.notes.push_back(in_query(pipeline));
  }
  return Access::document(std::move(answer));
}

std::optional<Diagnostic> Document::write(const Sink& sink, const WriteOptions& options) const {
  if (has_errors()) return state_->first_error();
  const core::CompileOptions& compile = state_->program->settings->compile;
  const bool is_hidden = options.redact && root().is_sensitive();
  try {
    detail::write_document(is_hidden ? core::Value::string("<redacted>") : state_->origin.root,
                           {.format = detail::to_core(options.format),
                            .redact = options.redact,
                            .max_output = compile.limits.max_output,
                            .jobs = compile.jobs},
                           sink);
  } catch (const core::Fault& fault) {
    return detail::publish(fault);
  } catch (const std::bad_alloc&) {
    return detail::publish(detail::out_of_memory());
  }
  return std::nullopt;
}

std::optional<Diagnostic> Document::write(std::ostream& out, const WriteOptions& options) const {
  std::optional<Diagnostic> refusal = write(
      [&](std::string_view piece) { out.write(piece.data(), static_cast<std::streamsize>(piece.size())); },
      options);
  if (refusal) out.setstate(std::ios::failbit);
  return refusal;
}

std::vector<std::string> Document::files_read() const {
  return state_->evaluation ? state_->evaluation->files_read() : std::vector<std::string>();
}

std::vector<std::string> Document::folders_read() const {
  return state_->evaluation ? state_->evaluation->folders_listed() : std::vector<std::string>();
}

std::vector<Timing> Document::timings() const {
  std::vector<Timing> result;
  if (!state_->evaluation) return result;
  const auto add = [&](const core::Phase& phase) {
    result.push_back({phase.name, phase.seconds, phase.bytes});
  };
  if (!state_->queried) std::ranges::for_each(core::phases_of(*state_->program->image), add);
  add(state_->evaluation->phase());
  return result;
}

}  // namespace wcl
