// The reader of each format. Each adds one value to the builder, which may point into the text. The text is
// UTF-8 with no CRLF in it, and `kPadding` zero bytes follow it. A fault has its offset, and no file yet.
#pragma once

#include <optional>
#include <string_view>

#include "runtime/formats/data/builder.h"

namespace wcl::core {

// Throws E001 for malformed text, E031 for a repeated key, and E058 for a number that no value can hold.
void parse_json(std::string_view text, DataBuilder& builder);
// Gives W107, if it is due.
std::optional<Fault> parse_yaml(std::string_view text, const DataOptions& options, DataBuilder& builder);
void parse_toml(std::string_view text, DataBuilder& builder);
void parse_env(std::string_view text, DataBuilder& builder);

// The first fault of syntax, and its cause. simdjson only says that there is one.
std::optional<Fault> find_json_fault(std::string_view text);

// A copy that the readers can take.
std::string_view copy_as_file_text(Heap& heap, std::string_view text);
// For a fault in a text that is no file.
void put_place_in_message(Fault& fault, std::string_view text);

}  // namespace wcl::core
