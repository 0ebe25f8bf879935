import pytest
from samples import open_with_shared


@pytest.mark.parametrize("text, code, prose", [
    ("a = ba¦se", "export let base: int = 8000", "Where the ports start."),
    ('@doc("Says \\"é\\".")\n¦a = "é${base}"', 'a: string = "é8000"', 'Says "é".'),
    ("app web { po¦rt = base + 1 }", "port: int = 8001", "What it listens on."),
    ("a = app.db.po¦rt", "port: int = 5432", "What it listens on."),
    ("a = ref(d¦b)", "app db {\n  port = 5432\n}", ""),
    ("for n in [4, 5] { k { ¦a = n * 2 } }", "a: int = 8", ""),
    ('b { pro¦be("/") }', "macro probe(path, every = 5)", "Adds a check."),
    ("a = app.db.ho¦st", 'host: string @default("localhost")', ""),
    ("¦a = base + 1\nb = 1 / 0", "a: int = 8001", ""),
    ("¦a = base + 1\nb = nothing", "a: int = 8001", ""),
    ("for ¦n in [1] { }", "n", "A variable of a loop."),
    ("macro m(keep = 7) { a = ke¦ep }", "keep", "A parameter of `macro m(keep = 7)`."),
    ("¦a = 1 / 0", "a", ""),
    ("let n = base + 2\nk {\n a = ¦n\n b = (1 +", "let n: int = 8002", ""),
    ("let n = base + 2\nk { a = max(¦n, ", "let n: int = 8002", ""),
])
def test_hover(editor, text, code, prose):
    open_with_shared(editor, text)
    hover = editor.ask("hover")
    assert hover["contents"]["value"] == f"```wcl\n{code}\n```\n\n{prose}".strip()
    assert editor.covered("main.wcl", hover["range"]) in code


def test_builtin_and_schema(editor):
    open_with_shared(editor, 'a = up¦per("a")')
    assert editor.ask("hover")["contents"]["value"].startswith("```wcl\nupper(")
    open_with_shared(editor, "a¦pp web { port = 1 }")
    assert editor.ask("hover")["contents"]["value"].startswith('```wcl\nschema "app" {\n  port: int\n')


def test_the_value_follows_an_edit(editor):
    editor.open("let n = 1\na = n + 1")
    editor.replace("1", "41")
    editor.cursor = editor.text("main.wcl").index("a")
    assert "a: int = 42" in editor.ask("hover")["contents"]["value"]


@pytest.mark.parametrize("rest", ['\n  host = "é${n}"\n  up = max(1, 2) > 1\n}\nz = [1]\n', "\n}\n", ""])
def test_a_value_is_shown_at_every_step_of_typing(editor, rest):
    typed = ' + len([{ k = "a${n}" }].map(x => x.k)) + if true { 1 } else { 2 }'
    without = []
    for size in range(len(typed) + 1):
        editor.open(f"let n = 6 * 7\nk {{\n  port = ¦n{typed[:size]}{rest}")
        if "= 42" not in str(editor.ask("hover")):
            without.append(typed[:size])
    assert not without, "\n".join(without)


@pytest.mark.parametrize("text", [
    '@sensitive\nkey = "hunter2"\nb { c = 1 }',
    '@sensitive let key = "hunter2"',
    'k a { key = "hunter2" @sensitive }\nlet whole = k.a\nlet all = query(k)',
    'app web { port = 1, token = "hunter2" }\nlet whole = app.web',
    'app web { port = 1, token = "hunter2"\n x = (',
    'macro m() { token = "hunter2" }\napp web { port = 1, m() }',
    'schema "s" { key: string @sensitive @default("hunter2") }\ns a { }\nlet whole = s.a',
    'schema "s" { key: string @sensitive( }\ns a { key = "hunter2" }',
    'table t {\n key: string @sensitive\n | "hunter2" |\n}',
    '@sensitive\nk a { key = "hunter2" }',
])
def test_nothing_shows_a_sensitive_value(editor, text):
    open_with_shared(editor, "¦" + text)
    shown = [editor.ask("documentSymbol"), editor.diagnostics()]
    for cursor in range(editor.cursor, len(editor.text("main.wcl")) + 1):
        editor.cursor = cursor
        shown += [editor.ask("hover"), editor.ask("completion"), editor.ask("signatureHelp")]
    assert any(shown[2::3])
    assert [one for one in shown if "hunter2" in str(one)] == []
