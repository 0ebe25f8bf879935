// One row for each builtin that release 1.0 lacked. The table marks them all with `is_addition`.
#pragma once

#include "stdlib/builtin_rows.h"
#include "stdlib/keyed.h"
#include "stdlib/merging.h"

namespace wcl::core::rows::added {

inline constexpr Builtin kStrings[] = {
    row<functions::pad_left>("pad_left", "(value: any, width: int, fill?: string) -> string",
                             "A string or an int as text of at least that many code points, filled with "
                             "spaces or with the one given. Zeros go after a minus sign.",
                             R"(pad_left(42, 4, "0"))", R"("0042")"),
    row<functions::pad_right>("pad_right", "(value: any, width: int, fill?: string) -> string",
                              "Like `pad_left`, but with the fill at the end.", R"(pad_right("ssh", 5, "."))",
                              R"("ssh..")"),
    row<functions::indent>("indent", "(text: string, spaces: int) -> string",
                           "Puts spaces before each line that is not empty.", R"(indent("a\nb", 2))",
                           R"("  a\n  b")"),
    row<functions::repeat>("repeat", "(text: string, times: int) -> string",
                           "The text, repeated that many times.", R"(repeat("=", 3))", R"("===")"),
    row<functions::regex_find_all>(
        "regex_find_all", "(text: string, pattern: string) -> list",
        "The text of each match. An empty match right after another one does not count.",
        R"(regex_find_all("80, 443", "[0-9]+"))", R"(["80","443"])")
        .declared_pure(),
    row<functions::regex_replace>("regex_replace", "(text: string, pattern: string, with: string) -> string",
                                  "Replaces each match. In `with`, `$0` to `$9` are the groups, empty if "
                                  "they took no part, and `$$` is a dollar sign.",
                                  R"x(regex_replace("web-01", "(\\w+)-(\\d+)", "$2.$1"))x", R"("01.web")")
        .declared_pure(),
};

inline constexpr Builtin kLists[] = {
    pure<functions::coalesce>("coalesce", "(first: any, second: any, ...others: any) -> any",
                              "The first argument that is not null. All are evaluated.",
                              "coalesce(null, 8080)", "8080"),
    pure<functions::compact, Opens::Bodies>("compact", "(items: any) -> any",
                                            "A list or a map without its nulls, one level deep.",
                                            "compact({cpu: 2, gb: null})", R"({"cpu":2})")
        .scanning(),
};

inline constexpr Builtin kLambdas[] = {
    lowered<2, 2>("flat_map", "(items: list, change: function) -> list",
                  "Calls the function for each element, and joins the lists that it gives.",
                  "flat_map([80, 443], p => [p, p + 8000])", "[80,8080,443,8443]")
        .as(Intrinsic::Keyed)
        .finished_by(flatten_results),
    lowered<2, 2>("distinct_by", "(items: list, key: function) -> list",
                  "Keeps the first element for each distinct result of the function.",
                  R"(distinct_by(["eu", "us", "apac"], len))", R"(["eu","apac"])")
        .as(Intrinsic::Keyed)
        .finished_by(distinct_by_keys),
    lowered<2, 2>("group_by", "(items: list, key: function) -> map",
                  "A map from each result of the function to the list of elements that give it. A result may "
                  "be a string, an identifier, an int or a bool, and becomes a string as by `to_string`.",
                  R"(group_by(["eu", "apac", "us"], len))", R"({"2":["eu","us"],"4":["apac"]})")
        .as(Intrinsic::Keyed)
        .finished_by(group_by_keys),
    lowered<2, 2>(
        "index_by", "(items: list, key: function) -> map",
        "Like `group_by`, but maps each key to a single element. Two elements with the same key are E031.",
        R"(index_by([{n: "ssh"}], r => r.n))", R"({"ssh":{"n":"ssh"}})")
        .as(Intrinsic::Keyed)
        .finished_by(index_by_keys),
    lowered<2, 2>("map_values", "(entries: map, change: function) -> map",
                  "The same keys, each with the function's result for its value.",
                  "map_values({cpu: 2, gb: 8}, n => n * 2)", R"({"cpu":4,"gb":16})")
        .as(Intrinsic::MapValues)
        .finished_by(with_values),
};

inline constexpr Builtin kMaps[] = {
    row<functions::deep_merge, Opens::Everything>(
        "deep_merge", "(base: any, ...patches: any) -> any",
        "Applies merge patches (RFC 7386). Maps merge at every depth, a null in a map removes its key, and "
        "anything else, a list too, replaces what was there.",
        "deep_merge({db: {port: 5432, tls: false}}, {db: {tls: null, pool: 4}})",
        R"({"db":{"port":5432,"pool":4}})")
        .updated_by(merge_patch_in_place),
    pure<functions::get>("get", "(value: any, path: any, default?: any) -> any",
                         "What lies at a key, an index, or a list of those. It gives the default, or null, "
                         "if a step is absent or null.",
                         R"(get({db: {}}, ["db", "port"], 5432))", "5432")
        .only_reading(),
    pure<functions::pick, Opens::Bodies>(
        "pick", "(entries: map, keys: list) -> map",
        "The entries with those keys, in the map's order. An absent key is passed over.",
        R"(pick({cpu: 2, gb: 8}, ["gb", "gpu"]))", R"({"gb":8})")
        .only_reading(),
    pure<functions::omit, Opens::Bodies>("omit", "(entries: map, keys: list) -> map",
                                         "The map without those keys.", R"(omit({cpu: 2, gb: 8}, ["gb"]))",
                                         R"({"cpu":2})"),
    pure<functions::entries, Opens::Bodies>("entries", "(entries: map) -> list",
                                            "The `[key, value]` pairs, in order.", "entries({cpu: 2})",
                                            R"([["cpu",2]])")
        .scanning(),
};

inline constexpr Builtin kTables[] = {
    row<functions::merge_by, Opens::Everything>(
        "merge_by", "(rows: list, patches: list, key: string) -> list",
        "Deep-merges each patch into the rows whose `key` equals its own. A patch that matches no row is "
        "appended.",
        R"(merge_by([{n: "a", cpu: 1}], [{n: "a", cpu: 4}, {n: "b"}], "n"))",
        R"([{"n":"a","cpu":4},{"n":"b"}])")
        .declared_pure()
        .scanning(),
};

inline constexpr Builtin kData[] = {
    reading_file(row<functions::import_json>("import_json", "(path: string) -> any",
                                             "The value of a JSON file.", R"(import_json("limits.json"))",
                                             R"({"cpu":2})")),
    reading_file(with_options(row<functions::import_yaml>(
        "import_yaml", "(path: string, version?: string) -> any",
        "The one document of a YAML file, or null if it has none. The version is `1.1` or `1.2`.",
        R"(import_yaml("limits.yaml"))", R"({"cpu":2})"))),
    reading_file(with_options(
        row<functions::import_yaml_all>("import_yaml_all", "(path: string, version?: string) -> list",
                                        "The documents of a YAML file, without those that are empty or null.",
                                        R"(import_yaml_all("limits.yaml"))", R"([{"cpu":2}])"))),
    reading_file(row<functions::import_toml>("import_toml", "(path: string) -> map",
                                             "The value of a TOML file.", R"(import_toml("limits.toml"))",
                                             R"({"cpu":2})")),
    reading_file(row<functions::import_env>("import_env", "(path: string) -> map",
                                            "The `NAME=value` lines of a file, as strings.",
                                            R"(import_env("limits.env"))", R"({"CPU":"2"})")),
    row<functions::json_decode>("json_decode", "(text: string) -> any", "The value of a JSON text.",
                                R"(json_decode("[1, null]"))", "[1,null]")
        .scanning(),
    with_options(row<functions::yaml_decode>("yaml_decode", "(text: string, version?: string) -> any",
                                             "The one document of a YAML text, as for `import_yaml`.",
                                             R"(yaml_decode("tls: yes", version = "1.1"))",
                                             R"({"tls":true})")),
    with_options(row<functions::yaml_decode_all>("yaml_decode_all",
                                                 "(text: string, version?: string) -> list",
                                                 "The documents of a YAML text, as for `import_yaml_all`.",
                                                 R"(yaml_decode_all("1\n---\n2"))", "[1,2]")),
    row<functions::toml_decode>("toml_decode", "(text: string) -> map", "The value of a TOML text.",
                                R"(toml_decode("db.port = 5432"))", R"({"db":{"port":5432}})")
        .scanning(),
    row<functions::yaml_encode, Opens::Everything>("yaml_encode", "(value: any) -> string",
                                                   "What `--format yaml` prints.", "yaml_encode({cpu: 2})",
                                                   R"("cpu: 2\n")"),
    row<functions::yaml_encode_all, Opens::Everything>(
        "yaml_encode_all", "(documents: list) -> string",
        "One YAML document for each element, each after a `---` line.", "yaml_encode_all([1, 2])",
        R"("---\n1\n---\n2\n")"),
    row<functions::toml_encode, Opens::Everything>("toml_encode", "(entries: map) -> string",
                                                   "What `--format toml` prints.", "toml_encode({cpu: 2})",
                                                   R"("cpu = 2\n")"),
    row<functions::csv_encode, Opens::Everything>("csv_encode", "(rows: list) -> string",
                                                  "What `wcl query --format csv` prints.",
                                                  "csv_encode([{cpu: 2, gb: 8}])", R"("cpu,gb\n2,8\n")"),
    row<functions::conform, Opens::Bodies>("conform", "(value: map, schema: string) -> map",
                                           "Checks a map against a schema, and fills in its defaults at "
                                           "every depth. It reports each fault with its path.",
                                           R"(conform({port: "80"}, "service"))", "E071"),
    row<functions::env>("env", "(name: string, default?: any) -> any",
                        "A variable of the environment, as a string. One that `--allow-env` does not let "
                        "through is E017, and one that is not set and has no default E054.",
                        R"(env("HOME"))", "E017"),
};

inline constexpr Builtin kInfrastructure[] = {
    pure<functions::cidr_subnet>("cidr_subnet", "(cidr: string, bits: int, number: int) -> string",
                                 "One of the subnets whose prefix is so many bits longer, counted from 0. "
                                 "Each `cidr_` function takes IPv4 and IPv6.",
                                 R"(cidr_subnet("10.1.0.0/16", 4, 3))", R"("10.1.48.0/20")"),
    pure<functions::cidr_host>(
        "cidr_host", "(cidr: string, number: int) -> string",
        "An address of the range, counted from 0, or from its end if the number is negative.",
        R"(cidr_host("fd00::/64", 10))", R"("fd00::a")"),
    pure<functions::cidr_contains>("cidr_contains", "(cidr: string, other: string) -> bool",
                                   "Whether an address, or a whole range, lies in the range. No IPv4 address "
                                   "lies in an IPv6 range, nor the reverse.",
                                   R"(cidr_contains("10.1.0.0/16", "10.1.9.9"))", "true"),
    pure<functions::cidr_overlaps>("cidr_overlaps", "(first: string, second: string) -> bool",
                                   "Whether two ranges share an address.",
                                   R"(cidr_overlaps("10.1.0.0/16", "10.2.0.0/16"))", "false"),
    pure<functions::semver_compare>(
        "semver_compare", "(first: string, second: string) -> int",
        "-1, 0 or 1, by the precedence of Semantic Versioning 2.0. A `v` may lead.",
        R"(semver_compare("v1.9.0", "1.10.0"))", "-1"),
    pure<functions::parse_duration>(
        "parse_duration", "(text: string) -> number",
        "A duration in seconds. The units are `ms`, `s`, `m`, `h` and `d`. It is an int if it is whole.",
        R"(parse_duration("2m30s"))", "150"),
    pure<functions::parse_quantity>("parse_quantity", "(text: string) -> number",
                                    "The number that a quantity of Kubernetes, such as `250m` or `2G`, "
                                    "stands for. It is an int if it is whole.",
                                    R"(parse_quantity("4Ki"))", "4096"),
};

}  // namespace wcl::core::rows::added
