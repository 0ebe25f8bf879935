"""The terms in which rules.py describes WCL, so that formats.py can write it for four highlighters.

A pattern must mean the same to Oniguruma, JavaScript and Python. So a look-behind has a fixed width, and no pattern
captures, but for a heredoc's marker. Each pattern is tried on one line at a time.
"""

from dataclasses import dataclass
from enum import Enum


class Style(Enum):
    """What a piece of text is called in TextMate and Sublime, in highlight.js, and in Pygments."""

    DOC_COMMENT = "comment.line.documentation", "comment", "Comment.Special"
    SLASH_COMMENT = "comment.line.double-slash", "comment", "Comment.Single"
    HASH_COMMENT = "comment.line.number-sign", "comment", "Comment.Single"
    BLOCK_COMMENT = "comment.block", "comment", "Comment.Multiline"
    STRING = "string.quoted.double", "string", "String.Double"
    HEREDOC = "string.unquoted.heredoc", "string", "String.Heredoc"
    HEREDOC_MARKER = "keyword.operator.heredoc", "", "String.Delimiter"
    LIBRARY = "string.other.library", "string", "String.Other"
    ESCAPE = "constant.character.escape", "char.escape", "String.Escape"
    BAD_ESCAPE = "invalid.illegal.escape", "", "Error"
    INTERPOLATION = "meta.template.expression", "subst", "Text"
    INTERPOLATION_OPEN = "punctuation.definition.template-expression.begin", "", "String.Interpol"
    INTERPOLATION_CLOSE = "punctuation.definition.template-expression.end", "", "String.Interpol"
    KEYWORD = "keyword.control", "keyword", "Keyword"
    IMPORT = "keyword.control.import", "keyword", "Keyword.Namespace"
    DECLARATION = "storage.type", "keyword", "Keyword.Declaration"
    MODIFIER = "storage.modifier", "keyword", "Keyword.Declaration"
    TYPE = "support.type", "type", "Keyword.Type"
    TYPE_NAME = "entity.name.type", "section", "Name.Class"
    KIND = "entity.name.type.block", "section", "Name.Class"
    BLOCK_ID = "entity.name.section", "symbol", "Name.Label"
    IDENTIFIER = "constant.other.identifier", "symbol", "Name.Label"
    SYMBOL = "constant.other.symbol", "symbol", "String.Symbol"
    CONSTANT = "constant.language", "literal", "Keyword.Constant"
    NUMBER = "constant.numeric", "number", "Number"
    DECORATOR = "entity.name.function.decorator", "meta", "Name.Decorator"
    FUNCTION = "entity.name.function", "title", "Name.Function"
    BUILTIN = "support.function", "built_in", "Name.Builtin"
    PROPERTY = "variable.other.property", "attr", "Name.Attribute"
    BINDING = "variable.other.constant", "", "Name.Variable"
    VARIABLE = "variable.other", "", "Name"
    OPERATOR = "keyword.operator", "operator", "Operator"
    BAR = "punctuation.separator.table", "", "Punctuation"

    def __init__(self, scope: str, css_class: str, token: str) -> None:
        self.scope = f"{scope}.wcl"
        self.css_class = css_class
        self.token = token


@dataclass(frozen=True)
class Token:
    """A piece of text with one style.

    `after` must match just before it, and gets no style. It starts with `^` or a look-behind and ends with blanks.
    A rule that has one wins over those that have none, so it must stand before them.
    """

    pattern: str
    style: Style
    after: str = ""


@dataclass(frozen=True)
class Region:
    """The text from `begin` to `end`, in which the rules of the context `inside` hold.

    `begin` is never empty, and `end` does not look behind. `style` is that of the whole region. `opener` and `closer`
    are those of its two ends. `after` is as in a token.
    """

    begin: str
    end: str
    inside: str = ""
    style: Style | None = None
    opener: Style | None = None
    closer: Style | None = None
    after: str = ""

    @property
    def is_heredoc(self) -> bool:
        return MARKER in self.end


# In a region's `end`, the text that its `begin` captured.
MARKER = r"\1"

# A string stands for all the rules of the context with that name. Highlighting starts in "root".
Rule = Token | Region | str
Contexts = dict[str, list[Rule]]


@dataclass(frozen=True)
class Words:
    """The engine's tables, as words.json has them."""

    keywords: list[str]
    types: list[str]
    builtins: list[str]
