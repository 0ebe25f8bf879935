"""Completion and signature help."""

import pytest
from samples import WIDE, open_with_shared


def labels(editor):
    return [item["label"] for item in editor.ask("completion")["items"]]


@pytest.mark.parametrize("text, offered, withheld", [
    ("let near = 1\nb { let inner = 2 }\na = ¦", "near base upper lookup app", "inner a probe"),
    ("for x, i in [1] { b { a = map([1], y => ¦) } }", "x i y", ""),
    ('let near = 1\na = "é ${ne¦}"', "near", ""),
    ("app web {\n port = 1\n ¦\n}", "host tier token probe let", "port import upper"),
    ("app web {\n ho¦", "host port", "upper"),
    ("job a { }\n¦", "app job probe schema import", "port"),
    ("app web {\n port = max(1, ¦\n host = 2\n}", "base host", ""),
    ('decorator_schema "owner" { }\n@¦\nb { }', "owner sensitive doc", "base"),
    ('schema "s" { f: ¦ }', "int list ref", "base"),
    ('b { probe("/", ¦) }', "every base", ""),
    ('a = import_table("x.csv", ¦)', "separator headers decimal", "path"),
    ("a = ref(¦)", "db", ""),
    ("a = [1].¦", "map len", "base"),
])
def test_offers(editor, text, offered, withheld):
    open_with_shared(editor, text)
    assert set(labels(editor)) & {*offered.split(), *withheld.split()} == set(offered.split())


@pytest.mark.parametrize("text, offered", [
    ("a = app.¦", "db"),
    ("a = app.db.¦\nb = 1", "port host tier token id"),
    ("for one in query(app) { b { a = one.¦ } }", "port host tier token id"),
    ("a = query(app | .¦)", "port host tier token id"),
    ("let m = { k = { x = 1, y = 2 } }\na = m.k.¦", "x y"),
    ("table t {\n n: int\n | 1 |\n}\na = map(t, row => row.¦)", "n"),
    ("symbol_set other { :x }\napp web { tier = :¦ }", "gold silver"),
    ("a = 1 // ba¦", ""),
    ('a = "ba¦"', ""),
    ("a = 1¦", ""),
    ("a = 1.¦", ""),
    ("macro @m() { inject { a = self.¦ } }", "id kind name attr has args decorators"),
])
def test_offers_only(editor, text, offered):
    open_with_shared(editor, text)
    assert labels(editor) == offered.split()


@pytest.mark.parametrize("text, label, result", [
    ("app web { po¦ }", "port", "app web { port =  }"),
    ("app web { tier = ¦ }", "gold", "app web { tier = :gold }"),
    ("k a-b { }\nx = k.¦", "a-b", 'x = k."a-b"'),
    ("@se¦\nk { }", "sensitive", "@sensitive"),
])
def test_edit(editor, text, label, result):
    open_with_shared(editor, text)
    [item] = [item for item in editor.ask("completion")["items"] if item["label"] == label]
    assert WIDE + result in editor.edited("main.wcl", [item["textEdit"]]).splitlines()


def test_a_required_field_comes_first_with_its_type_and_doc(editor):
    open_with_shared(editor, "app web { ¦ }")
    first = min(editor.ask("completion")["items"], key=lambda item: item["sortText"])
    assert (first["detail"], first["documentation"]["value"]) == ("port: int", "What it listens on.")


def test_a_long_list_is_cut_to_what_is_typed(editor):
    editor.open("".join(f"let name{n} = 1\n" for n in range(2000)) + "a = name199¦")
    assert editor.ask("completion")["isIncomplete"]
    assert labels(editor)[:11] == ["name199", *(f"name199{n}" for n in range(10))]


@pytest.mark.parametrize("text, offered", [
    ('import "¦', ["parts/"]),
    ('import? "./parts/¦"', ["é.wcl"]),
    ('a = import_table("parts/r¦', ["rows.csv", "é.wcl"]),
    ("import <¦", ["é.wcl"]),
])
def test_paths(editor, text, offered):
    for name in "parts/é.wcl", "parts/rows.csv", ".hidden.wcl":
        editor.save(name, "")
    editor.notify("workspace/didChangeConfiguration", {"settings": {"wcl": {"libPaths": ["parts"]}}})
    editor.open(text)
    assert labels(editor) == offered


@pytest.mark.parametrize("text, start, active", [
    ("a = substr(¦", "substr(", 0),
    ('a = substr("a,b", [1, 2][0], ¦)', "substr(", 2),
    ('a = substr(upper(¦"a"), 1)', "upper(", 0),
    ('a = "a".substr(¦)', "substr(", 1),
    ('b { probe("/", ¦) }', "probe(path, every = 5)", 1),
    ("b { probe(every = ¦) }", "probe(path, every = 5)", 1),
    ('a = lookup("k", ¦\nb = 1', "lookup(key: string, fallback: string) -> string", 1),
    ("let add = (x, y) => x + y\na = add(1, ¦)", "add(x, y)", 1),
    ("@default(¦)\na = 1", "@default(", 0),
])
def test_signature_help(editor, text, start, active):
    open_with_shared(editor, text)
    found = editor.ask("signatureHelp")
    [signature] = found["signatures"]
    assert signature["label"].startswith(start)
    assert found["activeParameter"] == active < len(signature["parameters"])


def test_no_signature_after_the_call(editor):
    editor.open('a = upper("a") ¦')
    assert editor.ask("signatureHelp") is None
