// `YamlEvents` gives libyaml's events one at a time, with places in bytes, and turns its errors into faults.
#pragma once

#include <yaml.h>

#include <cstddef>
#include <optional>
#include <string_view>

#include "runtime/fault/fault.h"
#include "runtime/memory/budget.h"

namespace wcl::core {

class YamlEvents {
 public:
  YamlEvents(std::string_view text, Budget& budget);
  YamlEvents(const YamlEvents&) = delete;
  YamlEvents& operator=(const YamlEvents&) = delete;
  ~YamlEvents();

  // The event and its texts are valid until the next call.
  const yaml_event_t& next();
  // Where the latest event starts.
  std::size_t offset() { return is_ascii_ ? event_.start_mark.index : offset_of(event_.start_mark); }

 private:
  static int feed(void* self, unsigned char* buffer, std::size_t room, std::size_t* size);
  std::size_t offset_of(const yaml_mark_t& mark);
  [[noreturn]] void refuse();

  std::string_view text_;
  Budget& budget_;
  bool is_ascii_;
  std::size_t fed_ = 0;
  std::optional<Fault> limit_;  // Why feeding stopped. It cannot be thrown through libyaml.
  // libyaml counts characters. This is the latest one that was asked for, and its offset.
  std::size_t character_ = 0;
  std::size_t byte_ = 0;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

}  // namespace wcl::core
