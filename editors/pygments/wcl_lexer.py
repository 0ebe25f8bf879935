"""A Pygments lexer for WCL. To use this file by itself: pygmentize -x -l wcl_lexer.py:WclLexer main.wcl"""

# The type hints for Pygments leave out `bygroups`.
# mypy: allow-untyped-calls

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from pygments.lexer import ExtendedRegexLexer, Lexer, LexerContext, bygroups, include
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

__all__ = ["WclLexer"]

# Each token is its offset, its type and its text.
Tokens = Iterator[tuple[int, Any, str]]


def open_markers(context: LexerContext) -> list[str]:
    """The markers of the open heredocs, the innermost last. They are kept with the lexer's place in the text."""
    markers: list[str] = vars(context).setdefault("wcl_markers", [])
    return markers


def open_heredoc(_lexer: Lexer, match: re.Match[str], context: LexerContext) -> Tokens:
    open_markers(context).append(match[1])
    context.pos = match.end()
    yield match.start(), String.Delimiter, match[0]


def close_heredoc(_lexer: Lexer, match: re.Match[str], context: LexerContext) -> Tokens:
    """Takes a line of one word, which ends the heredoc if it is the marker."""
    closes = match[1] == open_markers(context)[-1]
    if closes:
        open_markers(context).pop()
        context.stack.pop()
    context.pos = match.end()
    yield match.start(), String.Delimiter if closes else String.Heredoc, match[0]


