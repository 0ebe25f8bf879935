"""Every half-typed text gets an answer, with places that lie in the text."""

import random

import pytest
from editor import Refused
from samples import SHARED, VARIED

SIGNS = [*'"{}()[]|@#:.,=<\n', "${", "=>", "/*", "<<T\n", "😀", " if ", " for ", " let ", " macro ", " schema "]


def check_ranges(editor, answer):
    if isinstance(answer, dict) and "start" in answer:
        assert editor.offset("main.wcl", answer["start"]) <= editor.offset("main.wcl", answer["end"])
    elif isinstance(answer, dict) and answer.get("uri", editor.uri("main.wcl")) == editor.uri("main.wcl"):
        check_ranges(editor, list(answer.values()))
    elif isinstance(answer, list):
        for part in answer:
            check_ranges(editor, part)


def ask_around(editor, chance):
    """Gives whether there was a completion, and whether a hover."""
    items, hover = editor.ask("completion")["items"], editor.ask("hover")
    other = chance.choice(["definition", "references", "prepareRename", "signatureHelp", "documentSymbol",
                           "foldingRange", "semanticTokens/full", "formatting"])
    check_ranges(editor, [items[:1], hover, editor.ask(other)])
    try:
        editor.ask("rename", newName="fresh")
    except Refused as refusal:
        assert refusal.code == -32803
    return bool(items), bool(hover)


@pytest.mark.parametrize("seed, text", enumerate([SHARED, VARIED]), ids=["declarations", "expressions"])
@pytest.mark.parametrize("in_order", [True, False])
def test_typing(editor, seed, text, in_order):
    chance = random.Random(seed)
    editor.save("shared.wcl", SHARED)
    editor.open("")
    lines = text.splitlines(keepends=True)
    order = range(len(lines)) if in_order else chance.sample(range(len(lines)), len(lines))
    answers = []
    for count, number in enumerate(order):
        above = "".join(lines[other] for other in order[:count] if other < number)
        editor.cursor = len(above.replace("\n", editor.line_end))
        for letter in lines[number]:
            editor.change([editor.splice(editor.cursor, editor.cursor, letter)])
            answers.append(ask_around(editor, chance))
    assert editor.problems() == []
    assert all(sum(column) > len(text) / 10 for column in zip(*answers))


@pytest.mark.parametrize("seed", range(2))
def test_mistyping(editor, seed):
    chance = random.Random(seed)
    editor.save("shared.wcl", SHARED)
    for _ in range(60):
        editor.open(chance.choice([VARIED, SHARED]))
        for _ in range(5):
            text = editor.text("main.wcl")
            stops = [at for at in range(len(text) + 1) if text[at - 1:at + 1] != "\r\n"]
            first = chance.randrange(len(stops))
            last = min(first + chance.choice([0, 1, 8]), len(stops) - 1)
            editor.change([editor.splice(stops[first], stops[last], chance.choice(SIGNS))])
            ask_around(editor, chance)
        check_ranges(editor, editor.diagnostics())


@pytest.mark.parametrize("text", [
    "k {" * 3000 + "¦", "a = " + "[" * 3000 + "¦", "a = b" + ".c" * 20_000 + "¦", "a = " + "x => " * 3000 + "¦",
    "let a = b\nlet b = a\nc = a.¦", "macro m() { m() }\nk { m()\n ¦ }", "a = " + "f(1)." * 5000 + "¦",
], ids=lambda text: text[:12])
def test_depth_and_circles(editor, text):
    editor.open(text)
    for method in "completion", "hover", "definition", "documentSymbol", "foldingRange", "semanticTokens/full":
        editor.ask(method)
    assert editor.diagnostics() != []
