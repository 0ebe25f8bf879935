"""Runs each real highlighter on a file, and reads its output back as one class for each character.

The classes are those of `CLASSES`. Whatever else a tool marks, such as a variable or a bracket, is "plain".
"""

import ast
import html
import json
import os
import plistlib
import re
import shutil
import subprocess
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path

from engine import HANG_SECONDS

EDITORS = Path(__file__).resolve().parent.parent
GRAMMAR = EDITORS / "tree-sitter-wcl"

# For each class, its names in tree-sitter, in TextMate and Sublime, in highlight.js and in Pygments. A name also
# covers those below it, unless they are listed themselves.
CLASSES = {
    "comment": ("comment", "comment", "comment", "Comment"),
    "string": ("string", "string keyword.operator.heredoc", "string", "Literal.String"),
    "escape": ("string.escape", "constant.character.escape", "char", "Literal.String.Escape"),
    "number": ("number", "constant.numeric", "number", "Literal.Number"),
    "constant": ("boolean constant", "constant.language", "literal", "Keyword.Constant"),
    "label": ("label string.special.symbol", "entity.name.section constant.other", "symbol",
              "Name.Label Literal.String.Symbol"),
    "keyword": ("keyword", "keyword.control storage", "keyword", "Keyword"),
    "kind": ("type", "entity.name.type", "section", "Name.Class"),
    "type": ("type.builtin", "support.type", "type", "Keyword.Type"),
    "property": ("property", "variable.other.property", "attr", "Name.Attribute"),
    "function": ("function", "entity.name.function", "title", "Name.Function"),
    "builtin": ("function.builtin", "support.function", "built_in", "Name.Builtin"),
    "decorator": ("attribute", "entity.name.function.decorator", "meta", "Name.Decorator"),
    "error": ("error", "invalid", "illegal", "Error"),
}
TREE_SITTER_NAMES, SCOPES, CSS_CLASSES, PYGMENTS_TOKENS = (
    {name: found for found, row in CLASSES.items() for name in row[column].split()} for column in range(4))

# Pieces of the text, in order, each with the tool's name for it.
Pieces = Iterable[tuple[str, str]]


def run(*command: str | Path, folder: Path, environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=folder, env=os.environ | (environment or {}), stdin=subprocess.DEVNULL,
                          capture_output=True, timeout=HANG_SECONDS, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout.decode()[-2000:]}{done.stderr.decode()[-2000:]}")
    return done.stdout.decode()


def spans_of(markup: str) -> Iterator[tuple[str, str]]:
    """The text of some HTML, each piece with the class of the innermost span."""
    open_spans = [""]
    for opened, closed, text in re.findall(r"<span class=['\"]([^'\"]*)['\"]>|(</span>)|([^<]+)", markup):
        if text:
            yield html.unescape(text), open_spans[-1]
        elif closed:
            open_spans.pop()
        else:
            open_spans.append(opened)


class Highlighter(ABC):
    """A tool that is set up in a folder of its own. `names` gives the class for each of the tool's names."""

    names: dict[str, str]

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @abstractmethod
    def highlight(self, file: Path) -> str:
        """The tool's output."""

    @abstractmethod
    def read(self, output: str) -> Pieces: ...

    def class_of(self, name: str) -> str:
        while name and name not in self.names:
            name = name.rpartition(".")[0]
        return self.names.get(name, "plain")

    def classes(self, text: str, line_end: str = "\n") -> list[str]:
        """One class for each character of a text that ends with a line end, when it is saved with `line_end`."""
        file = self.folder / "main.wcl"
        file.write_bytes(text.replace("\n", line_end).encode())
        pieces = [(piece.replace("\r", ""), name) for piece, name in self.read(self.highlight(file))]
        if "".join(piece for piece, _ in pieces) != text:
            raise RuntimeError("the highlighter changed the text")
        return [found for piece, name in pieces for found in [self.class_of(name)] * len(piece)]


