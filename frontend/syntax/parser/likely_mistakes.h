// What the text most likely meant, where it has a common mistake or a habit of another language. These
// functions only word errors and warnings; none changes what parses.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "frontend/syntax/parser/scanner.h"

namespace wcl::core {

// In each of these, `kind` is where a block's kind starts.
[[noreturn]] void refuse_header(Scanner& in, const char* kind, std::string note);
void warn_of_odd_text_block(Scanner& in, const char* kind, Value text);
void warn_of_fields_in_block(Scanner& in, const char* kind, std::span<const DraftItem> items);

// After an `if` item.
void warn_of_elif(Scanner& in);
// For an expression that is not finished when its line ends.
void refuse_if_next_item(Scanner& in, std::string_view wanted);
// After a dot that no name follows.
[[noreturn]] void refuse_member(Scanner& in);
// After the hyphenated word that starts at `begin`, if a dot follows.
void refuse_if_fraction(Scanner& in, const char* begin);

inline bool shares_line_with_item(const Scanner& in) { return !in.starts_line() && in.last_end()[-1] != '{'; }
void report_stray_decorator(Scanner& in, const char* at);

// What to write for `and`, `or`, `not` or `in` at `at`, or for `not` before it. Otherwise empty.
std::string_view operator_remedy(const Scanner& in, const char* at);

}  // namespace wcl::core
