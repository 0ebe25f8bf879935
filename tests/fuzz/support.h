// What the fuzz targets share. A broken promise aborts, which libFuzzer takes for a finding.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "wcl/vm.h"

namespace wcl::fuzz {

inline std::string_view text_of(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

void require(bool holds, std::string_view promise, std::string_view evidence = {});

// The input is main.wcl, and after each line `--- file NAME` another file, as in a case file.
std::shared_ptr<MemoryFileSystem> split_files(std::string_view input);

// Small limits, one thread, and no disk.
Options small_options(std::shared_ptr<const FileSystem> files);

// Compiles main.wcl, and verifies its bytecode.
Program compile_verified(const Vm& vm);

// Checks the diagnostics, and writes the document in each format. Gives its JSON, or "" if it has errors, or
// nothing if it passed a limit, which says nothing about its value.
std::optional<std::string> check_document(const Document& document);

}  // namespace wcl::fuzz
