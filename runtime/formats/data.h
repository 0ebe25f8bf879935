// Reads JSON, YAML, TOML and env files into values. Nothing in the data is evaluated, keys keep their order,
// and a long list of maps that all have the same keys becomes a table.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "runtime/fault/fault.h"
#include "runtime/value/heap.h"
#include "runtime/value/path.h"

namespace wcl::core {

enum class DataFormat : std::uint8_t { Json, Yaml, Toml, Env };

// `Unstated` reads as 1.2 does, and warns of the first value that 1.1 would read otherwise.
enum class YamlVersion : std::uint8_t { Unstated, OneOne, OneTwo };

struct DataOptions {
  DataFormat format = DataFormat::Json;
  YamlVersion version = YamlVersion::Unstated;
  // The value is a list of the documents. Only YAML can have more than one, or none.
  bool lists_documents = false;
  // For the note that a second YAML document gets unless they are listed: what would read them all.
  std::string_view reader_of_all = "import_yaml_all";
  // Fills in `ParsedData::place`, which takes about as much memory again as the value.
  bool keeps_places = false;
};

// Where a value stood in its text, as offsets in bytes.
struct DataPlace {
  std::uint32_t offset = 0;
  std::uint32_t key_offset = 0;        // Of its key, or else the same as `offset`.
  std::span<const DataPlace> parts{};  // Of its elements or entries, in the value's order.
};

struct ParsedData {
  Value value;
  DataPlace place{};
  std::optional<Fault> warning{};  // W107.
};

// The value points into the file's text. Throws E019, or E005 past the nesting limit, with the place in the
// file.
ParsedData read_data(Heap& heap, const SourceFile& file, const DataOptions& options);

// The same for a string of a document, which is copied. A fault has its line and column in its message.
ParsedData decode_data(Heap& heap, std::string_view text, const DataOptions& options);

// The place of the value at `path`, or of the last value on the way there that exists. Places have been kept.
DataPlace place_at(const ParsedData& data, std::span<const PathStep> path);

}  // namespace wcl::core
