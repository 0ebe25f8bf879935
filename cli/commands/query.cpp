
#include <algorithm>

#include "cli/commands/query_advice.h"
#include "cli/console/signals.h"
#include "cli/evaluator.h"
#include "cli/io/input.h"
#include "cli/io/output.h"
#include "cli/io/wcl_writer.h"
#include "cli/platform/files.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/memory/hash_map.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using core::Fields;
using core::Tag;
using Items = std::span<const core::Value>;

void write_text(Items items, std::uint64_t max_output, const core::Sink& sink) {
  core::OutputBuffer buffer(sink);
  char* out = buffer.begin();
  const core::Sink append = [&](std::string_view piece) { out = buffer.append(out, piece); };
  for (const core::Value item : items) {
    if (item.is(Tag::Block)) {
      const std::string_view kind = core::Evaluation::kind_of(item);
      append(kind.empty() ? "." : kind);
      if (item.as_block().id_size > 0) append("#");
      append(item.as_block().id());
    } else if (item.is_text() || item.is(Tag::Symbol)) {
      append(item.is_text() ? item.text() : item.as_symbol().symbol_output);
    } else if (item.is_scalar()) {
      out = core::write_scalar(buffer, buffer.room(out), item, core::Escapes::Json);
    } else {
      core::write_value(item, {.format = core::Format::CompactJson, .max_output = max_output}, append);
    }
    append("\n");
  }
  buffer.finish(out);
}

void write_wcl(Items items, const core::Sink& sink) {
  WclWriter writer(sink);
  for (const core::Value item : items) writer.write_item(item);
  writer.flush();
}

// The items, with each block's ID before its body.
core::Value with_ids(core::Heap& heap, Items items) {
  const std::span<core::Value> shown = heap.copy(items);
  core::HashMap<const core::Shape*, const core::Shape*> shapes(&heap.budget());
  std::vector<core::Value> values;
  for (core::Value& item : shown) {
    if (!shows_id(item)) continue;
    const Fields fields(item);
    const core::Shape*& shape = shapes[&fields.shape()];
    if (!shape) {
      const std::span keys(heap.array<std::string_view>(fields.size() + 1), fields.size() + 1);
      keys[0] = "id";
      std::copy_n(fields.shape().keys, fields.size(), keys.begin() + 1);
      shape = core::make_shape(heap, keys);
    }
    values.assign(1, core::Value::string(item.as_block().id()));
    for (std::uint32_t i = 0; i < fields.size(); ++i) values.push_back(fields.value(i));
    item = core::make_map(heap, shape, values);
  }
  return core::wrap_list(shown);
}

void print_items(Items items, const Arguments& arguments, core::Budget& budget, Output& output) {
  if (arguments.has("--count")) return output.write(std::to_string(items.size()) + '\n');
  const std::uint64_t max_output = budget.limits().max_output;
  core::Heap heap(budget);
  const std::string format = arguments.value("--format", "text");
  if (format == "json")
    return detail::write_document(with_ids(heap, items), {.max_output = max_output}, output.sink());
  if (format == "csv") {
    return core::write_value(core::wrap_list(items),
                             {.format = core::Format::CsvOfAnyItems,
                              .max_output = max_output,
                              .guards_formulas = !arguments.has("--raw")},
                             output.sink());
  }
  output.write_within_limits(budget, [&](const core::Sink& sink) {
    if (format == "text") write_text(items, max_output, sink);
    if (format == "wcl") write_wcl(items, sink);
  });
}

Exit run(const Arguments& arguments) {
  const std::string& operand = arguments.operands()[0];
  const std::string& pipeline = arguments.operands()[1];
  if (pipeline.ends_with(".wcl") && !operand.ends_with(".wcl") && exists(pipeline) && !exists(operand) &&
      !is_stream(operand)) {
    throw Failure{fmt::format("there is no file `{}`", operand),
                  "the file comes first: wcl query FILE QUERY"};
  }
  const std::vector<std::string> files = source_files(operand);
  if (!arguments.has("--recursive") && files != std::vector{operand}) {
    throw Failure{fmt::format("`{}` is a folder", operand), "give `--recursive` to query each file in it"};
  }

  Evaluator evaluator(arguments);
  // Each file has the limits to itself, but the documents that are kept for their items count together.
  core::Budget budget(evaluator.limits());
  std::vector<Document> answers;
  core::Vector<core::Value> items(&budget);
  std::vector<std::string> read;
  Exit worst = Exit::Success;
  for (const std::string& file : files) {
    const Document document = evaluator.evaluate(file);
    worst = std::max(worst, exit_for(document.status()));
    if (worst != Exit::Success) continue;

    const double began = core::monotonic_seconds();
    const Document answer = [&] {
      const Progress progress("querying", input_name(file));
      return document.query(pipeline);
    }();
    evaluator.reporter().report(answer.diagnostics());
    evaluator.report_phase("query", began);
    // A faulty pipeline would say the same of every file.
    if (answer.has_errors()) return Exit::Invalid;
    if (arguments.has("--output")) std::ranges::move(answer.files_read(), std::back_inserter(read));
    if (answer.root().size() == 0) {
      // Among many files, it is usual that some lack a kind.
      const std::string advice = files.size() == 1 ? advice_for_empty_query(document, pipeline) : "";
      if (!advice.empty()) evaluator.reporter().warn(advice);
      continue;
    }
    budget.charge(answer.timings().back().bytes);
    for (const core::Value item : core::Sequence(detail::Access::raw(answer.root()))) items.push_back(item);
    answers.push_back(answer);
  }
  if (worst != Exit::Success) {
    if (files.size() > 1)
      evaluator.reporter().warn(
          "each file was evaluated by itself; if some are parts of one document, query its entry file");
    return worst;
  }

  Output output(arguments, {arguments, std::move(read)});
  budget.restart_clock();
  print_items(items, arguments, budget, output);
  output.commit();
  if (!arguments.has("--count")) doubt_output_name(arguments, "--format", "text");
  finish(Exit::Success);
}

constexpr Flag kFlags[] = {
    {"--format", "text|json|csv|wcl", "The format of the results (default: text)"},
    {"--count", "", "Print only how many results there are"},
    {"--recursive", "", "Take a folder, and query each .wcl file in it"},
    {"--raw", "", "In CSV, put no ' before text such as =1+2"},
    kOutputFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl query main.wcl 'service | .port > 1024 | .host'",
    "wcl query main.wcl ..endpoint --format csv",
    "wcl query --recursive envs 'service | has(@deprecated)' --count",
};

}  // namespace

constexpr Command kQuery{
    "query", "FILE QUERY", "Print the blocks or values that a query selects", kFlags, kExamples, run, true};

}  // namespace wcl::cli
