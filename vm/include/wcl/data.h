// Values on their way into a document: variables, and the results of host functions.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "wcl/value.h"

namespace wcl {

// Owns its contents. Nothing is checked until a run takes it in: text that is not UTF-8, a float that is not
// finite, a repeated key or malformed JSON is then a diagnostic of that run.
// Give a type of your own an `operator wcl::Data() const` to pass it directly.
class Data {
 public:
  using List = std::vector<Data>;
  using Map = std::vector<std::pair<std::string, Data>>;

  Data() = default;
  Data(std::nullptr_t) {}
  Data(std::string text) : content_(std::move(text)) {}
  Data(std::string_view text) : content_(std::string(text)) {}
  Data(const char* text) : Data(text ? Data(std::string(text)) : Data()) {}
  Data(List elements) : content_(std::move(elements)) {}
  Data(Map entries) : content_(std::move(entries)) {}
  // A deep copy, of what the JSON output would hold. Throws TypeError for a missing value or a function.
  WCL_API Data(const Value& value);

  template <std::integral T>
  Data(T number) {
    if constexpr (std::same_as<T, bool>) {
      content_ = number;
    } else if (std::in_range<std::int64_t>(+number)) {
      content_ = static_cast<std::int64_t>(number);
    } else {
      content_ = Json{std::to_string(number)};
    }
  }
  template <std::floating_point T>
  Data(T number) : content_(static_cast<double>(number)) {}
  template <typename T>
  Data(const std::optional<T>& maybe) : Data(maybe ? Data(*maybe) : Data()) {}
  template <typename T>
  Data(const std::vector<T>& elements) : content_(List(elements.begin(), elements.end())) {}
  template <detail::StringMap T>
  Data(const T& entries) : content_(Map(entries.begin(), entries.end())) {}

  // `Data::list({1, "two"})`, `Data::map({{"port", 80}})`, `Data::json(R"({"port": 80})")`.
  static Data list(List elements) { return {std::move(elements)}; }
  static Data map(Map entries) { return {std::move(entries)}; }
  static Data json(std::string text) {
    Data data;
    data.content_ = Json{std::move(text)};
    return data;
  }

 private:
  friend struct detail::Access;
  struct Json {
    std::string text;
  };

  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Map, Json> content_;
};

// It replaces the entry file's top-level `let` and the export of that name, or else defines the name for
// every file.
struct Variable {
  std::string name;
  Data value;
};

// Of two with one name, the later holds.
using Variables = std::vector<Variable>;

}  // namespace wcl
