#include <absl/container/flat_hash_map.h>
#include <unistd.h>

#include <algorithm>

#include "cli/commands/query_advice.h"
#include "cli/io/input.h"
#include "cli/io/output.h"
#include "cli/io/signals.h"
#include "cli/io/wcl_writer.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/text/text_hash.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using core::Fields;
using core::Tag;
using Items = std::span<const core::Value>;

bool shows_id(core::Value item) {
  return item.is(Tag::Block) && item.as_block().id_size > 0 && Fields(item).find("id").is(Tag::Empty);
}

// Text stands bare, and anything else as JSON.
void append_plain(std::string& text, core::Value value, std::uint64_t max_output) {
  if (value.is_scalar()) {
    append_scalar(text, value);
  } else if (value.is_text()) {
    text += value.text();
  } else if (value.is(Tag::Symbol)) {
    text += value.as_symbol().symbol_output;
  } else {
    text += detail::compact_json(value, max_output);
  }
  core::check_output_size(text.size(), max_output);
}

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
  absl::flat_hash_map<const core::Shape*, const core::Shape*> shapes;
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

class CsvWriter {
 public:
  CsvWriter(bool is_raw, std::uint64_t max_output, const core::Sink& sink)
      : is_raw_(is_raw), max_output_(max_output), sink_(sink) {}

  // The columns are the keys of all items, in order of first appearance. An item with no keys is a `value`.
  void write(Items items) {
    for (const core::Value item : items) {
      visit(item, [&](std::string_view key, core::Value /*value*/) {
        if (columns_.try_emplace(key, row_.size()).second) row_.push_back(core::Value::string(key));
      });
    }
    if (row_.empty()) return;
    write_row();
    for (const core::Value item : items) {
      std::ranges::fill(row_, core::Value());
      visit(item, [&](std::string_view key, core::Value value) { row_[columns_.at(key)] = value; });
      write_row();
    }
    sink_(text_);
  }

 private:
  template <typename Take>
  static void visit(core::Value item, const Take& take) {
    if (!has_fields(item)) return take("value", item);
    const Fields fields(item);
    for (std::uint32_t i = 0; i < fields.size(); ++i) take(fields.key(i), fields.value(i));
  }

  void write_row() {
    for (const core::Value& value : row_) {
      if (&value != row_.data()) text_ += ',';
      write_cell(value);
      if (text_.size() >= (64 << 10)) sink_(std::exchange(text_, {}));
    }
    text_ += '\n';
  }

  void write_cell(core::Value value) {
    cell_.clear();
    if (!value.is(Tag::Null)) append_plain(cell_, value, max_output_);
    const bool is_formula = !value.is_number() && cell_.find_first_of("=+-@") == 0;
    if (is_formula && !is_raw_) cell_.insert(0, 1, '\'');
    // A row of one empty cell would be a blank line, which readers skip.
    if (cell_.find_first_of(",\"\r\n") == std::string::npos && (!cell_.empty() || row_.size() > 1)) {
      text_ += cell_;
      return;
    }
    text_ += '"';
    for (const char byte : cell_) text_.append(byte == '"' ? 2 : 1, byte);
    text_ += '"';
  }

  bool is_raw_;
  std::uint64_t max_output_;
  const core::Sink& sink_;
  absl::flat_hash_map<std::string_view, std::size_t, core::TextHash> columns_;
  std::vector<core::Value> row_;
  std::string cell_;
  std::string text_;
};

void print_items(Items items, const Arguments& arguments, core::Budget& budget, Output& output) {
  if (arguments.has("--count")) return output.write(std::to_string(items.size()) + '\n');
  const std::uint64_t max_output = budget.limits().max_output;
  core::Heap heap(budget);
  const std::string format = arguments.value("--format", "text");
  if (format == "json")
    return detail::write_document(with_ids(heap, items), {.max_output = max_output}, output.sink());
  if (format == "csv") items = with_ids(heap, items).items();
  output.write_within_limits(budget, [&](const core::Sink& sink) {
    if (format == "text") write_text(items, max_output, sink);
    if (format == "wcl") write_wcl(items, sink);
    if (format == "csv") CsvWriter(arguments.has("--raw"), max_output, sink).write(items);
  });
}

Exit run(const Arguments& arguments) {
  const std::string& operand = arguments.operands()[0];
  const std::string& pipeline = arguments.operands()[1];
  if (pipeline.ends_with(".wcl") && !operand.ends_with(".wcl") && access(pipeline.c_str(), F_OK) == 0 &&
      access(operand.c_str(), F_OK) != 0 && !is_stream(operand)) {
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

  Output output(arguments, read);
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
