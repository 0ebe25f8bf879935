// Every diagnostic code, with its cause and its remedy. The reference page is made from this list.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

// clang-format off
#define WCL_CODES(X) \
  X(E001, "A literal, type or declaration is malformed, repeated or out of place.", "Follow the message; give each schema and macro one definition, outside loops and macros.") \
  X(E002, "The parser met a token that cannot stand there.", "Look for a missing comma, bracket or `=` just before the place.") \
  X(E003, "A string, heredoc or comment never ends.", "Add the closing quote, marker or `*/`.") \
  X(E004, "The file is not UTF-8, or UTF-16 with a byte-order mark.", "Save it as UTF-8. For a CSV file, name its `encoding`.") \
  X(E005, "Text or a value nests more than 512 levels deep.", "Flatten the structure.") \
  X(E010, "An imported file is missing or cannot be read.", "Correct the path, which is relative to the importing file, or use `import?`.") \
  X(E011, "A path is absolute or leaves the root folder.", "Move the file under the root, or widen the root with `--root`.") \
  X(E012, "Files import each other.", "Remove one import: every file already sees what the others define.") \
  X(E013, "An import names a URL.", "Download the file and import it by path.") \
  X(E014, "Imports nest deeper than the limit.", "Import more of the files from the entry file.") \
  X(E015, "A library is in none of the library folders.", "Install it, or add its folder with `--lib-path`.") \
  X(E016, "A glob matches no file.", "Correct the pattern, or use `import?`.") \
  X(E017, "The document reads a file while imports are turned off.", "Allow imports, or put the content in the document.") \
  X(E018, "A CSV file has a row of the wrong width, an open quote or a repeated header name.", "Mend the line that the message names, or give `separator` or `skip`.") \
  X(E019, "A JSON, YAML, TOML or env text is malformed, repeats a key, or holds a number or tag that WCL cannot.", "Mend the line that the message names.") \
  X(E020, "No macro has that name.", "Define the macro, or import its file.") \
  X(E021, "A macro calls itself, directly or through others.", "Use a `for` loop.") \
  X(E022, "Macro calls nest deeper than the limit.", "Shorten the chain of calls.") \
  X(E023, "A function macro is used as a decorator, or an attribute macro is called.", "Call `macro name()` as an item, and put `macro @name()` on a block.") \
  X(E024, "A macro's arguments do not fit its parameters.", "Check their number, names and types.") \
  X(E025, "A `for` runs over something that is no list, set or table.", "For a map, loop over `keys(m)`.") \
  X(E026, "The condition of an `if` or `when` is no bool.", "Compare the value, as in `n > 0`.") \
  X(E027, "A block's ID is empty or has a character that it may not have.", "Quote the ID, which then may be any text that does not start with `#`.") \
  X(E028, "Loops and macro calls pass the iteration limit.", "Raise `--max-iterations` or `--max-loop-iterations`.") \
  X(E029, "`for` and `if` nest deeper than the limit.", "Join conditions with `&&`, or loop over a computed list.") \
  X(E030, "Two blocks of one kind in one scope have the same ID.", "Rename one, or mark both `partial`.") \
  X(E031, "A name or key is defined twice in one scope.", "Remove one. Between fragments, settle it with `@merge_order` or `@merge_strategy`.") \
  X(E032, "Fragments of a partial table have different columns.", "Give each fragment the same columns.") \
  X(E033, "A partial and a plain block or table share a name.", "Mark all of them `partial`, or none.") \
  X(E034, "A name is exported twice.", "Keep one export.") \
  X(E035, "`export` names something that is not defined.", "Define it with `let`, or write `export let`.") \
  X(E036, "`export` stands inside a body.", "Move it to the top level.") \
  X(E038, "A `partial let` is no list.", "Put the value in brackets.") \
  X(E039, "A partial and a plain `let` share a name.", "Mark all of them `partial`, or none.") \
  X(E040, "A name is not defined where it is used.", "Correct it, `export` it from its file, or pass it with `--var`.") \
  X(E041, "A value depends on itself.", "Break the cycle that the message lists.") \
  X(E042, "A hyphenated word looks like a subtraction.", "Write `a - b` to subtract, or `#a-b` for an identifier.") \
  X(E050, "An operator or function got a value that it cannot take.", "Convert the value, or check the arguments against the signature.") \
  X(E051, "Division by zero.", "Test the divisor first.") \
  X(E052, "No function has that name.", "Correct the name, or define it with `let`.") \
  X(E053, "A reference finds no block or several, or a declared function is not registered.", "Name the kind too, as in `ref(kind#id)`, or register the function.") \
  X(E054, "A member, key or index does not exist.", "Test with `has`, or read a map with `m[\"key\"]`, which gives null.") \
  X(E055, "An integer overflows, or a float is not finite.", "Keep integers within 64 signed bits.") \
  X(E056, "The document called `error` or `panic`, or an `assert(...)` failed.", "Follow the document's own message.") \
  X(E057, "The run passed its limit on memory, time, output or call depth, or was cancelled.", "Raise the limit that the message names.") \
  X(E058, "The target format cannot hold a value.", "Change the value at the named path, or choose another format.") \
  X(E060, "A decorator is neither built in, declared nor a macro.", "Correct it, or declare it with `decorator_schema`.") \
  X(E061, "A decorator stands on an item that is not among its targets.", "Move it, or extend its `target` list.") \
  X(E062, "A decorator lacks a required argument.", "Add the argument.") \
  X(E063, "A decorator's argument is unknown or has the wrong type.", "Match the decorator's declaration.") \
  X(E064, "A decorator's arguments break its `@constraint`.", "Give the combination that the constraint asks for.") \
  X(E070, "A required field or cell is missing.", "Set it, or mark the field `@optional` or give it a `@default`.") \
  X(E071, "A field or cell has the wrong type.", "Change the value or the declared type.") \
  X(E072, "A schema has no field for an attribute or column.", "Correct the name, add the field, or mark the schema `@open`.") \
  X(E073, "A value is outside its `min` and `max`.", "Change the value or the bounds.") \
  X(E074, "A value does not match its `pattern`.", "Change the value or the pattern.") \
  X(E075, "A value is not among its `one_of`.", "Use one of the listed values.") \
  X(E076, "An `@ref` field names no block of that kind.", "Correct the ID, or add the block.") \
  X(E077, "A block's ID does not match the schema's `@id_pattern`.", "Rename the block.") \
  X(E080, "A `validation` or an `assert` failed.", "Follow the document's own message.") \
  X(E090, "`@table_index` names a column that the table lacks.", "Correct the column's name.") \
  X(E091, "Two rows repeat the key of a unique index.", "Remove or change one of the rows.") \
  X(E092, "A table has both a schema and columns of its own.", "Keep one of the two.") \
  X(E093, "A text block's kind has no schema with a `@text` field.", "Declare `content: string @text`, or give the block braces.") \
  X(E094, "A `@text` field is not `content: string`.", "Name it `content`, with the type `string`.") \
  X(E095, "A block or table stands in a parent whose `@children` does not list it.", "Move it, or extend the list.") \
  X(E096, "A block or table stands in a parent that its `@parent` does not list.", "Move it, or extend the list.") \
  X(E097, "A block has fewer children of a kind than `@child` asks for.", "Add the children.") \
  X(E098, "A block has more children of a kind than `@child` allows.", "Remove the extra children.") \
  X(E099, "Blocks of one kind nest past their `max_depth`.", "Flatten them.") \
  X(E100, "A symbol is not in its field's symbol set.", "Use a member of the set, or add the symbol to it.") \
  X(E101, "`@symbol_set` names a set that does not exist.", "Declare the set.") \
  X(E102, "Two symbol sets have one name.", "Rename or merge them.") \
  X(E103, "A symbol set lists a symbol twice.", "Remove one.") \
  X(W001, "A `let` hides an outer name, or a file overrides what it imports.", "Rename it, or add `@allow(shadowing)`.") \
  X(W002, "Nothing uses a `let`.", "Remove it, start its name with `_`, or add `@allow(unused_binding)`.") \
  X(W003, "Fragments of a block have different arguments; the first stand.", "Write the arguments on one fragment.") \
  X(W004, "A deprecated block, attribute or field is used.", "Follow its message, or add `@allow(\"deprecated_field\")`.") \
  X(W005, "The arguments of `split` look swapped.", "Write `split(text, separator)`.") \
  X(W006, "No fragment sets what `@partial_requires` asks for.", "Set the attribute in one of the fragments.") \
  X(W007, "An external variable has no effect.", "Correct the variable's name, or leave it out.") \
  X(W008, "The text is legal, but probably not what was meant.", "Write it as the note says.") \
  X(W101, "A query names a kind or member that is written nowhere else, though a near name is, or names a `let` as its kind.", "Correct the name, or add `@allow(query_typo)`.") \
  X(W102, "Two fragments each give a child of one kind with no ID, and the two children set the same attribute.", "Mark the children `partial` to merge them, or add `@allow(doubled_child)`.") \
  X(W103, "An `update` or `remove` matches nothing in any block that its macro changes.", "Correct its selector, or add `@allow(idle_directive)`.") \
  X(W104, "Null is interpolated into a text.", "Give a fallback with `coalesce`, or add `@allow(null_in_text)`.") \
  X(W105, "A `--var` turns a `let` that is written as a string into a number or bool.", "Pass it with `--var-string`.") \
  X(W106, "`==` or `!=` compares an identifier and a string with the same text, which are never equal.", "Convert the identifier with `to_string`, or add `@allow(identifier_compared)`.") \
  X(W107, "A YAML text has a value, such as `yes` or `0644`, that versions 1.1 and 1.2 read differently.", "Give `version = \"1.1\"` or `\"1.2\"`, or add `@allow(yaml_version)`.") \
  X(W108, "None of the schemas and validations of a `--schema` file checks anything.", "Name each schema after the kind of block that it checks.") \
  X(W109, "A line of a `<<-` heredoc starts left of its closing marker.", "Indent the line at least as far as the marker, or add `@allow(heredoc_indent)`.") \
  X(W110, "A CSV file could have either of two separators.", "Give `separator`, or add `@allow(csv_separator)`.")
// clang-format on

namespace wcl::core {

enum class Code : std::uint8_t {
#define WCL_ENUMERATOR(code, cause, remedy) code,
  WCL_CODES(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

struct CodeInfo {
  std::string_view name;
  std::string_view cause;
  std::string_view remedy;
};

// In the order of `Code`.
std::span<const CodeInfo> all_codes();

inline std::string_view code_name(Code code) { return all_codes()[static_cast<std::size_t>(code)].name; }

// A lint is a warning about legal text that is probably a mistake. `--strict` leaves it alone.
constexpr bool is_lint(Code code) { return code >= Code::W101; }
// The name by which `@allow` silences a lint.
std::string_view lint_name(Code lint);

}  // namespace wcl::core
