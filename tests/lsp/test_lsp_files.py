"""Links, globs, encodings and the watching of files."""

import json
import subprocess

import pytest
from editor import DRIVE, Refused


def symbols(editor, name):
    editor.current, editor.cursor = name, 0
    return [one["name"] for one in editor.ask("documentSymbol")]


@pytest.fixture
def twice(editor):
    """One file is open as a.wcl and as b.wcl."""
    editor.save("a.wcl", "x = 1\n")
    (editor.folder / "b.wcl").symlink_to("a.wcl")
    editor.open("x = 1\n", "a.wcl")
    editor.open("x = 1\n", "b.wcl")
    return editor


def test_each_buffer_of_a_file_keeps_its_own_edits(twice):
    twice.replace("x", "in_b = oops\nx")
    twice.current = "a.wcl"
    twice.replace("x", "in_a")
    assert (symbols(twice, "b.wcl"), symbols(twice, "a.wcl")) == (["in_b", "x"], ["in_a"])
    assert (twice.problems("b.wcl"), twice.problems("a.wcl")) == (["E040:1:oops"], [])


@pytest.mark.parametrize("closed, kept", [("a.wcl", "b.wcl"), ("b.wcl", "a.wcl")])
def test_closing_one_buffer_leaves_the_other(twice, closed, kept):
    twice.current = closed
    twice.replace("1", "oops")
    assert twice.problems(closed) == ["E040:1:oops"]
    twice.close(closed)
    twice.current = kept
    twice.replace("x", "typed = 42\nx")
    assert (symbols(twice, kept), twice.problems(kept)) == (["typed", "x"], [])
    assert twice.published[twice.uri(closed)]["diagnostics"] == []


def test_a_rename_does_not_choose_between_two_texts(twice):
    assert list(twice.ask("rename", newName="y")["changes"]) == [twice.uri("b.wcl")]
    twice.replace("1", "2")
    twice.cursor = 0
    with pytest.raises(Refused, match="two names"):
        twice.ask("rename", newName="y")


@pytest.mark.parametrize("pattern", [
    "p/**", "p/**/*.wcl", "**/a.wcl", "p/*/?.wcl", "p/[!x]/a.wcl", "p/q/../*.wcl", "p/[b].wcl", "p/*", "p/.*/*",
    "p/?.wcl", "p/\\u00e9.wcl"])
def test_an_import_names_the_files_that_the_compiler_reads(wcl, editor, pattern):
    names = ["p/a.wcl", "p/q/a.wcl", "p/q/r/b.wcl", "p/[b].wcl", "p/b.wcl", "p/.hidden/a.wcl", "p/é.wcl"]
    for number, name in enumerate(names):
        editor.save(name, f'a{number} = "{name}"')
    editor.save("main.wcl", f'import "{pattern}"')
    read = json.loads(subprocess.check_output([wcl, "eval", "main.wcl"], cwd=editor.folder))
    editor.open(f'import "¦{pattern}"')
    assert [editor.name(one["uri"]) for one in editor.ask("definition")] == list(read.values())


def test_a_diagnostic_in_a_table_of_another_encoding(editor):
    (editor.folder / "t.csv").write_bytes("name,n\r\nZoë,1\r\nRené,2\r\nÅsa €,x\r\n".encode("cp1252"))
    editor.open('schema "s" { name: string, n: int }\ntable t : s = import_table("t.csv", encoding = "windows-1252")')
    editor.diagnostics()
    [problem] = editor.diagnostics("t.csv")
    assert (problem["code"], problem["range"]["start"]["line"]) == ("E071", 3)


def watched(editor):
    """The patterns that are registered once the evaluation has ended."""
    editor.diagnostics()
    registered = {}
    for asked in editor.notices:
        for one in asked["params"].get("registrations", []):
            registered[one["id"]] = [watcher["globPattern"] for watcher in one["registerOptions"]["watchers"]]
        for one in asked["params"].get("unregisterations", []):
            del registered[one["id"]]
    assert len({asked["id"] for asked in editor.notices}) == len(editor.notices)
    return [pattern for patterns in registered.values() for pattern in patterns]


def start_watching(editor, **watching):
    (editor.folder / "home").mkdir()
    editor.request("initialize", {
        "rootUri": editor.uri("home"), "initializationOptions": {"libPaths": ["../libs"], "noDefaultLibPaths": True},
        "capabilities": {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True} | watching}}})
    editor.notify("initialized", {})


def test_all_that_a_run_read_or_missed_is_watched(new_editor):
    start_watching(new_editor)
    for name in "libs/lib.wcl", "home/key{1}.pem", "home/parts/a.conf":
        new_editor.save(name, "")
    new_editor.open('import <lib.wcl>\nimport "parts/*"\na = import_raw("key{1}.pem")\nb = import_raw("new/Makefile")',
                    "home/main.wcl")
    start = f"{DRIVE.upper()}:" if DRIVE else ""
    assert {pattern.removeprefix(f"{start}{new_editor.folder}/") for pattern in watched(new_editor)} == {
        "**/*.wcl", "libs/lib.wcl", "home/parts/*", "home/key?1?.pem", "home/new/Makefile"}
    new_editor.change([{"text": "a = 1"}])
    assert watched(new_editor) == ["**/*.wcl"]


def test_many_files_are_watched_by_their_workspace_folder(new_editor):
    start_watching(new_editor, relativePatternSupport=True)
    for number in range(300):
        new_editor.save(f"home/d/{number}.pem", "")
    new_editor.open('a = map(range(0, 300), i => import_raw("d/${i}.pem"))', "home/main.wcl")
    assert watched(new_editor) == ["**/*.wcl", {"baseUri": new_editor.uri("home"), "pattern": "**/*"}]
