"""Definition, references and rename."""

import pytest
from editor import Refused
from samples import SHARED, WIDE, open_with_shared


@pytest.mark.parametrize("text, places", [
    ("a = ba¦se", ["shared.wcl:2:base"]),
    ("let base = 1\na = base¦", ["main.wcl:2:base"]),
    ("n = 1\nb { n = ¦n }", ["main.wcl:2:n"]),
    ("let x = 1\nf = map([1],\n x => ¦x)", ["main.wcl:4:x"]),
    ("for x in [1] {\n b { x = 2\n y = ¦x } }", ["main.wcl:2:x"]),
    ('a = "é${¦base}"', ["shared.wcl:2:base"]),
    ("a¦pp web { port = 1 }", ["shared.wcl:5:app"]),
    ("app web { po¦rt = 1 }", ["shared.wcl:7:port"]),
    ('b { pro¦be("/") }', ["shared.wcl:13:probe"]),
    ('b { probe("/", ev¦ery = 1) }', ["shared.wcl:13:every"]),
    ('a = look¦up("a", "b")', ["shared.wcl:16:lookup"]),
    ("a = app.d¦b.port", ["shared.wcl:17:db"]),
    ("a = app.db.po¦rt", ["shared.wcl:17:port"]),
    ("a = app.db.ho¦st", ["shared.wcl:8:host"]),
    ("a = ref(d¦b)", ["shared.wcl:17:db"]),
    ('a = ref("d¦b")', ["shared.wcl:17:db"]),
    ("a = :go¦ld", ["shared.wcl:3:gold"]),
    ("a = query(app | .po¦rt > 1)", ["shared.wcl:7:port"]),
    ("let m = { k = 1 }\na = m.¦k", ["main.wcl:2:k"]),
    ("partial b x { k = 1 }\npartial b x { a = ¦k }", ["main.wcl:2:k"]),
    ('import "sha¦red.wcl"', ["shared.wcl:1:"]),
    ('a = import_raw("sha¦red.wcl")', ["shared.wcl:1:"]),
    ("b {\n c = \n d = (¦base +", ["shared.wcl:2:base"]),
    ("a = unkn¦own", []),
])
def test_definition(editor, text, places):
    open_with_shared(editor, text)
    assert [editor.place(one) for one in editor.ask("definition") or []] == places


def test_references_reach_the_files_that_import(editor):
    editor.save("one.wcl", f'import "shared.wcl"\n{WIDE}a = base\nb {{ let base = 1\n c = base }}')
    editor.save("two.wcl", 'import "sh*.wcl"\n// base\nd = "base ${base}"')
    editor.save("apart.wcl", "let base = 1\na = base")
    editor.open(SHARED.replace("base", "ba¦se"), "shared.wcl")
    for declaration in [], ["shared.wcl:2:base"]:
        found = editor.ask("references", context={"includeDeclaration": bool(declaration)})
        assert sorted(map(editor.place, found)) == ["one.wcl:2:base", *declaration, "two.wcl:3:base"]


@pytest.mark.parametrize("text, name, renamed, in_shared", [
    ("a = ba¦se\nb = map([1], base => base)", "first", "a = first\nb = map([1], base => base)", ("base", "first")),
    ("app web { po¦rt = 1 }\nb { port = app.db.port }", "at", "app web { at = 1 }\nb { port = app.db.at }",
     ("port:", "at:", "port =", "at =")),
    ("a¦pp web { port = 1 }\nn = query(app)", "job", "job web { port = 1 }\nn = query(job)", ("app", "job")),
    ("a = ref(d¦b).port + app.db.port", "db-1", 'a = ref(db-1).port + app."db-1".port', ("db", "db-1")),
    ("a = ba¦se / 0", "first", "a = first / 0", ("base", "first")),
    ('b { pro¦be("/") }', "watch", 'b { watch("/") }', ("probe", "watch")),
])
def test_rename(editor, text, name, renamed, in_shared):
    open_with_shared(editor, text)
    prepared = editor.ask("prepareRename")
    assert editor.covered("main.wcl", prepared["range"]) == prepared["placeholder"]
    changes = editor.ask("rename", newName=name)["changes"]
    after = {editor.name(uri): editor.edited(editor.name(uri), edits).replace("\r", "")
             for uri, edits in changes.items()}
    shared = SHARED
    for old, new in zip(in_shared[::2], in_shared[1::2]):
        shared = shared.replace(old, new)
    assert after == {"main.wcl": f'import "shared.wcl"\n{WIDE}{renamed}', "shared.wcl": shared}


@pytest.mark.parametrize("text, name, reason", [
    ("let ¦a = 1\nlet b = 2", "b", "already a name"),
    ("let b = 1\nk { let ¦a = 2\n c = a + b }", "b", "a name here|another `b`"),
    ("let ¦a = 1", "1 + 1", "cannot be a name"),
    ("a = le¦n([])", "size", "not declared"),
    ("k { ¦n = 1 }\nlet f = x => x.n", "m", "only evaluation"),
    ('let ¦a = 1\nb = eval("a")', "c", "would cause an error: `a` is not defined"),
    ('k ¦ab { }\nb = ref("a" + "b")', "c", r"would cause an error: .*\(main.wcl:3\)"),
    ("let ¦a = 1\nb = = a", "c", "after a syntax error"),
])
def test_a_rename_that_could_change_the_meaning_is_refused(editor, text, name, reason):
    open_with_shared(editor, text)
    with pytest.raises(Refused, match=reason):
        editor.ask("rename", newName=name)
