"""Diagnostics and their quick fixes."""

import json
import subprocess

import pytest
from samples import ENDLESS, SHARED, VARIED, WIDE, open_with_shared


def configure(editor, **settings):
    editor.notify("workspace/didChangeConfiguration", {"settings": {"wcl": settings}})


def test_they_come_and_go_with_edits(editor):
    editor.open(f"a = 1\n{WIDE}b = a + missing\n")
    assert editor.problems() == ["E040:2:missing"]
    editor.replace("missing", "1")
    assert editor.problems() == []
    assert editor.published[editor.uri("main.wcl")]["version"] == 2
    editor.replace("a = 1", "let unused = 1\na = 1")
    [unused] = editor.diagnostics()
    assert (unused["code"], unused["severity"], unused["tags"]) == ("W002", 2, [1])


@pytest.mark.parametrize("text", [
    "a = = 1\nb = [1 2]", 'app web { port = "😀" }\napp other { }', "a = 1 / 0\nb = b", 'import "absent.wcl"',
    'b { probe(1, 2, 3) }\nassert base < 1 : "é"'])
def test_they_are_those_of_validate(wcl, editor, text):
    open_with_shared(editor, "¦" + text)
    (editor.folder / "main.wcl").write_bytes(editor.text("main.wcl").encode())
    done = subprocess.run([wcl, "validate", "--diagnostics", "json", "main.wcl"], cwd=editor.folder,
                          capture_output=True)
    expected = [(one["code"], one["line"], one["column"], one["message"])
                for one in map(json.loads, done.stderr.splitlines())]

    def seen(one):
        start = one["range"]["start"]
        column = editor.offset("main.wcl", start) - editor.offset("main.wcl", start | {"character": 0})
        return one["code"], start["line"] + 1, column + 1, one["message"].split("\n")[0]

    assert expected and list(map(seen, editor.diagnostics())) == expected


def test_a_sound_document_has_none(editor):
    editor.save("shared.wcl", SHARED)
    editor.open(VARIED)
    assert editor.problems() == editor.problems("shared.wcl") == []


def test_an_imported_file_and_its_unsaved_buffer(editor):
    editor.save("part.wcl", f"{WIDE}export let n = oops")
    editor.open('import "part.wcl"\na = n')
    assert (editor.problems(), editor.problems("part.wcl")) == ([], ["E040:1:oops"])
    editor.open("export let other = 1", "part.wcl")
    assert (editor.problems("main.wcl"), editor.problems("part.wcl")) == (["E040:2:n"], [])
    editor.close("part.wcl")
    assert (editor.problems("main.wcl"), editor.problems("part.wcl")) == ([], ["E040:1:oops"])


def test_a_buffer_that_was_never_saved_matches_a_glob(editor):
    editor.open('import "new/*.wcl"\na = n')
    assert editor.problems() != []
    editor.open("export let n = 1", "new/one.wcl")
    assert editor.problems("main.wcl") == []


def test_a_buffer_that_is_no_file(editor):
    editor.open("a = oops", "untitled:Untitled-1")
    assert editor.problems() == ["E040:1:oops"]


def test_a_change_on_the_disk(editor):
    editor.save("rows.csv", "a,b\n1,2\n")
    editor.open('t = import_table("rows.csv")\nx = t[0].b')
    assert editor.problems() == []
    editor.save("rows.csv", "a,c\n1,2\n")
    editor.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": editor.uri("rows.csv"), "type": 2}]})
    assert [one["code"] for one in editor.diagnostics()] == ["E054"]


def test_closing_clears_them(editor):
    editor.save("main.wcl", "")
    editor.open("a = oops")
    assert editor.problems() != []
    editor.close("main.wcl")
    assert editor.problems() == []


def test_a_fragment_is_checked_as_part_of_its_entries(editor):
    editor.save("good.wcl", 'import "parts/*.wcl"\nexport let n = 1')
    editor.open("a = n + 1", "parts/one.wcl")
    assert editor.problems() == []
    editor.save("bad.wcl", 'import "parts/one.wcl"')
    editor.notify("workspace/didChangeWatchedFiles", {"changes": []})
    assert editor.problems() == ["E040:1:n"]
    configure(editor, entryFiles=["good.wcl"])
    assert editor.problems() == []


