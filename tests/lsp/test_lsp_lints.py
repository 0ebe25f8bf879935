"""Lints in the editor, and the builtins that came after release 1.0."""

import pytest


def fixed(editor):
    """The text after each quick fix of the only diagnostic, by its title."""
    [problem] = editor.diagnostics()
    fixes = editor.ask("codeAction", range=problem["range"], context={"diagnostics": [problem]})
    return {fix["title"]: editor.edited("main.wcl", fix["edit"]["changes"][editor.uri("main.wcl")]) for fix in fixes}


def test_a_mistyped_member_of_a_query_is_corrected(editor):
    editor.open("k a { public = true }\nn = query(k | .pubilc)")
    assert fixed(editor)["Change to `public`"] == editor.text("main.wcl").replace("pubilc", "public")


@pytest.mark.parametrize("text, lint", [
    ('k {\n  a = "${null}"\n}', "null_in_text"),
    ('k { a = map([1], x => { let t = "${null}", t }) }', "null_in_text"),
    ('k { n = 1 }\na = query(k | .n == 1 && #b == "b")', "identifier_compared"),
    ("macro @m() { remove [x] }\n@m()\nk { }", "idle_directive"),
    ("partial k { c { n = 1 } }\npartial k { c { n = 2 } }", "doubled_child"),
    ("a = <<-T\nb\n  T", "heredoc_indent"),
])
def test_a_lint_can_be_allowed(editor, text, lint):
    editor.open(text)
    allowed = fixed(editor)[f"Add `@allow({lint})`"]
    assert "\n" not in allowed.replace(editor.line_end, "")
    editor.change([{"text": allowed}])
    assert editor.diagnostics() == []


def test_the_settings_deny_and_allow(editor):
    editor.open('let unused = 1\na = "${null}"')
    editor.notify("workspace/didChangeConfiguration", {"settings": {"deny": ["all", "W9"], "allow": ["W002"]}})
    assert [(one["code"], one["severity"]) for one in editor.diagnostics()] == [("W104", 1)]
    assert "`W9` names no warning" in editor.notices.pop()["params"]["message"]


@pytest.mark.parametrize("text, label", [
    ('a = import_yaml("¦', "data.yaml"), ('a = import_json("¦")', "data.yaml"), ('a = import_env("¦', ".env"),
    ('a = import_yaml("data.yaml", ¦)', "version"), ("a = deep_¦", "deep_merge"), ('schema "s" { a: ¦ }', "u16"),
    ("@allow(¦) a = 1", "null_in_text"), ('schema "s" { }\na = conform({}, "¦")', "s"),
])
def test_completion_knows_the_newer_names(editor, text, label):
    for name in "data.yaml", ".env":
        editor.save(name, "")
    editor.open(text)
    assert label in [one["label"] for one in editor.ask("completion")["items"]]


@pytest.mark.parametrize("text, places", [
    ('a = import_toml("da¦ta.toml")', ["data.toml:1:"]),
    ('schema "s" { }\na = conform({}, "¦s")', ["main.wcl:1:s"]),
    ('let m = { k = 1 }\na = get(m, "¦k")', ["main.wcl:1:k"]),
    ('let pick = upper\na = pi¦ck("a")', ["main.wcl:1:pick"]),
    ('let env = "prod"\na = e¦nv("HOME")', []),
])
def test_definition_knows_the_newer_builtins(editor, text, places):
    editor.save("data.toml", "")
    editor.open(text)
    assert [editor.place(one) for one in editor.ask("definition") or []] == places


@pytest.mark.parametrize("text, is_builtin", [('a = e¦nv == "prod"', False), ("a = map([{}], ent¦ries)", True)])
def test_the_bare_name_of_a_newer_builtin(editor, text, is_builtin):
    editor.open(text)
    assert (editor.ask("hover") is not None) == is_builtin
