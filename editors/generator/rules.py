"""WCL as rules for the highlighters that work with regular expressions.

The rules follow brackets only where a word's meaning depends on them, so a half-typed line spoils little.

Some tools search ahead with each pattern, and search again when another token has covered the match. To keep that
linear, no pattern matches or looks further than a few words: a comment or a string is a region, never one token.
"""

from collections.abc import Iterable

from model import MARKER, Contexts, Region, Rule, Style, Token, Words

WORD = r"[A-Za-z_]\w*\b"
GAP = r"[ \t]+"
BLANKS = r"[ \t]*"
EQUALS = r"=(?![=~>])"
LABEL = r'(?:#?\w[\w-]*|"[^"\n]*")'
# These words continue a construct, so the word before one of them starts no item.
NO_CONTINUATION = r"(?!(?:in|where|else)\b)"
# What may follow a keyword. Anything else makes it a name, as in `table = "users"`.
BEFORE_NAME = rf'(?={GAP}{NO_CONTINUATION}[\w"#@])'
BEFORE_OPERAND = rf"(?![\w-]|{BLANKS}(?:{EQUALS}|:(?!\w)))"
ITEM_START = rf'(?:(?:^|(?<=[{{}},])){BLANKS}|(?:(?<=[)"\]\d])|(?<=\bpartial)|(?<=\belse)){GAP})'
ITEM_END = r"(?=\})|$"

CONSTANTS = ("true", "false", "null")
# The engine counts these as keywords, but they are highlighted as a function and as a kind of block.
PLAIN_WORDS = ("eval", "validate")
# Each of these has rules of its own below. Any other keyword is one wherever a name follows it.
SPECIAL_WORDS = ("assert", "decorator_schema", "export", "fn", "for", "if", "import", "partial", "query", "schema")


def any_of(words: Iterable[str]) -> str:
    return rf"\b(?:{'|'.join(sorted(words))})\b"


def following(*keywords: str) -> str:
    """An `after` for the word that follows one of the keywords."""
    return "(?:" + "|".join(rf"(?<=\b{keyword})" for keyword in keywords) + f"){GAP}"


def comments() -> Contexts:
    # A `#` starts an ID before a letter or `${`. Where it touches a word, it also does before a digit, `*` or `"`.
    hash_sign = r'(?<!\w)#(?![A-Za-z_]|\$\{)|#(?![\w*"]|\$\{)'
    block = Region(r"/\*", r"\*/", "block-comment", Style.BLOCK_COMMENT)
    return {
        "comments": [
            Region("///", "$", style=Style.DOC_COMMENT),
            Region("//", "$", style=Style.SLASH_COMMENT),
            Region(hash_sign, "$", style=Style.HASH_COMMENT),
            block,
        ],
        "block-comment": [block],
    }


def literals() -> Contexts:
    closing_line = rf"^{BLANKS}{MARKER}{BLANKS}\r?$"
    heredoc = (Style.HEREDOC, Style.HEREDOC_MARKER, Style.HEREDOC_MARKER)
    number = r"0[xX][0-9A-Fa-f_]+|0[oO][0-7_]+|0[bB][01_]+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d[\d_]*)?"
    return {
        "strings": [
            Region('"', '"', "string", Style.STRING),
            Region(r"<<-?'(\w+)'", closing_line, "", *heredoc),
            Region(r"<<-?(\w+)", closing_line, "heredoc", *heredoc),
        ],
        "string": [
            Token(r'\\(?:[ntr\\"0$]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})', Style.ESCAPE),
            Token(r"\\.", Style.BAD_ESCAPE),
            "interpolation",
        ],
        "heredoc": [Token(r"\\\$\{", Style.ESCAPE), "interpolation"],
        "interpolation": [
            Region(r"\$\{", r"\}", "bracketed", Style.INTERPOLATION, Style.INTERPOLATION_OPEN,
                   Style.INTERPOLATION_CLOSE),
        ],
        "constants": [
            Token(any_of(CONSTANTS) + r"(?!-\w)", Style.CONSTANT),
            Token(rf"\b(?:{number})\b", Style.NUMBER),
            "symbol",
        ],
        "symbol": [Token(rf":{WORD}(?:-\w+)*", Style.SYMBOL)],
    }


