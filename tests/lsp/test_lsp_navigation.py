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


def test_references_of_an_attribute_are_those_of_its_field(editor):
    editor.open('schema "s" { port: int }\ns a { po¦rt = 1 }\ns b { port = 2 }\nk { port = 3 }')
    for declaration in [], ["main.wcl:1:port"]:
        found = editor.ask("references", context={"includeDeclaration": bool(declaration)})
        assert list(map(editor.place, found)) == [*declaration, "main.wcl:2:port", "main.wcl:3:port"]


@pytest.mark.parametrize("text, name, renamed, in_shared", [
    ("a = ba¦se\nb = map([1], base => base)", "first", "a = first\nb = map([1], base => base)", ("base", "first")),
    ("app web { po¦rt = 1 }\nb { port = app.db.port }", "at", "app web { at = 1 }\nb { port = app.db.at }",
     ("port:", "at:", "port =", "at =")),
    ("a¦pp web { port = 1 }\nn = query(app)", "job", "job web { port = 1 }\nn = query(job)", ("app", "job")),
    ("a = ref(d¦b).port + app.db.port", "db-1", 'a = ref(db-1).port + app."db-1".port', ("db", "db-1")),
    ("a = ba¦se / 0", "first", "a = first / 0", ("base", "first")),
    ('n = ba¦se\nk { a = "base" }', "b", 'n = b\nk { a = "base" }', ("base", "b")),
    ('a = "to-${ref(d¦b).id}"', "db2", 'a = "to-${ref(db2).id}"', ("db", "db2")),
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


@pytest.mark.parametrize("text", [
    'table t { ¦old: string\n | "a" |\n}\nx = find(t, "old", "a")\ny = t.remove_rows("old", "a")',
    'decorator_schema "¦old" { target = [block] }\n@old\nk a { }\nx = has_decorator(ref(a), "old")',
    'schema "¦old" { }\nx = has_schema("old")',
])
def test_rename_reaches_a_name_that_a_builtin_takes_as_a_string(editor, text):
    editor.open(text)
    [edits] = editor.ask("rename", newName="new")["changes"].values()
    assert editor.edited("main.wcl", edits) == editor.text("main.wcl").replace("old", "new")


@pytest.mark.parametrize("text, name, reason", [
    ("let ¦a = 1\nlet b = 2", "b", "already a name"),
    ("let b = 1\nk { let ¦a = 2\n c = a + b }", "b", "a name here|another `b`"),
    ("let ¦a = 1", "1 + 1", "cannot be a name"),
    ("a = le¦n([])", "size", "built in"),
    ("a = now¦here", "b", "not declared"),
    ('a = "hun¦ter2" @sensitive', "b", "there is no name here"),
    ("let f = x => x.po¦rt", "b", "only evaluation could tell whose member"),
    ("macro @m() { inject { a = po¦rt } }", "b", "only evaluation could tell which block"),
    ('schema "s" { de¦bug: bool @optional }\nmacro @m() { remove [x, debug] }', "z", "another `debug`"),
    ('macro @m() { when self.has("old") { set { x = 1 } } }\nk a { o¦ld = true }', "z", "another `old`"),
    ('symbol_set k { :¦a }\n@tagged("t") schema "s" { t: symbol\n variant "a" { n: int } }', "z", "another `a`"),
    ('macro m(¦n) { s n { }\n t fixed { } }\nm("q")', "fixed", "more than the name in the result of main.wcl, at `t`"),
    ('k a { ¦n = 1 }\nb = has(a, lower("N"))', "z", "more than the name .* at `b`"),
    ("k { ¦n = 1 }\nlet f = x => x.n", "m", "only evaluation"),
    ('let ¦a = 1\nb = eval("a")', "c", "would cause an error: `a` is not defined"),
    ('k ¦ab { }\nb = ref("a" + "b")', "c", r"would cause an error: .*\(main.wcl:3\)"),
    ("let ¦a = 1\nb = = a", "c", "after a syntax error"),
])
def test_a_rename_that_could_change_the_meaning_is_refused(editor, text, name, reason):
    open_with_shared(editor, text)
    with pytest.raises(Refused, match=reason):
        editor.ask("rename", newName=name)


def test_a_rename_does_not_compare_every_value_of_a_vast_result(editor):
    editor.open("let ¦n = 1\na0 = [n]\n" + "".join(f"a{i + 1} = [a{i}, a{i}]\n" for i in range(60)))
    assert editor.ask("rename", newName="m")["changes"]


def test_names_in_a_scope_of_many_files_and_fragments(editor):
    for number in range(20):
        editor.save(f"f/{number}.wcl",
                    f"let own = {number}\npartial k a {{ let near = own\n n{number} = near + base }}")
    text = 'import "f/*.wcl"\nexport let base = 1\npartial k a { sum = n7 + near + own }'
    for name, places in ("n7", ["f/7.wcl:3:n7"]), ("near", []), ("own", []):
        editor.open(text.replace(name, "¦" + name))
        assert [editor.place(one) for one in editor.ask("definition") or []] == places
    editor.open(text.replace("base", "¦base"))
    assert len(editor.ask("references", context={"includeDeclaration": False})) == 20


def test_a_lambda_hides_a_builtin_past_a_nearer_value(editor):
    editor.open("let max = (a, b) => a\nk { let max = map([1], x => x)\n n = m¦ax(1, 2) }")
    assert [editor.place(one) for one in editor.ask("definition")] == ["main.wcl:1:max"]
