#include "vm/c_api/item_writer.h"

#include "vm/api/access.h"

namespace wcl::detail {

ItemWriter::ItemWriter(const Document& document) : max_output_(Access::outcome(document).origin.max_output) {}

void ItemWriter::append(std::string_view text) {
  core::check_output_size(json_.size() + text.size(), max_output_);
  json_ += text;
}

void ItemWriter::separate() {
  if (json_.back() != '[' && json_.back() != '{') json_ += ',';
}

void ItemWriter::add(const Value& item) {
  separate();
  if (item.type() == Type::Block) return write_block(item.as_block());
  append(compact_json(Access::raw(item), max_output_));
}

void ItemWriter::write_entries(const std::vector<std::pair<std::string_view, Value>>& entries,
                               bool numbers_unnamed) {
  json_ += '{';
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto& [name, value] = entries[i];
    separate();
    append(numbers_unnamed && name.empty() ? fmt::format(R"("_{}":)", i) : quote_json(name) + ':');
    // A decorator may take a lambda, which JSON cannot hold.
    const core::Value raw = Access::raw(value);
    append(raw.has(core::Value::kHoldsFunction) ? "null" : compact_json(raw, max_output_));
  }
  json_ += '}';
}

void ItemWriter::write_block(const Block& block) {
  append(fmt::format(R"({{"kind":{},"id":{},"attributes":)", quote_json(block.kind),
                     block.id.empty() ? "null" : quote_json(block.id)));
  write_entries(block.attributes, false);
  append(R"(,"children":[)");
  for (const Value& child : block.children) add(child);
  append(R"(],"decorators":[)");
  for (const Decorator& decorator : block.decorators) {
    separate();
    append(fmt::format(R"({{"name":{},"args":)", quote_json(decorator.name)));
    write_entries(decorator.arguments, true);
    append("}");
  }
  append("]}");
}

}  // namespace wcl::detail
