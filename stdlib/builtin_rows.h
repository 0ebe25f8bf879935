// One row for each builtin. The examples run in the document at the top of docs/functions.md.
#pragma once

#include <cmath>

#include "stdlib/functions.h"

namespace wcl::core::rows {

template <auto Function, Opens Opened = Opens::Nothing>
constexpr Builtin row(Text name, Text signature, Text doc, Text example, Text result) {
  using Call = Adapted<Function>;
  Builtin builtin{name, signature, doc, example, result, Call::call, Call::kLeast, Call::kMost, Opened};
  builtin.is_pure = Call::kIsPure;
  return builtin;
}

// One that the compiler may call on constants.
template <auto Function, Opens Opened = Opens::Nothing>
constexpr Builtin pure(Text name, Text signature, Text doc, Text example, Text result) {
  Builtin builtin = row<Function, Opened>(name, signature, doc, example, result);
  builtin.is_pure = builtin.is_foldable = true;
  return builtin;
}

// One that the compiler turns into a loop or an instruction.
template <std::uint8_t Least, std::uint8_t Most>
constexpr Builtin lowered(Text name, Text signature, Text doc, Text example, Text result) {
  return {name, signature, doc, example, result, nullptr, Least, Most};
}

constexpr Builtin with_options(Builtin builtin) {
  builtin.takes_options = true;
  return builtin;
}

constexpr Builtin reading_file(Builtin builtin) {
  builtin.reads_file = true;
  return builtin;
}

// These two choose among the overloads of a C function.
template <double (*Function)(double)>
double of_one(double x) {
  return Function(x);
}
template <double (*Function)(double, double)>
double of_two(double x, double y) {
  return Function(x, y);
}

inline constexpr Builtin kStrings[] = {
    pure<functions::upper>("upper", "(text: string) -> string", "The text in upper case.", R"(upper("née"))",
                           R"("NÉE")"),
    pure<functions::upper>("to_upper", "(text: string) -> string", "The same as `upper`.",
                           R"(to_upper("dns"))", R"("DNS")"),
    pure<functions::lower>("lower", "(text: string) -> string", "The text in lower case.",
                           R"(lower("EU-West"))", R"("eu-west")"),
    pure<functions::lower>("to_lower", "(text: string) -> string", "The same as `lower`.",
                           R"(to_lower("TLS"))", R"("tls")"),
    pure<functions::trim>("trim", "(text: string) -> string", "Removes Unicode white space from both ends.",
                          R"(trim("  edge "))", R"("edge")"),
    pure<functions::trim_prefix>("trim_prefix", "(text: string, prefix: string) -> string",
                                 "Removes the prefix once, if it is there.", R"(trim_prefix("v1.4", "v"))",
                                 R"("1.4")"),
    pure<functions::trim_suffix>("trim_suffix", "(text: string, suffix: string) -> string",
                                 "Removes the suffix once, if it is there.",
                                 R"(trim_suffix("app.log", ".log"))", R"("app")"),
    row<functions::replace>("replace", "(text: string, from: string, to: string) -> string",
                            "Replaces each occurrence, from the left.", R"(replace("a.b.c", ".", "/"))",
                            R"("a/b/c")"),
    pure<functions::split>(
        "split", "(text: string, separator: string) -> list",
        "The pieces between separators, empty ones too. An empty separator gives the characters.",
        R"(split("80,443", ","))", R"(["80","443"])")
        .as(Intrinsic::Split)
        .scanning(),
    row<functions::join>("join", "(parts: list, separator: string) -> string",
                         "Joins strings. The arguments may come in either order.",
                         R"(join(["eu", "west"], "-"))", R"("eu-west")")
        .scanning(),
    pure<functions::starts_with>("starts_with", "(text: string, prefix: string) -> bool",
                                 "Whether the text begins with the prefix.", R"(starts_with("db-2", "db-"))",
                                 "true"),
    pure<functions::ends_with>("ends_with", "(text: string, suffix: string) -> bool",
                               "Whether the text ends with the suffix.", R"(ends_with("db-2", "-1"))",
                               "false"),
    pure<functions::length>("length", "(text: string) -> int", "The number of code points.",
                            R"(length("añil"))", "4"),
    pure<functions::substr>("substr", "(text: string, start: int, end?: int) -> string",
                            "The code points from `start` up to `end`. Both are clamped to the text.",
                            R"(substr("gateway", 0, 4))", R"("gate")"),
    row<functions::format, Opens::Everything>("format", "(template: string, ...values: any) -> string",
                                              "Puts one value in each `{}`. A doubled brace is a plain one.",
                                              R"(format("{}:{}", "db", 5432))", R"("db:5432")"),
    row<functions::regex_match>("regex_match", "(text: string, pattern: string) -> bool",
                                "Whether the RE2 pattern matches anywhere.",
                                R"(regex_match("rack 7", "[0-9]$"))", "true")
        .declared_pure(),
    row<functions::regex_capture>(
        "regex_capture", "(text: string, pattern: string) -> list",
        "The groups of the first match, with null for one that took no part. Empty if nothing matches.",
        R"x(regex_capture("64Mi", "([0-9]+)(.+)"))x", R"(["64","Mi"])")
        .declared_pure(),
};

inline constexpr Builtin kNumbers[] = {
    pure<functions::abs>("abs", "(x: number) -> number", "The absolute value. That of an int is an int.",
                         "abs(-3)", "3"),
    pure<functions::min>("min", "(a: number, b: number, ...more: number) -> number", "The least argument.",
                         "min(8, 2, 5)", "2"),
    pure<functions::max>("max", "(a: number, b: number, ...more: number) -> number", "The greatest argument.",
                         "max(1, 1.5)", "1.5"),
    pure<functions::floor>("floor", "(x: number) -> int", "Rounds down.", "floor(-1.5)", "-2"),
    pure<functions::ceil>("ceil", "(x: number) -> int", "Rounds up.", "ceil(1.2)", "2"),
    pure<functions::round>("round", "(x: number) -> int", "Rounds to the nearest, and ties away from zero.",
                           "round(6.5)", "7"),
    pure<of_one<std::trunc>>("trunc", "(x: number) -> float", "Rounds toward zero.", "trunc(-1.5)", "-1.0"),
    pure<functions::sign>("sign", "(x: number) -> float", "-1, 0 or 1.", "sign(-20)", "-1.0"),
    pure<functions::clamp>("clamp", "(x: number, low: number, high: number) -> float",
                           "The nearest number within the bounds.", "clamp(70, 1, 64)", "64.0"),
    pure<of_one<std::sqrt>>("sqrt", "(x: number) -> float", "The square root.", "sqrt(6.25)", "2.5"),
    pure<functions::cbrt>("cbrt", "(x: number) -> float", "The cube root.", "cbrt(-8)", "-2.0"),
    pure<of_two<std::pow>>("pow", "(base: number, exponent: number) -> float",
                           "The base raised to the exponent.", "pow(2, 16)", "65536.0"),
    pure<of_two<std::hypot>>("hypot", "(a: number, b: number) -> float",
                             "The distance from the origin to (a, b).", "hypot(6, 8)", "10.0"),
    pure<of_one<std::exp>>("exp", "(x: number) -> float", "e raised to x.", "exp(0)", "1.0"),
    pure<of_one<std::log>>("ln", "(x: number) -> float", "The logarithm to base e.", "ln(1)", "0.0"),
    pure<of_one<std::log2>>("log2", "(x: number) -> float", "The logarithm to base 2.", "log2(4096)", "12.0"),
    pure<of_one<std::log10>>("log10", "(x: number) -> float", "The logarithm to base 10.", "log10(100)",
                             "2.0"),
    pure<of_one<std::sin>>("sin", "(angle: number) -> float", "The sine. Angles are in radians.",
                           "sin(radians(90))", "1.0"),
    pure<of_one<std::cos>>("cos", "(angle: number) -> float", "The cosine.", "cos(pi())", "-1.0"),
    pure<of_one<std::tan>>("tan", "(angle: number) -> float", "The tangent.", "round(tan(1) * 100)", "156"),
    pure<of_one<std::asin>>("asin", "(x: number) -> float", "The angle with that sine.", "degrees(asin(-1))",
                            "-90.0"),
    pure<of_one<std::acos>>("acos", "(x: number) -> float", "The angle with that cosine.", "degrees(acos(0))",
                            "90.0"),
    pure<of_one<std::atan>>("atan", "(x: number) -> float", "The angle with that tangent.",
                            "degrees(atan(1))", "45.0"),
    pure<of_two<std::atan2>>("atan2", "(y: number, x: number) -> float", "The angle of the point (x, y).",
                             "degrees(atan2(1, -1))", "135.0"),
    pure<functions::degrees>("degrees", "(angle: number) -> float", "Radians as degrees.", "degrees(tau())",
                             "360.0"),
    pure<functions::radians>("radians", "(angle: number) -> float", "Degrees as radians.",
                             "radians(360) == tau()", "true"),
    pure<functions::pi>("pi", "() -> float", "Half a turn, in radians.", "pi()", "3.141592653589793"),
    pure<functions::tau>("tau", "() -> float", "A whole turn, in radians.", "tau()", "6.283185307179586"),
    pure<functions::e>("e", "() -> float", "The base of natural logarithms.", "e()", "2.718281828459045"),
    pure<functions::sum>("sum", "(numbers: list) -> number",
                         "The total: an int if all are ints, and 0 for none.", "sum([2, 4, 8])", "14")
        .as(Intrinsic::Sum)
        .scanning(),
    pure<functions::avg>("avg", "(numbers: list) -> float", "The mean of one or more numbers.", "avg([3, 4])",
                         "3.5")
        .scanning(),
    pure<functions::min_of>("min_of", "(numbers: list) -> number", "The least of one or more numbers.",
                            "min_of([30, 12, 45])", "12")
        .scanning(),
    pure<functions::max_of>("max_of", "(numbers: list) -> number", "The greatest of one or more numbers.",
                            "max_of([30, 12, 45])", "45")
        .scanning(),
};

inline constexpr Builtin kLists[] = {
    pure<functions::len, Opens::Keys>(
        "len", "(value: any) -> int",
        "The number of elements in a list, of keys in a map or block, or of code points in a string.",
        "len([7, 7, 7])", "3")
        .as(Intrinsic::Length)
        .only_reading(),
    pure<functions::contains>("contains", "(whole: any, part: any) -> bool",
                              "Whether a list has the element, a map or block the key, or a string the text.",
                              "contains([80, 443], 443)", "true")
        .as(Intrinsic::Contains)
        .only_reading(),
    pure<functions::list_contains>("list_contains", "(items: list, wanted: any) -> bool",
                                   "Whether an element equals the value.", "list_contains([1, 2], 2.0)",
                                   "false"),
    pure<functions::index_of>("index_of", "(items: list, wanted: any) -> int",
                              "The place of the first equal element, or -1.",
                              R"(index_of(["dev", "prod"], "prod"))", "1"),
    pure<functions::at>("at", "(items: list, index: int) -> any",
                        "The element at an index, from 0. Outside the list is E054.", "at([80, 443], 0)",
                        "80")
        .as(Intrinsic::At),
    pure<functions::head>("head", "(items: list) -> any", "The first element, or null.", "head([80, 443])",
                          "80")
        .as(Intrinsic::Head),
    pure<functions::tail>("tail", "(items: list) -> list", "All but the first element.", "tail([80, 443])",
                          "[443]"),
    pure<functions::take>("take", "(items: list, count: int) -> list",
                          "The first `count` elements, or all if there are fewer.", "take([5, 6, 7], 2)",
                          "[5,6]")
        .as(Intrinsic::Take),
    pure<functions::drop>("drop", "(items: list, count: int) -> list",
                          "The list without its first `count` elements.", "drop([5, 6, 7], 2)", "[7]"),
    row<functions::concat>("concat", "(a: any, b: any, ...more: any) -> any", "Joins lists, or strings.",
                           "concat([22], [80, 443])", "[22,80,443]")
        .as(Intrinsic::Concat),
    row<functions::flatten>("flatten", "(lists: list) -> list",
                            "Puts the elements of each inner list in its place, one level deep.",
                            "flatten([[1, [2]], 3])", "[1,[2],3]")
        .scanning(),
    pure<functions::distinct>("distinct", "(items: list) -> list",
                              "The list without repeats. Of equal elements, the first stays.",
                              "distinct([4, 1, 4])", "[4,1]")
        .scanning()
        .as(Intrinsic::Distinct),
    pure<functions::distinct>("unique", "(items: list) -> list", "The same as `distinct`.",
                              R"(unique(["a", "a"]))", R"(["a"])")
        .scanning()
        .as(Intrinsic::Distinct),
    pure<functions::set>("set", "(items: list) -> set",
                         "The distinct elements as a set, which compares without regard to order.",
                         "set([2, 1]) == set([1, 2, 1])", "true")
        .scanning()
        .as(Intrinsic::Distinct),
    pure<functions::reverse>("reverse", "(items: list) -> list", "The elements from last to first.",
                             "reverse([5, 6, 7])", "[7,6,5]")
        .as(Intrinsic::Reverse)
        .scanning(),
    pure<functions::sort>(
        "sort", "(items: list) -> list",
        "Sorts numbers by value, strings by code point, or lists element by element. It is stable.",
        "sort([10, 9, 1.5])", "[1.5,9,10]")
        .as(Intrinsic::Sort)
        .scanning(),
    row<functions::sort_connected, Opens::Everything>(
        "sort_connected", "(items: list, edges: list) -> list",
        "Orders items by their `id` so that those joined by a `source` and `destination` stand together, in "
        "`children` too.",
        "sort_connected([{id: 1}, {id: 2}, {id: 3}], [{source: 3, destination: 1}])",
        R"([{"id":1},{"id":3},{"id":2}])")
        .scanning(),
    row<functions::range>("range", "(start: int, end: int, step?: int) -> list",
                          "The ints from `start` up to, but not including, `end`. The step may be negative.",
                          "range(0, 30, 10)", "[0,10,20]")
        .as(Intrinsic::Range)
        .scanning(),
    pure<functions::zip>("zip", "(a: list, b: list) -> list",
                         "Pairs of elements, as many as the shorter list has.", R"(zip(["ssh"], [22, 80]))",
                         R"([["ssh",22]])")
        .scanning(),
};

inline constexpr Builtin kLambdas[] = {
    lowered<1, 2>(
        "map", "(items: list, change?: function) -> any",
        "The function's result for each element. With no function, a map from `[key, value]` pairs.",
        "map([1, 2], n => n * 10)", "[10,20]")
        .as(Intrinsic::Map),
    lowered<2, 2>("filter", "(items: list, test: function) -> list", "The elements that pass the test.",
                  "filter([80, 8080], p => p > 1023)", "[8080]")
        .as(Intrinsic::Filter),
    lowered<2, 2>("count", "(items: list, test: function) -> int", "How many elements pass the test.",
                  "count([80, 443], p => p < 1024)", "2")
        .as(Intrinsic::Count),
    lowered<2, 2>("every", "(items: list, test: function) -> bool",
                  "Whether every element passes the test. It stops at the first that fails.",
                  "every([80, 8080], p => p < 1024)", "false")
        .as(Intrinsic::Every),
    lowered<2, 2>("some", "(items: list, test: function) -> bool",
                  "Whether any element passes the test. It stops at the first that does.",
                  "some([80, 8080], p => p < 1024)", "true")
        .as(Intrinsic::Some),
    lowered<3, 3>(
        "reduce", "(items: list, step: function, initial: any) -> any",
        "Calls `step(result, element)` for each element. The last two arguments may come in either order.",
        "reduce([2, 5], (a, n) => a * n, 1)", "10")
        .as(Intrinsic::Reduce),
    lowered<3, 3>("fold", "(items: list, initial: any, step: function) -> any",
                  "`reduce`, with the initial value first.", R"(fold(["b", "c"], "a", (a, s) => a + s))",
                  R"("abc")")
        .as(Intrinsic::Fold),
    lowered<2, 2>("sort_by", "(items: list, key: function) -> list",
                  "Sorts the elements by the function's result, as `sort` would. A list as the key sorts by "
                  "several things.",
                  R"(sort_by(["west", "eu"], len))", R"(["eu","west"])")
        .as(Intrinsic::SortBy),
};

inline constexpr Builtin kMaps[] = {
    pure<functions::keys, Opens::Keys>("keys", "(entries: map) -> list", "The keys, in order.",
                                       "keys({cpu: 2, gb: 8})", R"(["cpu","gb"])")
        .as(Intrinsic::Keys),
    pure<functions::values, Opens::Bodies>("values", "(entries: map) -> list", "The values, in order.",
                                           "values({cpu: 2, gb: 8})", "[2,8]")
        .as(Intrinsic::Values)
        .scanning(),
    pure<functions::merge, Opens::Bodies>("merge", "(first: map, ...later: map) -> map",
                                          "The entries of all the maps. Where a key repeats, the later value "
                                          "replaces the earlier, and the key keeps its place.",
                                          "merge({cpu: 2, gb: 8}, {cpu: 4})", R"({"cpu":4,"gb":8})")
        .as(Intrinsic::Merge)
        .updated_by(merge_in_place),
    pure<functions::has>("has", "(entries: map, name: string) -> bool",
                         "Whether a map has the key, or a block the attribute, table or child kind. "
                         "`has(x.a)` is also false for null.",
                         R"(has({cpu: 2}, "gb"))", "false")
        .as(Intrinsic::Has)
        .only_reading(),
};

inline constexpr Builtin kTables[] = {
    reading_file(with_options(row<functions::import_table>(
        "import_table",
        "(path: string, separator?: string, headers?: bool, columns?: list, skip?: int, encoding?: string, "
        "decimal?: string) -> list",
        "The rows of a CSV file, with strings for cells. The options may be given by name.",
        R"(import_table("ports.csv"))", R"([{"name":"ssh","port":"22"}])"))),
    row<functions::find>("find", "(rows: list, key: string, wanted: any) -> any",
                         "The first row whose `key` equals the value, or null.",
                         R"(find([{n: 1}, {n: 2}], "n", 2))", R"({"n":2})")
        .declared_pure(),
    row<functions::insert_row>("insert_row", "(rows: list, row: map) -> list",
                               "The rows, and one more at the end.", "insert_row([{n: 1}], {n: 2})",
                               R"([{"n":1},{"n":2}])"),
    row<functions::remove_rows>("remove_rows", "(rows: list, key: string, wanted: any) -> list",
                                "The rows, without those whose `key` equals the value.",
                                R"(remove_rows([{n: 1}, {n: 2}], "n", 1))", R"([{"n":2}])")
        .declared_pure()
        .scanning(),
    row<functions::update_rows, Opens::Everything>(
        "update_rows", "(rows: list, key: string, wanted: any, changes: map) -> list",
        "The rows, with the changes merged into those whose `key` equals the value.",
        R"(update_rows([{n: 1}], "n", 1, {up: true}))", R"([{"n":1,"up":true}])")
        .declared_pure()
        .scanning(),
};

inline constexpr Builtin kTensors[] = {
    row<functions::tensor>("tensor", "(data: list, shape: list) -> tensor",
                           "Numbers, row by row, in the given dimensions.", "tensor([1, 0, 0, 1], [2, 2])",
                           "[[1,0],[0,1]]"),
    row<functions::tensor_data>("tensor_data", "(of: tensor) -> list", "The numbers as one flat list.",
                                "tensor_data(tensor([5, 6], [2, 1]))", "[5,6]"),
    row<functions::tensor_shape>("tensor_shape", "(of: tensor) -> list", "The dimensions.",
                                 "tensor_shape(tensor([5, 6], [2, 1]))", "[2,1]"),
    row<functions::tensor_reshape>("tensor_reshape", "(of: tensor, shape: list) -> tensor",
                                   "The same numbers in other dimensions.",
                                   "tensor_reshape(tensor([5, 6], [2]), [1, 2])", "[[5,6]]"),
};

inline constexpr Builtin kConversions[] = {
    row<functions::to_string, Opens::Everything>("to_string", "(value: any) -> string",
                                                 "Any value as text. A whole float has no fraction.",
                                                 R"(to_string([2.0, "gb"]))", R"("[2, gb]")"),
    row<functions::to_string, Opens::Everything>("str", "(value: any) -> string", "The same as `to_string`.",
                                                 "str(443)", R"("443")"),
    pure<functions::to_int>("to_int", "(value: any) -> int",
                            "Reads decimal digits, truncates a float, or gives 1 or 0 for a bool.",
                            R"(to_int("0080"))", "80"),
    pure<functions::to_float>("to_float", "(value: any) -> float", "A string, an int or a bool as a float.",
                              R"(to_float("1e3"))", "1000.0"),
    pure<functions::to_bool>("to_bool", "(value: any) -> bool",
                             "Reads `true` or `false`. An int is true unless it is 0.", R"(to_bool("false"))",
                             "false"),
    pure<type_name>("type_of", "(value: any) -> string",
                    "One of `null`, `bool`, `int`, `float`, `string`, `identifier`, `symbol`, `list`, `set`, "
                    "`tensor`, `map`, `block` and `function`.",
                    "type_of(1.0)", R"("float")"),
    with_options(
        row<functions::json_encode, Opens::Everything>("json_encode", "(value: any, indent?: int) -> string",
                                                       "The value as JSON, with no line end. It is compact, "
                                                       "unless `indent` gives the spaces for each level.",
                                                       "json_encode([1, null])", R"("[1,null]")")),
    row<functions::base64_encode>("base64_encode", "(text: string) -> string",
                                  "Standard Base64 of the UTF-8 bytes, with padding.",
                                  R"(base64_encode("wc"))", R"("d2M=")"),
    pure<functions::base64_decode>("base64_decode", "(text: string) -> string",
                                   "The decoded bytes, which must be UTF-8.", R"(base64_decode("d2M="))",
                                   R"("wc")"),
    pure<functions::sha256>("sha256", "(text: string) -> string",
                            "The SHA-256 digest of the UTF-8 bytes, in lower-case hexadecimal.",
                            R"(substr(sha256("abc"), 0, 8))", R"("ba7816bf")"),
};

inline constexpr Builtin kDocument[] = {
    lowered<1, 1>("ref", "(id: any) -> block",
                  "The block with that ID in the nearest scope, or else the only one in the document.",
                  "ref(api).port", "8080")
        .as(Intrinsic::Ref),
    lowered<1, 1>("query", "(pipeline: query) -> list",
                  "Selects blocks or rows, and filters, orders or projects them.", "query(service | .port)",
                  "[8080]")
        .as(Intrinsic::Query),
    lowered<1, 1>("eval", "(source: string) -> any",
                  "Evaluates an expression that sees the names of the place of the call.", R"(eval("6 * 7"))",
                  "42")
        .as(Intrinsic::Eval),
    reading_file(
        with_options(row<functions::import_raw>("import_raw", "(path: string, exact?: bool) -> string",
                                                "The text of a file. With `exact`, it keeps its line ends "
                                                "and its byte-order mark, and must be UTF-8.",
                                                R"(import_raw("ports.csv"))", R"("name,port\nssh,22\n")"))),
    row<functions::is_imported>("is_imported", "(path: string) -> bool",
                                "Whether the file, named from the root folder, is part of the document.",
                                R"(is_imported("extra.wcl"))", "false"),
    row<functions::assert_that>("assert", "(condition: bool, message: string) -> null",
                                "Fails with the message unless the condition holds.",
                                R"(assert(1 > 2, "too few"))", "E056"),
    row<functions::error>("error", "(message: string) -> any", "Fails with the message.",
                          R"(error("no such region"))", "E056"),
    row<functions::error>("panic", "(message: string) -> any", "The same as `error`.",
                          R"(panic("not reached"))", "E056"),
};

inline constexpr Builtin kReflection[] = {
    row<functions::has_schema>("has_schema", "(name: string) -> bool",
                               "Whether the document declares the schema.", R"(has_schema("service"))",
                               "true"),
    row<functions::has_decorator>("has_decorator", "(target: any, name: string) -> bool",
                                  "Whether the target has the decorator.",
                                  R"(has_decorator(ref(api), "doc"))", "true")
        .as(Intrinsic::Decorators),
    row<functions::decorator_names>("decorator_names", "(target: any) -> list",
                                    "The target's decorators, in the order written.",
                                    "decorator_names(ref(api))", R"(["doc"])")
        .as(Intrinsic::Decorators),
    row<functions::decorator_arg>("decorator_arg",
                                  "(target: any, decorator: string, parameter: string) -> any",
                                  "A decorator's argument, or its default, or null.",
                                  R"(decorator_arg(ref(api), "doc", "text"))", R"("The front door.")")
        .as(Intrinsic::Decorators),
    row<functions::type_fields>("type_fields", "(schema: any) -> list",
                                "For each field, a map of `name`, `type`, `is_function`, `optional`, "
                                "`has_default`, `is_block`, `repeated`, `accepts` and `decorators`.",
                                R"(type_fields("service")[0].type)", R"("int")"),
    row<functions::child_types>("child_types", "(schema: any) -> list",
                                "The kinds that a schema's `@child` and `@children` name.",
                                R"(child_types("service"))", R"(["probe"])"),
    row<functions::fn_signature>("fn_signature", "(function: any) -> map",
                                 "A map of `doc`, `params`, `return_type`, `return_doc`, `signature` and "
                                 "`is_builtin`, for a function or a builtin's name.",
                                 R"(fn_signature("trim").signature)", R"("fn(text: string) -> string")"),
    row<functions::ast_string>("ast_string", "(target: any) -> string",
                               "The target's source, as `wcl fmt` would print it.", "ast_string((a,b)=>a+b)",
                               R"("(a, b) => a + b")"),
    row<functions::builtin_names>("builtin_names", "() -> list", "The name of every builtin, sorted.",
                                  "take(builtin_names(), 2)", R"(["abs","acos"])"),
};

}  // namespace wcl::core::rows
