#include "cli/options/tokenizer.h"

#include <CLI/CLI.hpp>
#include <algorithm>

namespace wcl::cli {
namespace {

bool is_mentioned(const Flag& flag, std::span<const char* const> words) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    return word.starts_with(flag.name) || (!flag.short_name.empty() && word.starts_with(flag.short_name));
  });
}

// CLI11 would take the next word as the value of `--flag=`, and a value for a flag that has none.
void check_joined_value(const Flag& flag, std::span<const char* const> words) {
  const std::string name(flag.name);
  for (const std::string_view word : words) {
    if (!word.starts_with(name + '=')) continue;
    if (flag.value.empty()) throw Failure{"`" + name + "` takes no value"};
    if (word.size() == name.size() + 1)
      throw Failure{"`" + name + "` needs a value: " + std::string(flag.value)};
  }
}

// In `-o --compact`, the value was left out. One that does start with `--` can be joined by `=`.
void check_next_word(const Flag& flag, std::span<const Flag> flags, std::span<const char* const> words) {
  for (std::size_t i = 0; i + 1 < words.size() && !flag.value.empty(); ++i) {
    const std::string_view word = words[i];
    const std::string_view next = words[i + 1];
    if (word.empty() || next.empty() || (word != flag.name && word != flag.short_name)) continue;
    if (next.starts_with("--") || std::ranges::count(flags, next, &Flag::short_name) > 0)
      throw Failure{"`" + std::string(word) + "` needs a value: " + std::string(flag.value)};
  }
}

}  // namespace

Tokens tokenize(std::span<const Flag> flags, std::span<const char* const> words) {
  // Operands are left over rather than declared, since CLI11 would split one that looks like `[a, b]`.
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  app.allow_windows_style_options(false);
  std::vector<const CLI::Option*> options(flags.size());
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const Flag& flag = flags[i];
    // Declaring an option compares it with all the others, which would show in the start-up time.
    if (!is_mentioned(flag, words)) continue;
    check_joined_value(flag, words);
    check_next_word(flag, flags, words);
    std::string names(flag.name);
    if (!flag.short_name.empty()) names.append(",").append(flag.short_name);
    options[i] = (flag.value.empty() ? app.add_flag(names) : app.add_option(names))->take_all();
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    const std::string_view last = words.back();
    for (const Flag& flag : flags) {
      if (last != flag.name && last != flag.short_name) continue;
      throw Failure{"`" + std::string(last) + "` needs a value: " + std::string(flag.value)};
    }
    throw Failure{error.what()};
  }
  Tokens tokens{{}, {}, app.remaining()};
  for (const CLI::Option* option : app.parse_order())
    tokens.order.push_back(static_cast<std::size_t>(std::ranges::find(options, option) - options.begin()));
  for (const CLI::Option* option : options) {
    tokens.values.push_back(option ? option->results() : std::vector<std::string>());
  }
  return tokens;
}

}  // namespace wcl::cli
