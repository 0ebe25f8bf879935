// A command's flags and operands, checked against its row of the table.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/options/commands.h"

namespace wcl::cli {

// Flags are asked for by their long name, such as `--output`. Wrong usage throws a `Failure`.
class Arguments {
 public:
  // `words` follow the command's name. With `--help`, operands are not checked.
  Arguments(const Command& command, std::span<const char* const> words);

  const std::vector<std::string>& operands() const { return operands_; }
  bool has(std::string_view flag) const { return !values(flag).empty(); }
  // Each time that it was given, in order.
  std::span<const std::string> values(std::string_view flag) const;
  // Each time that one of these flags was given, with its value, in the order of the command line.
  std::vector<std::pair<std::string_view, std::string>> in_order(
      std::initializer_list<std::string_view> flags) const;
  // The last one.
  std::string value(std::string_view flag, std::string_view otherwise = "") const;

  std::uint64_t count(std::string_view flag, std::uint64_t otherwise) const;
  // Bytes, from a number with an optional K, M, G or T.
  std::uint64_t size(std::string_view flag, std::uint64_t otherwise) const;
  double seconds(std::string_view flag, double otherwise) const;

  void exclude(std::string_view flag, std::string_view other) const;

 private:
  struct Given {
    std::string_view flag;
    std::vector<std::string> values;
  };

  std::vector<Given> given_;
  std::vector<std::string_view> order_;
  std::vector<std::string> operands_;
};

}  // namespace wcl::cli