# Start of the generated part, which scripts/reference makes from editors/generator/rules.py.
STATES: dict[str, list[Any]] = {
    "items": [
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))"
         r"((?!\b(?:assert|declare|decorator_schema|export|fn|for|if|import|let|macro|partial|query|"
         r"schema|symbol_set|table|validation)\b(?![ \t]*\{)|\b(?:false|null|true)\b)(?!(?:in|where|"
         r"else)\b)[A-Za-z_]\w*\b(?=(?:#[\w.-]+)?(?:(?:[ \t]+:[A-Za-z_]\w*\b)*[ \t]*\{|"
         r"[ \t]+(?:(?!(?:in|where|else)\b)[\w\"@\[(]|#[A-Za-z_$]|\$\{|<<))|#(?:\"|[\w.-]*\$\{)))",
         bygroups(Text, Name.Class), "in-header-0"),
        include("spaced-key"),
        include("type-name"),
        (r"((?:(?<=\bimport)|(?<=\bimport\?))[ \t]*)(<[^<>\n]*>)", bygroups(Text, String.Other)),
        (r"((?:(?<=\bmacro))[ \t]+)(@[A-Za-z_]\w*\b)", bygroups(Text, Name.Function), "in-attribute-macro-1"),
        (r"((?:(?<=\bmacro)|(?<=\bdeclare))[ \t]+)([A-Za-z_]\w*\b(?=[ \t]*\())",
         bygroups(Text, Name.Function), "in-parameters-2"),
        (r"((?:(?<=\bmacro))[ \t]+)([A-Za-z_]\w*\b)", bygroups(Text, Name.Function)),
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))"
         r"(assert(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w))))", bygroups(Text, Keyword)),
        (r"(?<!\.)\bimport\??(?=[ \t]*(?:\"|<[\w./]))", Keyword.Namespace),
        (r"(?<!\.)(?:\b(?:decorator_)?schema(?=[ \t]+(?!(?:in|where|else)\b)[\w\"#@])|"
         r"\btable(?=[ \t]+(?:#?\w[\w-]*|\"[^\"\n]*\")(?:[ \t]*:[ \t]*(?:#?\w[\w-]*|\"[^\"\n]*\"))"
         r"?[ \t]*(?:[{@]|\r?$)))", Keyword.Declaration, "in-fields-3"),
        (r"(?<!\.)\btable(?=[ \t]+(?:#?\w[\w-]*|\"[^\"\n]*\")[ \t]*:[ \t]*[A-Za-z_]\w*\b[ \t]*=)",
         Keyword.Declaration, "in-table-header-4"),
        (r"(?<!\.)\bsymbol_set(?=[ \t]+(?!(?:in|where|else)\b)[\w\"#@])", Keyword.Declaration, "in-symbols-5"),
        (r"(?<!\.)\b(?:declare|let|macro|symbol_set|table|validation)\b(?=[ \t]+(?!(?:in|where|else)"
         r"\b)[\w\"#@])", Keyword.Declaration),
        (r"(?<!\.)\b(?:partial|export)(?=[ \t]+(?!(?:in|where|else)\b)[\w\"#@])", Keyword.Declaration),
        (r"(?<!\.)\bfor(?=[ \t]+(?!(?:in|where|else)\b)[\w\"#@])", Keyword),
        include("expression"),
    ],
    "spaced-key": [
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))"
         r"([A-Za-z_]\w*\b(?=[ \t]+:)(?<!\bif)(?<!\bassert))", bygroups(Text, Name.Attribute)),
    ],
    "type-name": [
        (r"((?:(?<=\btable)|(?<=\bschema)|(?<=\bdecorator_schema)|(?<=\bvariant)|(?<=\bsymbol_set)|"
         r"(?<=\bvalidation))[ \t]+)((?!(?:in|where|else)\b)#?[A-Za-z_]\w*\b(?:-\w+)*)", bygroups(Text, Name.Class)),
    ],
    "table-header": [
        include("strings"),
        (r"#?\w[\w-]*", Name.Class),
    ],
    "header": [
        include("comments"),
        include("strings"),
        include("interpolation"),
        include("decorator"),
        (r"\(", Punctuation, "in-arguments-6"),
        (r"\[", Punctuation, "in-row-7"),
        (r"(?<=\})[\w.-]+", Name.Label),
        include("constants"),
        (r"(?:#|\b[A-Za-z_]\w*\b)[\w.-]*", Name.Label),
    ],
    "attribute-macro": [
        (r"\(", Punctuation, "in-parameters-2"),
        (r"\{", Punctuation, "in-directives-8"),
        include("expression"),
    ],
    "directives": [
        (r"((?:(?<=\bupdate))[ \t]+)([A-Za-z_]\w*\b(?=[ \t]*[{\[]))", bygroups(Text, Name.Class)),
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))((?:inject|"
         r"inject_rows|set)(?=[ \t]*\{)|clear_rows\b(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w)))|(?:when|"
         r"update|remove|update_rows|remove_rows)(?=[ \t\[])(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w))))",
         bygroups(Text, Keyword)),
        (r"\{", Punctuation, "in-directives-8"),
        include("items"),
    ],
    "annotation": [
        (r"((?<=[:=])[ \t]*)(\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|"
         r"null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b(?=\())",
         bygroups(Text, Keyword.Type), "in-type-arguments-9"),
        (r"((?<=[:=])[ \t]*)(\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|"
         r"null|number|ref|set|string|symbol|u16|u32|u64|u8|union|utf8)\b)", bygroups(Text, Keyword.Type)),
        (r":(?=[A-Za-z_]\w*\b)", Operator),
    ],
    "type-arguments": [
        (r"\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|"
         r"string|symbol|u16|u32|u64|u8|union|utf8)\b(?=\()", Keyword.Type, "in-type-arguments-9"),
        (r"\b(?:any|bool|boolean|f64|float|i16|i32|i64|i8|identifier|int|list|map|null|number|ref|set|"
         r"string|symbol|u16|u32|u64|u8|union|utf8)\b", Keyword.Type),
        include("comments"),
        include("strings"),
    ],
    "parameters": [
        include("annotation"),
        include("expression"),
    ],
    "fields": [
        include("annotation"),
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))"
         r"(variant(?=[ \t]+(?!(?:in|where|else)\b)[\w\"#@]))", bygroups(Text, Keyword.Declaration), "in-fields-3"),
        (r"((?:(?:^|(?<=[{},]))[ \t]*|(?:(?<=[)\"\]\d])|(?<=\bpartial)|(?<=\belse))[ \t]+))"
         r"(target(?=[ \t]*[:=][ \t]*\[))", bygroups(Text, Keyword), "in-targets-10"),
        include("type-name"),
        (r"((?<=:)[ \t]*)([A-Za-z_]\w*\b(?=[ \t]*\{))", bygroups(Text, Name.Class)),
        include("spaced-key"),
        (r"\(", Punctuation, "in-arguments-6"),
        (r"\|", Punctuation, "in-row-11"),
        include("expression"),
    ],
    "targets": [
        include("comments"),
        include("strings"),
        (r"\b[A-Za-z_]\w*\b", Keyword.Type),
    ],
    "arguments": [
        include("bracketed"),
        (r"\(", Punctuation, "in-arguments-6"),
    ],
    "row": [
        include("arguments"),
        (r"\[", Punctuation, "in-row-7"),
    ],
    "symbols": [
        include("type-name"),
        include("comments"),
        include("strings"),
        include("symbol"),
    ],
    "expression": [
        (r"((?<=\bquery)(?:\((?:\.\.)?|[ \t]+))([A-Za-z_]\w*\b(?![ \t]*=(?![=~>])))", bygroups(Text, Name.Class)),
        (r"((?:(?<=\bselect)|(?<=\border_by))[ \t]+)([A-Za-z_]\w*\b(?=[ \t]*(?:[|).]|asc|desc)))",
         bygroups(Text, Name.Attribute)),
        (r"((?:(?<=\blet))[ \t]+)([A-Za-z_]\w*\b)", bygroups(Text, Name.Variable)),
        (r"((?<=\|)[ \t]*)((?:select|order_by)(?=[ \t]+[\w.\"]))", bygroups(Text, Keyword)),
        (r"((?<=[\w\"])[ \t]+)((?:asc|desc)(?=[ \t]*(?:[|),]|\r?$)))", bygroups(Text, Keyword)),
        (r"((?<=->)[ \t]*)(&?\w+\b)", bygroups(Text, Keyword.Type)),
        (r"((?<=[\w\")\]])(?<!\bif)(?<!\bassert)(?<!\bwhen)[ \t]*)(:)", bygroups(Text, Operator)),
        include("comments"),
        include("strings"),
        include("interpolation"),
        include("decorator"),
        (r"\b(?:abs|acos|asin|assert|ast_string|at|atan|atan2|avg|base64_decode|base64_encode|"
         r"builtin_names|cbrt|ceil|child_types|cidr_contains|cidr_host|cidr_overlaps|cidr_subnet|"
         r"clamp|coalesce|compact|concat|conform|contains|cos|count|csv_encode|decorator_arg|"
         r"decorator_names|deep_merge|degrees|distinct|distinct_by|drop|e|ends_with|entries|env|error|"
         r"eval|every|exp|filter|find|flat_map|flatten|floor|fn_signature|fold|format|get|group_by|"
         r"has|has_decorator|has_schema|head|hypot|import_env|import_json|import_raw|import_table|"
         r"import_toml|import_yaml|import_yaml_all|indent|index_by|index_of|insert_row|is_imported|"
         r"join|json_decode|json_encode|keys|len|length|list_contains|ln|log10|log2|lower|map|"
         r"map_values|max|max_of|merge|merge_by|min|min_of|omit|pad_left|pad_right|panic|"
         r"parse_duration|parse_quantity|pi|pick|pow|query|radians|range|reduce|ref|regex_capture|"
         r"regex_find_all|regex_match|regex_replace|remove_rows|repeat|replace|reverse|round|"
         r"semver_compare|set|sha256|sign|sin|some|sort|sort_by|sort_connected|split|sqrt|starts_with|"
         r"str|substr|sum|tail|take|tan|tau|tensor|tensor_data|tensor_reshape|tensor_shape|to_bool|"
         r"to_float|to_int|to_lower|to_string|to_upper|toml_decode|toml_encode|trim|trim_prefix|"
         r"trim_suffix|trunc|type_fields|type_of|unique|update_rows|upper|values|yaml_decode|"
         r"yaml_decode_all|yaml_encode|yaml_encode_all|zip)\b(?=\()", Name.Builtin),
        (r"(?<=\.)[A-Za-z_]\w*\b(?!\()", Name.Attribute),
        (r"(?<!\.)\bfn(?=\()", Keyword, "in-parameters-2"),
        (r"(?<!\.)\b(?:if|else|in|where)(?![\w-]|[ \t]*(?:=(?![=~>])|:(?!\w)))(?![ \t]*[,)\]}|.])", Keyword),
        (r"\bwhere(?=[ \t]+\.)|\bif(?=[ \t]+\.)|\bquery(?=[ \t]+[A-Za-z_]\w*\b)", Keyword),
        (r"\blet(?=[ \t]+[A-Za-z_]\w*\b)", Keyword.Declaration),
        (r"\b[A-Za-z_]\w*\b(?=\()", Name.Function),
        (r"\b[A-Za-z_]\w*\b(?=[ \t]*=(?![=~>]))", Name.Attribute),
        include("constants"),
        (r"\b[A-Za-z_]\w*\b(?=:)", Name.Attribute),
        (r"\b[A-Za-z_]\w*\b(?=#(?:[\w*\"]|\$\{))", Name.Class),
        (r"#|\b[A-Za-z_]\w*\b(?=-\w|-?\$\{)", Name.Label, "in-id-12"),
        (r"\b[A-Za-z_]\w*\b", Name),
        (r"=>|->|=~|[=!<>]=?|&&|\|\||[-+*/%?:]", Operator),
        (r"\|", Punctuation),
    ],
    "id": [
        include("interpolation"),
        (r"[\w-]+", Name.Label),
    ],
    "decorator": [
        (r"@[A-Za-z_]\w*\b", Name.Decorator),
    ],
    "bracketed": [
        include("expression"),
        (r"\{", Punctuation, "in-bracketed-13"),
    ],
    "strings": [
        (r"\"", String.Double, "in-string-14"),
        (r"<<-?'(\w+)'", open_heredoc, "in-text-15"),
        (r"<<-?(\w+)", open_heredoc, "in-heredoc-16"),
    ],
    "string": [
        (r"\\(?:[ntr\\\"0$]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})", String.Escape),
        (r"\\.", Error),
        include("interpolation"),
    ],
    "heredoc": [
        (r"\\\$\{", String.Escape),
        include("interpolation"),
    ],
    "interpolation": [
        (r"\$\{", String.Interpol, "in-bracketed-17"),
    ],
    "constants": [
        (r"\b(?:false|null|true)\b(?!-\w)", Keyword.Constant),
        (r"\b(?:0[xX][0-9A-Fa-f_]+|0[oO][0-7_]+|0[bB][01_]+|\d[\d_]*(?:\.\d[\d_]*)"
         r"?(?:[eE][+-]?\d[\d_]*)?)\b", Number),
        include("symbol"),
    ],
    "symbol": [
        (r":[A-Za-z_]\w*\b(?:-\w+)*", String.Symbol),
    ],
    "comments": [
        (r"///", Comment.Special, "in-text-18"),
        (r"//", Comment.Single, "in-text-19"),
        (r"(?<!\w)#(?![A-Za-z_]|\$\{)|#(?![\w*\"]|\$\{)", Comment.Single, "in-text-20"),
        (r"/\*", Comment.Multiline, "in-block-comment-21"),
    ],
    "block-comment": [
        (r"/\*", Comment.Multiline, "in-block-comment-21"),
    ],
    "in-header-0": [
        (r"(?=[{},])|$", Punctuation, "#pop"),
        include("header"),
        include("other"),
    ],
    "in-attribute-macro-1": [
        (r"(?=\})|$", Punctuation, "#pop"),
        include("attribute-macro"),
        include("other"),
    ],
    "in-parameters-2": [
        (r"\)", Punctuation, "#pop"),
        include("parameters"),
        include("other"),
    ],
    "in-fields-3": [
        (r"\}", Punctuation, "#pop"),
        include("fields"),
        include("other"),
    ],
    "in-table-header-4": [
        (r"(?==)|$", Punctuation, "#pop"),
        include("table-header"),
        include("other"),
    ],
    "in-symbols-5": [
        (r"\}", Punctuation, "#pop"),
        include("symbols"),
        include("other"),
    ],
    "in-arguments-6": [
        (r"\)", Punctuation, "#pop"),
        include("arguments"),
        include("other"),
    ],
    "in-row-7": [
        (r"\]", Punctuation, "#pop"),
        include("row"),
        include("other"),
    ],
    "in-directives-8": [
        (r"\}", Punctuation, "#pop"),
        include("directives"),
        include("other"),
    ],
    "in-type-arguments-9": [
        (r"\)", Punctuation, "#pop"),
        include("type-arguments"),
        include("other"),
    ],
    "in-targets-10": [
        (r"\]", Punctuation, "#pop"),
        include("targets"),
        include("other"),
    ],
    "in-row-11": [
        (r"(?=\})|$", Punctuation, "#pop"),
        include("row"),
        include("other"),
    ],
    "in-id-12": [
        (r"(?!-*(?:\w|\$\{))", Name.Label, "#pop"),
        include("id"),
        (r"\w+|[ \t]+|[\s\S]", Name.Label),
    ],
    "in-bracketed-13": [
        (r"\}", Punctuation, "#pop"),
        include("bracketed"),
        include("other"),
    ],
    "in-string-14": [
        (r"\"", String.Double, "#pop"),
        include("string"),
        (r"\w+|[ \t]+|[\s\S]", String.Double),
    ],
    "in-text-15": [
        (r"^[ \t]*(\w+)[ \t]*\r?$", close_heredoc),
        (r"\w+|[ \t]+|[\s\S]", String.Heredoc),
    ],
    "in-heredoc-16": [
        (r"^[ \t]*(\w+)[ \t]*\r?$", close_heredoc),
        include("heredoc"),
        (r"\w+|[ \t]+|[\s\S]", String.Heredoc),
    ],
    "in-bracketed-17": [
        (r"\}", String.Interpol, "#pop"),
        include("bracketed"),
        include("other"),
    ],
    "in-text-18": [
        (r"$", Comment.Special, "#pop"),
        (r"\w+|[ \t]+|[\s\S]", Comment.Special),
    ],
    "in-text-19": [
        (r"$", Comment.Single, "#pop"),
        (r"\w+|[ \t]+|[\s\S]", Comment.Single),
    ],
    "in-text-20": [
        (r"$", Comment.Single, "#pop"),
        (r"\w+|[ \t]+|[\s\S]", Comment.Single),
    ],
    "in-block-comment-21": [
        (r"\*/", Comment.Multiline, "#pop"),
        include("block-comment"),
        (r"\w+|[ \t]+|[\s\S]", Comment.Multiline),
    ],
}
# End of the generated part.


class WclLexer(ExtendedRegexLexer):
    """For the WCL configuration language."""

    name = "WCL"
    aliases: ClassVar[list[str]] = ["wcl"]
    filenames: ClassVar[list[str]] = ["*.wcl"]
    mimetypes: ClassVar[list[str]] = ["text/x-wcl"]
    flags = re.MULTILINE | re.ASCII
    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [include("items"), include("other")],
        "other": [(r"[ \t]+|\s", Whitespace), (r"[()\[\]{},.;]", Punctuation), (r"\w+|.", Text)],
        **STATES,
    }