def expressions(words: Words) -> Contexts:
    id_goes_on = r"-*(?:\w|\$\{)"
    return {
        "expression": [
            Token(rf"{WORD}(?!{BLANKS}{EQUALS})", Style.KIND, after=rf"(?<=\bquery)(?:\((?:\.\.)?|{GAP})"),
            Token(rf"{WORD}(?={BLANKS}(?:[|).]|asc|desc))", Style.PROPERTY, after=following("select", "order_by")),
            Token(WORD, Style.BINDING, after=following("let")),
            Token(rf"(?:select|order_by)(?={GAP}[\w.\"])", Style.KEYWORD, after=rf"(?<=\|){BLANKS}"),
            Token(rf"(?:asc|desc)(?={BLANKS}(?:[|),]|\r?$))", Style.KEYWORD, after=rf'(?<=[\w"]){GAP}'),
            Token(r"&?\w+\b", Style.TYPE, after=rf"(?<=->){BLANKS}"),
            # After an operand no symbol can start, as in `{a:b}` and `c ? a :b`.
            Token(":", Style.OPERATOR, after=rf'(?<=[\w")\]])(?<!\bif)(?<!\bassert)(?<!\bwhen){BLANKS}'),
            "comments",
            "strings",
            "interpolation",
            "decorator",
            Token(any_of(words.builtins) + r"(?=\()", Style.BUILTIN),
            Token(rf"(?<=\.){WORD}(?!\()", Style.PROPERTY),
            Region(r"(?<!\.)\bfn(?=\()", r"\)", "parameters", opener=Style.KEYWORD),
            Token(rf"(?<!\.)\b(?:if|else|in|where){BEFORE_OPERAND}(?!{BLANKS}[,)\]}}|.])", Style.KEYWORD),
            Token(rf"\bwhere(?={GAP}\.)|\bif(?={GAP}\.)|\bquery(?={GAP}{WORD})", Style.KEYWORD),
            Token(rf"\blet(?={GAP}{WORD})", Style.DECLARATION),
            Token(rf"\b{WORD}(?=\()", Style.FUNCTION),
            Token(rf"\b{WORD}(?={BLANKS}{EQUALS})", Style.PROPERTY),
            "constants",
            Token(rf"\b{WORD}(?=:)", Style.PROPERTY),
            Token(rf'\b{WORD}(?=#(?:[\w*"]|\$\{{))', Style.KIND),
            Region(rf"#|\b{WORD}(?=-\w|-?\$\{{)", rf"(?!{id_goes_on})", "id", Style.IDENTIFIER),
            Token(rf"\b{WORD}", Style.VARIABLE),
            Token(r"=>|->|=~|[=!<>]=?|&&|\|\||[-+*/%?:]", Style.OPERATOR),
            Token(r"\|", Style.BAR),
        ],
        "id": ["interpolation", Token(r"[\w-]+", Style.IDENTIFIER)],
        "decorator": [Token(rf"@{WORD}", Style.DECORATOR)],
        # An expression in a region that ends at a brace, so its own braces must pair.
        "bracketed": ["expression", Region(r"\{", r"\}", "bracketed")],
    }


def types(words: Words) -> Contexts:
    name = any_of(words.types)

    def type_rules(after: str) -> list[Rule]:
        return [Region(rf"{name}(?=\()", r"\)", "type-arguments", opener=Style.TYPE, after=after),
                Token(name, Style.TYPE, after=after)]

    return {
        "annotation": [*type_rules(rf"(?<=[:=]){BLANKS}"), Token(rf":(?={WORD})", Style.OPERATOR)],
        "type-arguments": [*type_rules(""), "comments", "strings"],
        "parameters": ["annotation", "expression"],
        # From the keyword of a schema, variant or table to its closing brace.
        "fields": [
            "annotation",
            Region(rf"variant{BEFORE_NAME}", r"\}", "fields", opener=Style.DECLARATION, after=ITEM_START),
            Region(rf"target(?={BLANKS}[:=]{BLANKS}\[)", r"\]", "targets", opener=Style.KEYWORD, after=ITEM_START),
            "type-name",
            Token(rf"{WORD}(?={BLANKS}\{{)", Style.TYPE_NAME, after=rf"(?<=:){BLANKS}"),
            "spaced-key",
            Region(r"\(", r"\)", "arguments"),
            Region(r"\|", ITEM_END, "row", opener=Style.BAR),
            "expression",
        ],
        "targets": ["comments", "strings", Token(rf"\b{WORD}", Style.TYPE)],
        "arguments": ["bracketed", Region(r"\(", r"\)", "arguments")],
        "row": ["arguments", Region(r"\[", r"\]", "row")],
        "symbols": ["type-name", "comments", "strings", "symbol"],
    }


