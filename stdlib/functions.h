// The builtins as typed functions, by the file that defines them. builtin_rows.h names and describes them.
#pragma once

#include <cstdint>
#include <optional>

#include "stdlib/arguments.h"

namespace wcl::core::functions {

// letter_case.cpp
Text upper(Heap& heap, Text text);
Text lower(Heap& heap, Text text);

// strings.cpp
Text trim(Heap& heap, Text text);
Text trim_prefix(Text text, Text prefix);
Text trim_suffix(Text text, Text suffix);
bool starts_with(Text text, Text prefix);
bool ends_with(Text text, Text suffix);
bool has_substring(Heap& heap, Text text, Text part);
Text replace(Heap& heap, Text text, Text from, Text to);
Value split(Heap& heap, Text text, Text separator);
Text join(Heap& heap, Value first, Value second);
std::int64_t length(Context& context, Text text);
Text substr(Context& context, Text text, std::int64_t start, std::optional<std::int64_t> end);
Value format(Heap& heap, Text pattern, Rest values);

// layout.cpp
Text pad_left(Heap& heap, Value value, std::int64_t width, std::optional<Text> fill);
Text pad_right(Heap& heap, Value value, std::int64_t width, std::optional<Text> fill);
Text indent(Heap& heap, Text text, std::int64_t spaces);
Text repeat(Heap& heap, Text text, std::int64_t times);

// matching.cpp
Value regex_find_all(Context& context, Text text, Text pattern);
Text regex_replace(Context& context, Text text, Text pattern, Text replacement);
bool regex_match(Context& context, Text text, Text pattern);
Value regex_capture(Context& context, Text text, Text pattern);

// numbers.cpp
Value abs(Number number);
Value min(Number first, Number second, Rest others);
Value max(Number first, Number second, Rest others);
std::int64_t floor(Number number);
std::int64_t ceil(Number number);
std::int64_t round(Number number);
// Throws E055 unless the whole number fits.
std::int64_t checked_int(double whole);
double sign(double number);
double cbrt(double number);
double clamp(double number, double low, double high);
double degrees(double angle);
double radians(double angle);
double pi();
double tau();
double e();
Value sum(Heap& heap, AnyList numbers);
double avg(Heap& heap, AnyList numbers);
Value min_of(Heap& heap, AnyList numbers);
Value max_of(Heap& heap, AnyList numbers);

// lists.cpp
std::int64_t len(Context& context, Value value);
Value flatten(Heap& heap, AnyList lists);
Value concat(Heap& heap, Value first, Value second, Rest others);
Value distinct(Heap& heap, AnyList list);
Value set(Heap& heap, AnyList list);
Value reverse(Heap& heap, AnyList list);
bool list_contains(Context& context, AnyList list, Value wanted);
std::int64_t index_of(Context& context, AnyList list, Value wanted);
Value contains(Context& context, Value whole, Value part);
Value range(Heap& heap, std::int64_t start, std::int64_t end, std::optional<std::int64_t> step);
Value zip(Heap& heap, AnyList left, AnyList right);
Value at(AnyList list, std::int64_t index);
Value head(AnyList list);
Value tail(Heap& heap, AnyList list);
Value take(Heap& heap, AnyList list, std::int64_t count);
Value drop(Heap& heap, AnyList list, std::int64_t count);
Value tensor(Heap& heap, AnyList data, AnyList shape);
Value tensor_data(AnyTensor tensor);
Value tensor_shape(AnyTensor tensor);
Value tensor_reshape(Heap& heap, AnyTensor tensor, AnyList shape);

// sorting.cpp and sort_connected.cpp
Value sort(Heap& heap, AnyList list);
Value sort_connected(Heap& heap, AnyList items, AnyList edges);

// maps.cpp
Value keys(Context& context, AnyMap map);
Value values(Context& context, AnyMap map);
Value merge(Heap& heap, AnyMap first, Rest others);
Value has(Context& context, AnyMap map, Text key);
Value find(Context& context, AnyList rows, Text key, Value wanted);
Value insert_row(Heap& heap, AnyList rows, AnyMap row);
Value remove_rows(Context& context, AnyList rows, Text key, Value wanted);
Value update_rows(Context& context, AnyList rows, Text key, Value wanted, AnyMap changes);
// Starts a new map from the entries of a map, row or evaluated block.
MapBuilder copy_of(Heap& heap, Value map, std::size_t more);

// picking.cpp
Value get(Context& context, Value value, Value path, std::optional<Value> fallback);
Value coalesce(Value first, Value second, Rest others);
Value compact(Heap& heap, Value value);
Value pick(Heap& heap, AnyMap map, AnyList keys);
Value omit(Heap& heap, AnyMap map, AnyList keys);
Value entries(Context& context, AnyMap map);

// merging.cpp
Value deep_merge(Heap& heap, Value base, Rest patches);
Value merge_by(Context& context, AnyList list, AnyList patches, Text key);

// conversions.cpp
// Shared parts can make a text far larger than its value, so this refuses before any of it is made.
void require_room_for_text(Heap& heap, Value value);
Value to_string(Heap& heap, Value value);
std::int64_t to_int(Value value);
double to_float(Value value);
bool to_bool(Value value);
Text sha256(Heap& heap, Text text);
Text base64_encode(Heap& heap, Text text);
Text base64_decode(Heap& heap, Text text);

// data.cpp
Value import_json(Context& context, Text path);
Value import_toml(Context& context, Text path);
Value import_env(Context& context, Text path);
Value import_yaml(Context& context, Text path, std::optional<Text> version);
Value import_yaml_all(Context& context, Text path, std::optional<Text> version);
Value json_decode(Context& context, Text text);
Value toml_decode(Context& context, Text text);
Value yaml_decode(Context& context, Text text, std::optional<Text> version);
Value yaml_decode_all(Context& context, Text text, std::optional<Text> version);
Value json_encode(Heap& heap, Value value, std::optional<std::int64_t> indent);
Value yaml_encode(Heap& heap, Value value);
Value yaml_encode_all(Heap& heap, AnyList documents);
Value toml_encode(Heap& heap, AnyMap map);
Value csv_encode(Heap& heap, AnyList rows);
Value conform(Context& context, AnyMap map, Text schema);
Value env(Context& context, Text name, IfGiven fallback);

// networks.cpp, versions.cpp and units.cpp
Text cidr_subnet(Heap& heap, Text cidr, std::int64_t bits, std::int64_t number);
Text cidr_host(Heap& heap, Text cidr, std::int64_t number);
bool cidr_contains(Text cidr, Text other);
bool cidr_overlaps(Text first, Text second);
std::int64_t semver_compare(Text first, Text second);
Value parse_duration(Text text);
Value parse_quantity(Text text);

// document.cpp
Value error(Text message);
Value assert_that(bool condition, Text message);
Text import_raw(Context& context, Text path, std::optional<bool> exact);
Value import_table(Context& context, Text path, std::optional<Text> separator, std::optional<bool> headers,
                   std::optional<AnyList> columns, std::optional<std::int64_t> skip,
                   std::optional<Text> encoding, std::optional<Text> decimal);
Value has_decorator(Context& context, Value target, Text name);
Value has_schema(Context& context, Text name);
Value is_imported(Context& context, Text path);
Value decorator_names(Context& context, Value target);
Value decorator_arg(Context& context, Value target, Text decorator, Text parameter);
Value type_fields(Context& context, Value schema);
Value child_types(Context& context, Value schema);
Value fn_signature(Context& context, Value function);
Value ast_string(Context& context, Value target);
Value builtin_names(Heap& heap);

}  // namespace wcl::core::functions
