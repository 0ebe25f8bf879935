// A heap, and short ways to make and print values without a document.
#pragma once

#include <optional>
#include <string>

#include "runtime/fault/fault.h"
#include "runtime/formats/json_reader.h"
#include "runtime/formats/output.h"
#include "runtime/value/heap.h"

namespace wcl::core {

struct Workbench {
  Budget budget{Limits{}};
  Heap heap{budget};

  Value parse(std::string_view json) { return read_json(heap, json); }
  Value list_of(std::initializer_list<Value> items) { return make_list(heap, items); }

  static std::string print(Value value, const OutputOptions& options = {.format = Format::CompactJson}) {
    std::string text;
    write_value(value, options, [&](std::string_view piece) { text += piece; });
    return text;
  }

  template <typename Action>
  static std::optional<Fault> fault_of(Action action) {
    try {
      action();
    } catch (const Fault& fault) {
      return fault;
    }
    return std::nullopt;
  }

  // The fault's code, or "none".
  template <typename Action>
  static std::string code_of(Action action) {
    const std::optional<Fault> fault = fault_of(action);
    return std::string(fault ? code_name(fault->code) : "none");
  }
};

}  // namespace wcl::core