def items(words: Words) -> Contexts:
    starters = set(words.keywords) - {*CONSTANTS, *PLAIN_WORDS}
    declarations = starters - set(SPECIAL_WORDS)
    argument = rf'{NO_CONTINUATION}[\w"@\[(]|#[A-Za-z_$]|\$\{{|<<'
    header = rf'(?:#[\w.-]+)?(?:(?:{GAP}:{WORD})*{BLANKS}\{{|{GAP}(?:{argument}))|#(?:"|[\w.-]*\$\{{)'
    kind = rf"(?!{any_of(starters)}(?!{BLANKS}\{{)|{any_of(CONSTANTS)}){NO_CONTINUATION}{WORD}(?={header})"
    table_with_body = rf"\btable(?={GAP}{LABEL}(?:{BLANKS}:{BLANKS}{LABEL})?{BLANKS}(?:[{{@]|\r?$))"
    table_with_schema = rf"(?<!\.)\btable(?={GAP}{LABEL}{BLANKS}:{BLANKS}{WORD}{BLANKS}=)"
    directive = rf"(?:inject|inject_rows|set)(?={BLANKS}\{{)|clear_rows\b{BEFORE_OPERAND}"
    directive += rf"|(?:when|update|remove|update_rows|remove_rows)(?=[ \t\[]){BEFORE_OPERAND}"
    return {
        "root": [
            Region(kind, r"(?=[{},])|$", "header", opener=Style.KIND, after=ITEM_START),
            "spaced-key",
            "type-name",
            Token(r"<[^<>\n]*>", Style.LIBRARY, after=rf"(?:(?<=\bimport)|(?<=\bimport\?)){BLANKS}"),
            Region(rf"@{WORD}", ITEM_END, "attribute-macro", opener=Style.FUNCTION, after=following("macro")),
            Region(rf"{WORD}(?={BLANKS}\()", r"\)", "parameters", opener=Style.FUNCTION,
                   after=following("macro", "declare")),
            Token(WORD, Style.FUNCTION, after=following("macro")),
            Token(rf"assert{BEFORE_OPERAND}", Style.KEYWORD, after=ITEM_START),
            Token(rf'(?<!\.)\bimport\??(?={BLANKS}(?:"|<[\w./]))', Style.IMPORT),
            Region(rf"(?<!\.)(?:\b(?:decorator_)?schema{BEFORE_NAME}|{table_with_body})", r"\}", "fields",
                   opener=Style.DECLARATION),
            Region(table_with_schema, "(?==)|$", "table-header", opener=Style.DECLARATION),
            Region(rf"(?<!\.)\bsymbol_set{BEFORE_NAME}", r"\}", "symbols", opener=Style.DECLARATION),
            Token(rf"(?<!\.){any_of(declarations)}{BEFORE_NAME}", Style.DECLARATION),
            Token(rf"(?<!\.)\b(?:partial|export){BEFORE_NAME}", Style.MODIFIER),
            Token(rf"(?<!\.)\bfor{BEFORE_NAME}", Style.KEYWORD),
            "expression",
        ],
        "spaced-key": [Token(rf"{WORD}(?={GAP}:)(?<!\bif)(?<!\bassert)", Style.PROPERTY, after=ITEM_START)],
        "type-name": [
            Token(rf"{NO_CONTINUATION}#?{WORD}(?:-\w+)*", Style.TYPE_NAME,
                  after=following("table", "schema", "decorator_schema", "variant", "symbol_set", "validation")),
        ],
        "table-header": ["strings", Token(r"#?\w[\w-]*", Style.TYPE_NAME)],
        "header": [
            "comments",
            "strings",
            "interpolation",
            "decorator",
            Region(r"\(", r"\)", "arguments"),
            Region(r"\[", r"\]", "row"),
            Token(r"(?<=\})[\w.-]+", Style.BLOCK_ID),
            "constants",
            Token(rf"(?:#|\b{WORD})[\w.-]*", Style.BLOCK_ID),
        ],
        # `set`, `when` and the like are keywords only in the body of an attribute macro.
        "attribute-macro": [Region(r"\(", r"\)", "parameters"), Region(r"\{", r"\}", "directives"), "expression"],
        "directives": [
            Token(rf"{WORD}(?={BLANKS}[{{\[])", Style.KIND, after=following("update")),
            Token(directive, Style.KEYWORD, after=ITEM_START),
            Region(r"\{", r"\}", "directives"),
            "root",
        ],
    }


def contexts(words: Words) -> Contexts:
    return items(words) | types(words) | expressions(words) | literals() | comments()
