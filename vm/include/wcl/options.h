// What a document may read and spend, and how a run and its output are shaped.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "wcl/file_system.h"

namespace wcl {

// Passing one is a diagnostic. Memory and time cover the compile and one run together.
struct Limits {
  std::uint64_t max_iterations = 10'000'000;       // Loop rounds and macro calls, all together.
  std::uint64_t max_loop_iterations = UINT64_MAX;  // Rounds of one loop.
  std::uint64_t max_memory = std::uint64_t{4} << 30;
  std::uint64_t max_output = std::uint64_t{2} << 30;
  std::chrono::duration<double> timeout{0};  // Zero means none.
  std::uint32_t max_import_depth = 32;
  std::uint32_t max_macro_depth = 64;
  std::uint32_t max_loop_depth = 32;
};

// What an attribute in two fragments of a partial block means.
enum class ConflictMode : std::uint8_t {
  Strict,   // E031, unless the fragments' decorators settle it.
  LastWins  // As if each fragment had `@merge_strategy("last_wins")`.
};

struct Options {
  // No import may leave this folder. If empty, it is the entry file's, or for a text the current one.
  std::string root_dir{};
  // Searched for `import <name.wcl>`, in order and before `default_lib_paths()`.
  std::vector<std::string> lib_paths{};
  bool no_default_lib_paths = false;
  // If false, `import` and every function that reads a file are E017.
  bool allow_imports = true;
  // Read as if the entry file imported them last, wherever they are.
  std::vector<std::string> schema_files{};
  // The disk, if null.
  std::shared_ptr<const FileSystem> file_system{};
  Limits limits{};
  ConflictMode merge_conflict_mode = ConflictMode::Strict;
  // Warnings become errors, and keep their codes. The lints, from W101 on, stay warnings.
  bool strict = false;
  // The most threads that one call may use, or 0 for one a processor. Small work starts none.
  unsigned jobs = 0;
  // Values are the same either way.
  bool optimize = true;
  // Globs, such as `CI_*`, of the variables of the environment that `env` may read. Any other is E017.
  std::vector<std::string> allow_env{};
  // The warnings that become errors, and those that are dropped. Each entry is a code such as "W104", a
  // lint's name, or "all". A code or name wins over "all", both win over `strict`, and of two equal entries
  // `deny` wins. The Vm's constructor throws std::invalid_argument for any other entry.
  std::vector<std::string> deny{};
  std::vector<std::string> allow{};
};

struct RunOptions {
  // A path such as `service#api.port` or `service.api.ports[0]`. The document's root is then that value, and
  // only what it needs is evaluated and checked.
  std::string select{};
  // A request to stop, from any thread, ends the run with E057.
  std::stop_token stop{};
};

enum class Format : std::uint8_t {
  Json,
  CompactJson,
  Yaml,
  Toml,
  // Each of these takes one type of value, and any other is E058.
  YamlStream,  // A list, as one document for each element.
  Text,        // A string, as its exact bytes.
  Csv          // A list of maps.
};

struct WriteOptions {
  Format format = Format::Json;
  // Writes "<redacted>" for each `@sensitive` value.
  bool redact = false;
};

}  // namespace wcl
