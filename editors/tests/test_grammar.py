"""The tree-sitter grammar finds what the engine's parser finds, in whole files and in half-typed ones."""

import itertools
import re
import subprocess

import pytest
from engine import HANG_SECONDS, Span, parse
from highlighters import EDITORS, GRAMMAR

NODE = re.compile(r"\((MISSING|\w+)[^\[\n]*(?:\"\[\")? \[(\d+), (\d+)\] - \[(\d+), (\d+)\]")
# The nodes that are compared, each with the engine's name for it.
CONSTRUCTS = {
    "attribute": "Attribute", "block": "Block", "table": "Table", "row": "Row", "import": "Import", "export": "Export",
    "for": "For", "macro": "Macro", "schema": "Schema", "variant": "Schema", "symbol_set": "SymbolSet",
    "declare": "Declare", "validation": "Validation", "lambda": "Lambda", "decorator": "Decorator",
    "ERROR": "ERROR", "MISSING": "MISSING",
}


def trees(tree_sitter, folder, texts):
    """For each text, the nodes of its tree that are in `CONSTRUCTS`."""
    for number, text in enumerate(texts):
        (folder / f"{number}.wcl").write_bytes(text.encode())
    (folder / "paths").write_text("".join(f"{folder}/{number}.wcl\n" for number in range(len(texts))))
    # It exits with 1 if a text has an error, and then adds a line that names the file.
    done = subprocess.run(tree_sitter.command("parse", "--paths", folder / "paths"), cwd=GRAMMAR, text=True,
                          capture_output=True, timeout=HANG_SECONDS, check=False)
    listings = re.split(r"^(?=\()", done.stdout, flags=re.MULTILINE)[1:]
    assert len(listings) == len(texts), done.stderr
    for text, listing in zip(texts, listings, strict=True):
        lines = text.split("\n")
        starts = [0, *itertools.accumulate(len(line) + 1 for line in lines)]

        def offset(row, column, lines=lines, starts=starts):
            return starts[int(row)] + len(lines[int(row)].encode()[:int(column)].decode())

        yield {Span(offset(*place[:2]), offset(*place[2:]), CONSTRUCTS[node])
               for node, *place in NODE.findall(listing) if node in CONSTRUCTS}


def expected_nodes(document):
    keywords = [token.begin for token in document.tokens
                if token.name == "keyword" and document.text[token.begin:token.end] == "validation"]
    for span in document.constructs:
        # `validate { }` is written as a block, and only what it holds makes it a validation.
        if span.name == "Validation" and not any(span.begin <= keyword < span.end for keyword in keywords):
            yield Span(span.begin, span.end, "Block")
        elif span.name in CONSTRUCTS.values():
            yield span


def differences(text, wanted, found):
    return [f"{'lacks' if span in wanted else 'has'} {span.name} {text[span.begin:span.end][:200]!r}"
            for span in sorted(wanted ^ found)]


def test_each_text_has_the_engines_structure(corpus, tree_sitter, tmp_path):
    found = trees(tree_sitter, tmp_path, [document.text for document in corpus])
    problems = [f"{document.name}: {difference}" for document, nodes in zip(corpus, found, strict=True)
                for difference in differences(document.text, set(expected_nodes(document)), nodes)]
    assert not problems, "\n".join(problems)


@pytest.mark.parametrize("start, line_end", [("", "\r\n"), ("", "\r"), ("\ufeff", "\n")])
def test_other_ways_to_save_a_file(start, line_end, wcl, tree_sitter, tmp_path):
    text = (EDITORS / "tests/sample.wcl").read_text(encoding="utf-8")
    saved = start + text.replace("\n", line_end)
    [nodes] = trees(tree_sitter, tmp_path, [saved])
    wanted = expected_nodes(parse(wcl, tmp_path, "sample", text))
    assert [(span.name, saved[span.begin:span.end].replace(line_end, "\n")) for span in sorted(nodes)] == [
        (span.name, text[span.begin:span.end]) for span in sorted(wanted)]


HALF_TYPED = [
    "po", "port =", "port = 1 +", "port = base.", "port = f(", "port = f(1,", "port = [1, 2", "port = (1 + 2",
    "port = c ? 1", "port = c ? 1 :", "port = x =>", "port = if c", "port = if c { 1 }", "port = if c { 1 } else",
    "port = query(", "port = query(service |", "port = query service where", 'port = "${}"', 'port = "${a.}"',
    "port = #", "port = :", "port = <<", "port = 1 @", "max-retries = 5", "let", "let x", "let x =", "@", "@doc(",
    "probe web", "probe web-", "for", "for x in", "for x in xs", "if", "if c", "assert c", "assert c :", "import",
    "table t", "table t { a: }", "table t { | 1 | 2 }", "schema", 'schema "s" { a: list( }', "macro m(",
    ")", "]", "= 1",
]


def test_a_half_typed_line_spoils_at_most_the_next(tree_sitter, tmp_path):
    texts = [f"before = 0\nservice api {{\n  first = 1\n  {line}\n  next = 2\n  last = 3\n}}\nafter {{ inner = 4 }}\n"
             for line in HALF_TYPED]
    problems = []
    for line, text, nodes in zip(HALF_TYPED, texts, trees(tree_sitter, tmp_path, texts), strict=True):
        kept = {text[span.begin:span.end] for span in nodes if span.name in ("Attribute", "Block")}
        wanted = {"before = 0", "first = 1", "last = 3", "inner = 4", "after { inner = 4 }",
                  text[text.index("service"):text.index("\nafter")]}
        # A half-typed decorator rightly becomes the start of the item after it.
        problems += [f"{line!r} loses {lost!r}" for lost in sorted(wanted)
                     if not any(found.endswith(lost) for found in kept)]
    assert not problems, "\n".join(problems)
