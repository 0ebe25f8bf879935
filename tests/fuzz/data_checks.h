// What the fuzz targets of the data formats share. It needs nothing above `runtime`.
#pragma once

#include <cstdlib>
#include <iostream>
#include <string>

#include "runtime/formats/data/readers.h"
#include "runtime/formats/output.h"
#include "runtime/source/source.h"
#include "runtime/value/operators.h"

namespace wcl::core {

inline void require_of_data(bool holds, std::string_view promise, std::string_view evidence = {}) {
  if (holds) return;
  std::cerr << "broken: " << promise << '\n' << evidence << '\n';
  std::abort();
}

inline void check_places(Value value, const DataPlace& place, std::size_t text_size) {
  require_of_data(place.offset <= text_size && place.key_offset <= text_size, "a place lies in the text");
  const std::uint32_t size = value.is_map() ? Fields(value).size() : value.is_sequence() ? value.size() : 0;
  require_of_data(place.parts.size() == size, "each part has a place");
  for (std::uint32_t i = 0; i < size; ++i)
    check_places(value.is_map() ? Fields(value).value(i) : Sequence(value)[i], place.parts[i], text_size);
}

inline std::string written_as(Value value, Format format) {
  std::string text;
  write_value(value, {.format = format, .max_output = 1 << 18},
              [&](std::string_view piece) { text += piece; });
  require_of_data(is_utf8(text), "output is UTF-8");
  return text;
}

inline void check_round_trip(Heap& heap, Value value, Format format, const DataOptions& reading) {
  const std::string text = written_as(value, format);
  try {
    require_of_data(equal(heap, decode_data(heap, text, reading).value, value),
                    "a value reads back as itself", text);
  } catch (const Fault& fault) {
    require_of_data(fault.is_fatal(), fault.message, text);
  }
}

// Any text is refused with a code for data, or gives a value that has its places and survives the writers.
inline int check_data(std::string_view text, DataOptions options) {
  if (!is_utf8(text)) return 0;
  Budget budget({.max_memory = 64 << 20});
  Heap heap(budget);
  options.keeps_places = true;
  try {
    const ParsedData data = decode_data(heap, text, options);
    if (options.format == DataFormat::Json && !text.starts_with("\xEF\xBB\xBF"))
      require_of_data(!find_json_fault(text), "JSON that is taken is well formed");
    check_round_trip(heap, data.value, Format::Json, {DataFormat::Json});
    check_round_trip(heap, data.value, Format::Yaml, {DataFormat::Yaml, YamlVersion::OneOne});
    check_round_trip(heap, data.value, Format::Yaml, {DataFormat::Yaml, YamlVersion::OneTwo});
    if (options.format == DataFormat::Toml)
      check_round_trip(heap, data.value, Format::Toml, {DataFormat::Toml});
    check_places(data.value, data.place, text.size());
  } catch (const Fault& fault) {
    require_of_data(fault.code == Code::E019 || fault.code == Code::E005 || fault.code == Code::E057,
                    "the code is one for data", fault.message);
    require_of_data(is_utf8(fault.message) && is_utf8(fault.note), "a message is UTF-8");
    require_of_data(!fault.message.starts_with("the JSON is malformed,"), "a fault of JSON has its cause",
                    fault.note);
  }
  return 0;
}

}  // namespace wcl::core
