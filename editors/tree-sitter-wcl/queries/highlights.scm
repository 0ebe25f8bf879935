; The captures have Neovim's names, which scripts/install_grammar.py translates for Helix and Zed. Where two patterns
; capture one node, the later one wins.

[(identifier) (variable)] @variable

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" "." ".." ":" "|"] @punctuation.delimiter
["=" "=>" "->" "?" "!" "||" "&&" "==" "!=" "<" ">" "<=" ">=" "=~" "+" "-" "*" "/" "%"] @operator
(_ operator: ":" @operator)

; Literals

[(comment) (block_comment)] @comment
(doc_comment) @comment.documentation
(number) @number
(boolean) @boolean
(null) @constant.builtin
(symbol) @string.special.symbol
(library) @string.special.path
[(id) (block_id) "#"] @label

; The parts of a string are captured one by one, so that an interpolation does not take its colour.
["\"" (text)] @string
(escape) @string.escape
["<<" "<<-" "'" (heredoc_marker)] @string.special
(interpolation "${" @punctuation.special "}" @punctuation.special)

; Keywords

[
  "assert" "declare" "decorator_schema" "let" "macro" "schema" "symbol_set" "table" "validation" "variant"
  "inject" "set" "remove" "update" "inject_rows" "remove_rows" "update_rows" (clear_rows)
  "query" "where" "select" "order_by" "asc" "desc"
] @keyword
["if" "else" "when"] @keyword.conditional
["for" "in"] @keyword.repeat
["import" "import?" "export"] @keyword.import
"partial" @keyword.modifier
"fn" @keyword.function
(targets name: (identifier) @keyword)

; Names

(attribute name: (identifier) @property)
(entry key: (identifier) @property)
(named_argument name: (identifier) @property)
(field name: (identifier) @property)
(column name: (identifier) @property)
(member_name) @property
(selector part: (identifier) @property)
(path (identifier) @property)

(parameter name: (identifier) @variable.parameter)
(for item: (identifier) @variable.parameter)
(for index: (identifier) @variable.parameter)
((member object: (variable) @variable.builtin)
  (#eq? @variable.builtin "self"))

(block kind: (identifier) @type)
(block_reference kind: (identifier) @type)
(selector kind: (identifier) @type)
(selection kind: (identifier) @type)
(table name: (identifier) @type)
(table schema: (identifier) @type)
(schema name: (identifier) @type)
(variant name: (identifier) @type)
(symbol_set name: (identifier) @type)
(validation name: (identifier) @type)

(type (identifier) @type.builtin)
(loose_type) @type.builtin
(targets target: (identifier) @type.builtin)

(decorator_name) @attribute

; Functions

(macro name: (_) @function.macro)
(macro_call name: (identifier) @function.macro)
(declare name: (identifier) @function)
(call function: (variable) @function.call)
(method_name) @function.call
(query "query" @function.builtin "(")

; Start of the generated part, which scripts/reference makes from the engine's table of builtins.
([
  (call function: (variable) @function.builtin)
  (method_name) @function.builtin
]
  (#any-of? @function.builtin
    "abs" "acos" "asin" "assert" "ast_string" "at" "atan" "atan2" "avg" "base64_decode" "base64_encode"
    "builtin_names" "cbrt" "ceil" "child_types" "cidr_contains" "cidr_host" "cidr_overlaps" "cidr_subnet" "clamp"
    "coalesce" "compact" "concat" "conform" "contains" "cos" "count" "csv_encode" "decorator_arg" "decorator_names"
    "deep_merge" "degrees" "distinct" "distinct_by" "drop" "e" "ends_with" "entries" "env" "error" "eval" "every"
    "exp" "filter" "find" "flat_map" "flatten" "floor" "fn_signature" "fold" "format" "get" "group_by" "has"
    "has_decorator" "has_schema" "head" "hypot" "import_env" "import_json" "import_raw" "import_table" "import_toml"
    "import_yaml" "import_yaml_all" "indent" "index_by" "index_of" "insert_row" "is_imported" "join" "json_decode"
    "json_encode" "keys" "len" "length" "list_contains" "ln" "log10" "log2" "lower" "map" "map_values" "max" "max_of"
    "merge" "merge_by" "min" "min_of" "omit" "pad_left" "pad_right" "panic" "parse_duration" "parse_quantity" "pi"
    "pick" "pow" "query" "radians" "range" "reduce" "ref" "regex_capture" "regex_find_all" "regex_match"
    "regex_replace" "remove_rows" "repeat" "replace" "reverse" "round" "semver_compare" "set" "sha256" "sign" "sin"
    "some" "sort" "sort_by" "sort_connected" "split" "sqrt" "starts_with" "str" "substr" "sum" "tail" "take" "tan"
    "tau" "tensor" "tensor_data" "tensor_reshape" "tensor_shape" "to_bool" "to_float" "to_int" "to_lower" "to_string"
    "to_upper" "toml_decode" "toml_encode" "trim" "trim_prefix" "trim_suffix" "trunc" "type_fields" "type_of" "unique"
    "update_rows" "upper" "values" "yaml_decode" "yaml_decode_all" "yaml_encode" "yaml_encode_all" "zip"))
; End of the generated part.
