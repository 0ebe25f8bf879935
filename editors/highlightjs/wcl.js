// WCL for highlight.js 10.1 and later. As a module it exports the language, for `hljs.registerLanguage`. As a
// script that a page loads after highlight.js, it registers the language itself.
(function () {
  "use strict";

  /**
   * @typedef {import("highlight.js").Mode} Mode
   * @typedef {{begin: RegExp, end?: RegExp, inside?: string, className?: string, opener?: string, isHeredoc?: true}} Rule
   */

  // A context is a list of rules. A string stands for all the rules of the context with that name. A rule with an
  // `end` is a region, in which the context `inside` holds; its `opener` is the class of its first token alone.
  /* eslint no-useless-escape: "off" -- The same patterns serve tools that need these escapes. */
  /** @type {Record<string, (Rule | string)[]>} */
  // prettier-ignore
  // Start of the generated part, which scripts/reference makes from editors/generator/rules.py.
  const contexts = {
    "root": [
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:(?!\b(?:assert|declare|decorator_schema|export|fn|for|if|import|let|macro|partial|query|schema|symbol_set|table|validation)\b(?![ \t]*\{)|\b(?:false|null|true)\b)(?!(?:in|where|else)\b)[A-Za-z_]\w*\b(?=(?:#[\w.-]+)?(?:(?:[ \t]+:[A-Za-z_]\w*\b)*[ \t]*\{|[ \t]+(?:(?!(?:in|where|else)\b)[\w"@\[(]|#[A-Za-z_$]|\$\{|<<))|#(?:"|[\w.-]*\$\{)))/, end: /(?=[{},])|$/, inside: "header", opener: "section" },
      "spaced-key",
      "type-name",
      { begin: /(?![ \t])(?<=(?:(?<=\bimport)|(?<=\bimport\?))[ \t]*)(?:<[^<>\n]*>)/, className: "string" },
      { begin: /(?![ \t])(?<=(?:(?<=\bmacro))[ \t]+)(?:@[A-Za-z_]\w*\b)/, end: /(?=\})|$/, inside: "attribute-macro", opener: "title" },
      { begin: /(?![ \t])(?<=(?:(?<=\bmacro)|(?<=\bdeclare))[ \t]+)(?:[A-Za-z_]\w*\b(?=[ \t]*\())/, end: /\)/, inside: "parameters", opener: "title" },
      { begin: /(?![ \t])(?<=(?:(?<=\bmacro))[ \t]+)(?:[A-Za-z_]\w*\b)/, className: "title" },
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:assert(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w))))/, className: "keyword" },
      { begin: /(?<!\.)\bimport\??(?=[ \t]*(?:"|<[\w.\/]))/, className: "keyword" },
      { begin: /(?<!\.)(?:\b(?:decorator_)?schema(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@])|\btable(?=[ \t]+(?:#?\w[\w-]*|"[^"\n]*")(?:[ \t]*:[ \t]*(?:#?\w[\w-]*|"[^"\n]*"))?[ \t]*(?:[{@]|\r?$)))/, end: /\}/, inside: "fields", opener: "keyword" },
      { begin: /(?<!\.)\btable(?=[ \t]+(?:#?\w[\w-]*|"[^"\n]*")[ \t]*:[ \t]*[A-Za-z_]\w*\b[ \t]*=)/, end: /(?==)|$/, inside: "table-header", opener: "keyword" },
      { begin: /(?<!\.)\bsymbol_set(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@])/, end: /\}/, inside: "symbols", opener: "keyword" },
      { begin: /(?<!\.)\b(?:declare|let|macro|symbol_set|table|validation)\b(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@])/, className: "keyword" },
      { begin: /(?<!\.)\b(?:partial|export)(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@])/, className: "keyword" },
      { begin: /(?<!\.)\bfor(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@])/, className: "keyword" },
      "expression",
    ],
    "spaced-key": [
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:[A-Za-z_]\w*\b(?=[ \t]+:)(?<!\bif)(?<!\bassert))/, className: "attr" },
    ],
    "type-name": [
      { begin: /(?![ \t])(?<=(?:(?<=\btable)|(?<=\bschema)|(?<=\bdecorator_schema)|(?<=\bvariant)|(?<=\bsymbol_set)|(?<=\bvalidation))[ \t]+)(?:(?!(?:in|where|else)\b)#?[A-Za-z_]\w*\b(?:-\w+)*)/, className: "section" },
    ],
    "table-header": [
      "strings",
      { begin: /#?\w[\w-]*/, className: "section" },
    ],
    "header": [
      "comments",
      "strings",
      "interpolation",
      "decorator",
      { begin: /\(/, end: /\)/, inside: "arguments" },
      { begin: /\[/, end: /\]/, inside: "row" },
      { begin: /(?<=\})[\w.-]+/, className: "symbol" },
      "constants",
      { begin: /(?:#|\b[A-Za-z_]\w*\b)[\w.-]*/, className: "symbol" },
    ],
    "attribute-macro": [
      { begin: /\(/, end: /\)/, inside: "parameters" },
      { begin: /\{/, end: /\}/, inside: "directives" },
      "expression",
    ],
    "directives": [
      { begin: /(?![ \t])(?<=(?:(?<=\bupdate))[ \t]+)(?:[A-Za-z_]\w*\b(?=[ \t]*[{\[]))/, className: "section" },
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:(?:inject|inject_rows|set)(?=[ \t]*\{)|clear_rows\b(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w)))|(?:when|update|remove|update_rows|remove_rows)(?=[ \t\[])(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w))))/, className: "keyword" },
      { begin: /\{/, end: /\}/, inside: "directives" },
      "root",
    ],
    "annotation": [
      { begin: /(?![ \t])(?<=(?<=[:=])[ \t]*)(?:\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b(?=\())/, end: /\)/, inside: "type-arguments", opener: "type" },
      { begin: /(?![ \t])(?<=(?<=[:=])[ \t]*)(?:\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b)/, className: "type" },
      { begin: /:(?=[A-Za-z_]\w*\b)/, className: "operator" },
    ],
    "type-arguments": [
      { begin: /\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b(?=\()/, end: /\)/, inside: "type-arguments", opener: "type" },
      { begin: /\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b/, className: "type" },
      "comments",
      "strings",
    ],
    "parameters": [
      "annotation",
      "expression",
    ],
    "fields": [
      "annotation",
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:variant(?=[ \t]+(?!(?:in|where|else)\b)[\w"#@]))/, end: /\}/, inside: "fields", opener: "keyword" },
      { begin: /(?![ \t])(?<=(?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))(?:target(?=[ \t]*[:=][ \t]*\[))/, end: /\]/, inside: "targets", opener: "keyword" },
      "type-name",
      { begin: /(?![ \t])(?<=(?<=:)[ \t]*)(?:[A-Za-z_]\w*\b(?=[ \t]*\{))/, className: "section" },
      "spaced-key",
      { begin: /\(/, end: /\)/, inside: "arguments" },
      { begin: /\|/, end: /(?=\})|$/, inside: "row" },
      "expression",
    ],
    "targets": [
      "comments",
      "strings",
      { begin: /\b[A-Za-z_]\w*\b/, className: "type" },
    ],
    "arguments": [
      "bracketed",
      { begin: /\(/, end: /\)/, inside: "arguments" },
    ],
    "row": [
      "arguments",
      { begin: /\[/, end: /\]/, inside: "row" },
    ],
    "symbols": [
      "type-name",
      "comments",
      "strings",
      "symbol",
    ],
    "expression": [
      { begin: /(?![ \t])(?<=(?<=\bquery)(?:\((?:\.\.)?|[ \t]+))(?:[A-Za-z_]\w*\b(?![ \t]*=(?![=~>])))/, className: "section" },
      { begin: /(?![ \t])(?<=(?:(?<=\bselect)|(?<=\border_by))[ \t]+)(?:[A-Za-z_]\w*\b(?=[ \t]*(?:[|).]|asc|desc)))/, className: "attr" },
      { begin: /(?![ \t])(?<=(?:(?<=\blet))[ \t]+)(?:[A-Za-z_]\w*\b)/ },
      { begin: /(?![ \t])(?<=(?<=\|)[ \t]*)(?:(?:select|order_by)(?=[ \t]+[\w.\"]))/, className: "keyword" },
      { begin: /(?![ \t])(?<=(?<=[\w"])[ \t]+)(?:(?:asc|desc)(?=[ \t]*(?:[|),]|\r?$)))/, className: "keyword" },
      { begin: /(?![ \t])(?<=(?<=->)[ \t]*)(?:&?\w+\b)/, className: "type" },
      { begin: /(?![ \t])(?<=(?<=[\w")\]])(?<!\bif)(?<!\bassert)(?<!\bwhen)[ \t]*)(?::)/, className: "operator" },
      "comments",
      "strings",
      "interpolation",
      "decorator",
      { begin: /\b(?:abs|acos|asin|assert|ast_string|at|atan|atan2|avg|base64_decode|base64_encode|builtin_names|cbrt|ceil|child_types|cidr_contains|cidr_host|cidr_overlaps|cidr_subnet|clamp|coalesce|compact|concat|conform|contains|cos|count|csv_encode|decorator_arg|decorator_names|deep_merge|degrees|distinct|distinct_by|drop|e|ends_with|entries|env|error|eval|every|exp|filter|find|flat_map|flatten|floor|fn_signature|fold|format|get|group_by|has|has_decorator|has_schema|head|hypot|import_env|import_json|import_raw|import_table|import_toml|import_yaml|import_yaml_all|indent|index_by|index_of|insert_row|is_imported|join|json_decode|json_encode|keys|len|length|list_contains|ln|log10|log2|lower|map|map_values|max|max_of|merge|merge_by|min|min_of|omit|pad_left|pad_right|panic|parse_duration|parse_quantity|pi|pick|pow|query|radians|range|reduce|ref|regex_capture|regex_find_all|regex_match|regex_replace|remove_rows|repeat|replace|reverse|round|semver_compare|set|sha256|sign|sin|some|sort|sort_by|sort_connected|split|sqrt|starts_with|str|substr|sum|tail|take|tan|tau|tensor|tensor_data|tensor_reshape|tensor_shape|to_bool|to_float|to_int|to_lower|to_string|to_upper|toml_decode|toml_encode|trim|trim_prefix|trim_suffix|trunc|type_fields|type_of|unique|update_rows|upper|values|yaml_decode|yaml_decode_all|yaml_encode|yaml_encode_all|zip)\b(?=\()/, className: "built_in" },
      { begin: /(?<=\.)[A-Za-z_]\w*\b(?!\()/, className: "attr" },
      { begin: /(?<!\.)\bfn(?=\()/, end: /\)/, inside: "parameters", opener: "keyword" },
      { begin: /(?<!\.)\b(?:if|else|in|where)(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w)))(?![ \t]*[,)\]}|.])/, className: "keyword" },
      { begin: /\bwhere(?=[ \t]+\.)|\bif(?=[ \t]+\.)|\bquery(?=[ \t]+[A-Za-z_]\w*\b)/, className: "keyword" },
      { begin: /\blet(?=[ \t]+[A-Za-z_]\w*\b)/, className: "keyword" },
      { begin: /\b[A-Za-z_]\w*\b(?=\()/, className: "title" },
      { begin: /\b[A-Za-z_]\w*\b(?=[ \t]*=(?![=~>]))/, className: "attr" },
      "constants",
      { begin: /\b[A-Za-z_]\w*\b(?=:)/, className: "attr" },
      { begin: /\b[A-Za-z_]\w*\b(?=#(?:[\w*"]|\$\{))/, className: "section" },
      { begin: /#|\b[A-Za-z_]\w*\b(?=-\w|-?\$\{)/, end: /(?!-*(?:\w|\$\{))/, inside: "id", className: "symbol" },
      { begin: /\b[A-Za-z_]\w*\b/ },
      { begin: /=>|->|=~|[=!<>]=?|&&|\|\||[-+*\/%?:]/, className: "operator" },
      { begin: /\|/ },
    ],
    "id": [
      "interpolation",
      { begin: /[\w-]+/, className: "symbol" },
    ],
    "decorator": [
      { begin: /@[A-Za-z_]\w*\b/, className: "meta" },
    ],
    "bracketed": [
      "expression",
      { begin: /\{/, end: /\}/, inside: "bracketed" },
    ],
    "strings": [
      { begin: /"/, end: /"/, inside: "string", className: "string" },
      { begin: /<<-?'(\w+)'/, end: /^[ \t]*(\w+)[ \t]*\r?$/, isHeredoc: true, className: "string" },
      { begin: /<<-?(\w+)/, end: /^[ \t]*(\w+)[ \t]*\r?$/, inside: "heredoc", isHeredoc: true, className: "string" },
    ],
    "string": [
      { begin: /\\(?:[ntr\\"0$]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})/, className: "char.escape" },
      { begin: /\\./ },
      "interpolation",
    ],
    "heredoc": [
      { begin: /\\\$\{/, className: "char.escape" },
      "interpolation",
    ],
    "interpolation": [
      { begin: /\$\{/, end: /\}/, inside: "bracketed", className: "subst" },
    ],
    "constants": [
      { begin: /\b(?:false|null|true)\b(?!-\w)/, className: "literal" },
      { begin: /\b(?:0[xX][0-9A-Fa-f_]+|0[oO][0-7_]+|0[bB][01_]+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d[\d_]*)?)\b/, className: "number" },
      "symbol",
    ],
    "symbol": [
      { begin: /:[A-Za-z_]\w*\b(?:-\w+)*/, className: "symbol" },
    ],
    "comments": [
      { begin: /\/\/\//, end: /$/, className: "comment" },
      { begin: /\/\//, end: /$/, className: "comment" },
      { begin: /(?<!\w)#(?![A-Za-z_]|\$\{)|#(?![\w*"]|\$\{)/, end: /$/, className: "comment" },
      { begin: /\/\*/, end: /\*\//, inside: "block-comment", className: "comment" },
    ],
    "block-comment": [
      { begin: /\/\*/, end: /\*\//, inside: "block-comment" },
    ],
  };
  // End of the generated part.

  // A heredoc ends only at its own marker. One may stand in the interpolation of another, so the markers are a stack.
  /** @param {Mode} mode */
  function matchMarkers(mode) {
    /** @type {string[]} */
    const markers = [];
    mode["on:begin"] = (match) => {
      markers.push(match[1]);
    };
    /** @type {import("highlight.js").ModeCallback} */
    const closeAtMarker = (match, response) => {
      if (match[1] === markers[markers.length - 1]) markers.pop();
      else response.ignoreMatch();
    };
    mode["on:end"] = closeAtMarker;
  }

  function language() {
    // Each rule becomes one mode, however many contexts include it. That lets regions contain each other.
    /** @type {Map<Rule, Mode>} */
    const modes = new Map();
    /** @type {(name: string) => Mode[]} */
    const modesIn = (name) =>
      contexts[name].flatMap((rule) => (typeof rule === "string" ? modesIn(rule) : modeOf(rule)));

    /** @param {Rule} rule */
    function modeOf(rule) {
      const known = modes.get(rule);
      if (known) return known;
      /** @type {Mode} */
      const mode = { begin: rule.begin, relevance: 0 };
      modes.set(rule, mode);
      if (rule.opener || rule.className) mode.className = rule.opener || rule.className;
      if (rule.end) {
        /** @type {Mode} */
        const region = rule.opener ? (mode.starts = { relevance: 0 }) : mode;
        region.end = rule.end;
        region.contains = rule.inside ? modesIn(rule.inside) : [];
        if (rule.isHeredoc) matchMarkers(region);
      }
      return mode;
    }

    return { name: "WCL", disableAutodetect: true, contains: modesIn("root") };
  }

  if (typeof module === "object" && module.exports) module.exports = language;
  else globalThis.hljs.registerLanguage("wcl", language);
})();
