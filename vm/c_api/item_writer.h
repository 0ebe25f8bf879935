// JSON arrays for the C API, in which a block shows its kind, ID, attributes, children and decorators.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "wcl/vm.h"

namespace wcl::detail {

class ItemWriter {
 public:
  // The whole array counts against the output limit of the document that its items come from.
  explicit ItemWriter(const Document& document);

  // Throws E057 past the limit.
  void add(const Value& item);
  std::string finish() && { return std::move(json_) + ']'; }

 private:
  void write_block(const Block& block);
  void write_entries(const std::vector<std::pair<std::string_view, Value>>& entries, bool numbers_unnamed);
  void separate();
  void append(std::string_view text);

  std::uint64_t max_output_;
  std::string json_ = "[";
};

}  // namespace wcl::detail