class TreeSitter(Highlighter):
    names = TREE_SITTER_NAMES

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        # The command marks only the captures that its theme names.
        captures = re.findall(r"@([\w.]+)", (GRAMMAR / "queries/highlights.scm").read_text(encoding="utf-8"))
        settings = {"parser-directories": [str(EDITORS)], "theme": dict.fromkeys(captures, 1)}
        (folder / "config.json").write_text(json.dumps(settings))

    def command(self, name: str, *arguments: str | Path) -> list[str | Path]:
        return ["tree-sitter", name, "--config-path", self.folder / "config.json", *arguments]

    def highlight(self, file: Path) -> str:
        return run(*self.command("highlight", "--html", "--css-classes", file), folder=GRAMMAR)

    def read(self, output: str) -> Pieces:
        lines = "".join(re.findall(r"<td class=line>(.*?)</td>", output, re.DOTALL))
        return ((text, name.replace(" ", ".")) for text, name in spans_of(lines))


class Bat(Highlighter):
    """Its theme gives each scope a colour whose red part is the scope's number."""

    names = SCOPES
    numbered = ("source", "meta.template.expression", *SCOPES)

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.environment = {"BAT_CONFIG_DIR": str(folder), "BAT_CACHE_PATH": str(folder / "cache"),
                            "COLORTERM": "truecolor"}
        (folder / "syntaxes").mkdir()
        shutil.copy(EDITORS / "sublime/WCL.sublime-syntax", folder / "syntaxes")
        colours = [{"scope": scope, "settings": {"foreground": f"#{number:02X}0000"}}
                   for number, scope in enumerate(self.numbered)]
        (folder / "themes").mkdir()
        (folder / "themes/numbers.tmTheme").write_bytes(
            plistlib.dumps({"settings": [{"settings": {"foreground": "#000000"}}, *colours]}))
        run("bat", "cache", "--build", "--blank", folder=folder, environment=self.environment)

    def highlight(self, file: Path) -> str:
        return run("bat", "--color=always", "--style=plain", "--tabs=0", "--theme=numbers", file, folder=self.folder,
                   environment=self.environment)

    def read(self, output: str) -> Pieces:
        for number, text in re.findall(r"(?:\x1b\[(?:38;2;(\d+);0;)?0m)?([^\x1b]*)", output):
            yield text, self.numbered[int(number or 0)]


class HighlightJs(Highlighter):
    names = CSS_CLASSES
    package = "highlight.js"

    def highlight(self, file: Path) -> str:
        return run("node", EDITORS / "tests/highlight.js", self.package, file, folder=self.folder)

    def read(self, output: str) -> Pieces:
        return ((text, name.removeprefix("hljs-").replace(" ", ".")) for text, name in spans_of(output))


class OldHighlightJs(HighlightJs):
    """The version in mdBook."""

    package = "highlight.js-10"


class Pygmentize(Highlighter):
    names = PYGMENTS_TOKENS

    def highlight(self, file: Path) -> str:
        return run(sys.executable, "-m", "pygments", "-x", "-l", f"{EDITORS}/pygments/wcl_lexer.py:WclLexer",
                   "-O", "stripnl=False,encoding=utf-8", "-f", "raw", file, folder=self.folder)

    def read(self, output: str) -> Pieces:
        for line in output.splitlines():
            token, text = line.split("\t")
            yield ast.literal_eval(text), token.removeprefix("Token.")


class TextMate(Highlighter):
    names = SCOPES

    def highlight(self, file: Path) -> str:
        return run("node", EDITORS / "tests/highlight.js", "vscode-textmate", file, folder=self.folder)

    def read(self, output: str) -> Pieces:
        return json.loads(output)


HIGHLIGHTERS: dict[str, type[Highlighter]] = {
    "tree-sitter": TreeSitter,
    "bat": Bat,
    "highlight.js": HighlightJs,
    "highlight.js-10": OldHighlightJs,
    "pygmentize": Pygmentize,
    "vscode-textmate": TextMate,
}