def test_settings(editor):
    editor.save("libs/lib.wcl", "export let n = 1")
    editor.save("rules.wcl", 'schema "k" { a: string }')
    editor.open("import <lib.wcl>\nk { a = n + given }")
    assert editor.problems() != []
    configure(editor, libPaths=["libs"], variables={"given": 2})
    assert editor.problems() == []
    configure(editor, libPaths=["libs"], variables={"given": 2}, schemaFiles=["rules.wcl"])
    assert [one["code"] for one in editor.diagnostics()] == ["E071"]
    configure(editor, libPaths=7)
    assert [one["code"] for one in editor.diagnostics()] == ["E071"]
    assert "libPaths" in editor.notices.pop()["params"]["message"]


@pytest.mark.parametrize("settings, warning", [
    ({"entryFile": ["main.wcl"]}, "did you mean `entryFiles`?"),
    ({"entryFiles": ["nope.wcl"]}, "nope.wcl`, which is no file"),
])
def test_a_mistake_in_the_settings_is_told_once(editor, settings, warning):
    editor.open("a = 1")
    for _ in range(2):
        configure(editor, path="wcl", **settings)
    assert editor.problems() == []
    assert warning in editor.notices.pop()["params"]["message"] and editor.notices == []


def test_a_note_with_a_place_is_a_link(editor):
    editor.open("k a { }\nk a { }")
    [twice] = editor.diagnostics()
    assert [editor.place(one["location"]) for one in twice["relatedInformation"]] == ["main.wcl:1:"]


@pytest.mark.parametrize("text, settings, code", [
    ("for x in range(0, 2000) { for y in range(0, 2000) { } }", {}, "E028"),
    (ENDLESS, {"timeout": 0.05}, "E057"),
    ("a = range(0, 1000000)", {"maxMemory": 1 << 20}, "E057"),
])
def test_limits(editor, text, settings, code):
    configure(editor, **settings)
    editor.open(text)
    [refusal] = editor.diagnostics()
    assert refusal["code"] == code and "the settings" in refusal["message"]


def test_an_edit_cancels_the_evaluation(editor):
    configure(editor, timeout=10_000)
    editor.open(ENDLESS)
    assert len(editor.ask("documentSymbol")) == 2
    editor.change([{"text": "a = oops"}])
    assert [one["code"] for one in editor.diagnostics()] == ["E040"]


@pytest.mark.parametrize("typed, meant", [
    ("a = ¦bsae + 1", "a = base + 1"),
    ('a = ¦uper("é")', 'a = upper("é")'),
    ("app web { port = 1, ¦hots = \"h\" }", 'app web { port = 1, host = "h" }'),
    ("a = app.db.¦prot", "a = app.db.port"),
    ("@¦sensitve a = 1", "@sensitive a = 1"),
    ('b { ¦prbe("/") }', 'b { probe("/") }'),
    ('k first { }, a = ref("¦frist")', 'k first { }, a = ref("first")'),
    ('schema "s" { f: list(¦strnig) }', 'schema "s" { f: list(string) }'),
    ('@doc(¦txet = "é") a = 1', '@doc(text = "é") a = 1'),
    ('a = type_fields("¦appp")', 'a = type_fields("app")'),
    ("a = ¦base-1", "a = base - 1"),
])
def test_quick_fix(editor, typed, meant):
    open_with_shared(editor, typed)
    [problem] = [one for one in editor.diagnostics() if "did you mean" in one["message"] or one["code"] == "E042"]
    fix = editor.ask("codeAction", range=problem["range"], context={"diagnostics": [problem]})[0]
    assert fix["diagnostics"] == [problem]
    assert editor.edited("main.wcl", fix["edit"]["changes"][editor.uri("main.wcl")]).splitlines()[1] == WIDE + meant
