"""Semantic tokens, symbols, folding and formatting."""

import pytest
from editor import Editor
from samples import WIDE


@pytest.mark.parametrize("encoding, line_end", [("utf-16", "\r\n"), ("utf-8", "\n")])
def test_semantic_tokens(wcl, folder, encoding, line_end):
    with Editor(wcl, folder, encoding, line_end) as editor:
        types = editor.start()["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"]

        def tokens(numbers):
            line = column = 0
            for down, right, width, kind, _ in zip(*[iter(numbers["data"])] * 5):
                line, column = line + down, right + (0 if down else column)
                span = {"start": {"line": line, "character": column},
                        "end": {"line": line, "character": column + width}}
                yield f"{types[kind]} {editor.covered('main.wcl', span)}"

        editor.open(f'{WIDE}let f = x => x\n@doc("😀\né")\nk a {{ n = len(f(:s)) + 1 }}\nb = (')
        assert list(tokens(editor.ask("semanticTokens/full"))) == [
            f"comment {WIDE.strip()}", "keyword let", "variable f", "parameter x", "operator =>", "parameter x",
            "decorator @doc", 'string "😀', 'string é"', "class k", "namespace a", "property n", "function len",
            "function f", "enumMember :s", "operator +", "number 1", "property b"]
        last_line = {"start": {"line": 4, "character": 0}, "end": {"line": 9, "character": 0}}
        assert list(tokens(editor.ask("semanticTokens/range", range=last_line))) == ["property b"]


def test_symbols(editor):
    def tree(symbols):
        for one in symbols:
            assert editor.covered("main.wcl", one["selectionRange"]) in editor.covered("main.wcl", one["range"])
        return {one["name"]: tree(one.get("children", [])) for one in symbols}

    editor.open(f'{WIDE}let a = 1\nschema "s" {{ f: int }}\nk "é😀" {{\n inner {{ n = 1 }}\n broken = \n last = 1')
    assert tree(editor.ask("documentSymbol")) == {
        "a": {}, "s": {"f": {}}, "k é😀": {"inner": {"n": {}}, "broken": {}, "last": {}}}


def test_a_symbol_shows_a_computed_id_but_no_argument(editor):
    editor.open('k ${h.name}-a 80 { }\nk "x${"y${n}"}" "hunter2" { }\nmacro m(n) { k n + "-b" 1 { } }')
    first, second, macro = editor.ask("documentSymbol")
    assert [one["name"] for one in (first, second, *macro["children"])] == [
        "k ${h.name}-a", 'k "x${"y${n}"}"', 'k n + "-b"']


def test_symbols_are_flat_for_an_editor_that_does_not_nest_them(new_editor):
    new_editor.request("initialize", {"capabilities": {}})
    new_editor.open("k a { n = 1 }")
    assert [(one["name"], one.get("containerName"), new_editor.place(one["location"]))
            for one in new_editor.ask("documentSymbol")] == [
        ("k a", None, "main.wcl:1:k a { n = 1 }"), ("n", "k a", "main.wcl:1:n = 1")]


def test_folding(editor):
    editor.open('import "a"\nimport "b"\n// é\n// 😀\nk {\n  l = [\n    1,\n  ]\n  t = <<T\n{\nT\n}\none { }\n')
    assert [(one["startLine"], one["endLine"], one.get("kind")) for one in editor.ask("foldingRange")] == [
        (0, 1, "imports"), (2, 3, "comment"), (4, 10, None), (5, 6, None), (8, 9, None)]


@pytest.mark.parametrize("before, after", [
    ('a = 1\nk {\nb="é😀"   // c\n}\nz = 1\n', 'a = 1\nk {\n  b = "é😀" // c\n}\nz = 1\n'),
    ('b = 1\na="😀"', 'b = 1\na = "😀"\n'),
    ("\n\na = 1\n\n\n", "a = 1\n"),
    ("\ufeffa=1\n", "\ufeffa = 1\n"),
])
def test_formatting(editor, before, after):
    editor.open(before)
    assert editor.edited("main.wcl", editor.ask("formatting")) == after.replace("\n", editor.line_end)
    editor.open(after)
    assert editor.ask("formatting") == []


def test_a_text_with_a_syntax_error_is_not_formatted(editor):
    editor.open("a=1\nb = = 2\n")
    assert editor.ask("formatting") is None
