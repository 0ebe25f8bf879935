// Notes for the syntax of a later WCL, or of a neighbour such as Terraform, Jsonnet, JavaScript or Python.
// That syntax stays an error, and the note says what to write here. No note quotes the text, which may be
// sensitive.
#pragma once

#include <string_view>

namespace wcl::core {

// `before` is the text up to the end of the last token, and `rest` starts at the token that cannot stand
// there. Empty if they look like no other language.
std::string_view foreign_syntax_note(std::string_view before, std::string_view rest);

// For a malformed number, such as `8GiB`, `30s` or `5u8`. Empty if what follows its digits is no unit or
// type.
std::string_view number_suffix_note(std::string_view number);

}  // namespace wcl::core
