// The text that `explain` or a view of `inspect` prints, and the way that places, source and values are
// spelled in it. All of it is scrubbed of sensitive values, and counts against the limits.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/outline.h"
#include "vm/inspect/probe.h"
#include "vm/store/member.h"

namespace wcl::core {

class Transcript {
 public:
  Transcript(const Probe& probe, Secrets secrets)
      : probe_(probe), secrets_(std::move(secrets)), text_(&probe.budget()) {}

  void line(unsigned indent, std::string_view text);
  std::string text() const { return std::string(text_); }

  // Such as `main.wcl:3:7`.
  std::string place(Loc loc);
  // The place, and on one line the start of the innermost item around it.
  std::string source(Loc loc);
  std::string shown(Value value) const;
  std::string shown(const Member& member) const;
  bool is_secret(const Member& member) const;
  static std::string title(const Member& member);

 private:
  struct FileNotes {
    std::vector<std::uint32_t> line_starts;
    std::optional<std::vector<Outline::Extent>> items;  // In order of their beginnings.
    std::vector<TextRange> hidden;
  };

  FileNotes& notes_of(const SourceFile& file);

  const Probe& probe_;
  Secrets secrets_;
  std::pmr::string text_;
  std::map<const SourceFile*, FileNotes> files_;
};

inline constexpr std::string_view kRedacted = "<redacted>";

}  // namespace wcl::core
