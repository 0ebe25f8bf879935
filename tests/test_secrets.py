"""A secret is planted in each place that a mark can cover, and searched for in all that each command prints."""

import random
import subprocess
from dataclasses import dataclass, field

import pytest


@dataclass(frozen=True)
class Place:
    """In the texts, SECRET stands for a literal, RAW for its bare text and TYPE for its type."""

    source: str
    path: str  # Of the secret in the output.
    files: dict[str, str] = field(default_factory=dict)


HOLDER = 'schema "e" { auth: any @sensitive }\n'
LOGIN = 'schema "c" { user: string, pw: TYPE @sensitive }\n'
MARKED_PART = "partial table t {\n  pw: TYPE @sensitive\n  | HARMLESS |\n}\n"
PLAIN_PART = "partial table t {\n  pw: TYPE\n  | SECRET |\n}\n"
UPDATED = "macro @m() { update table#t {\nDIRECTIVE\n} }\ns x @m() {\n  table t {\n    n: int\n"
UPDATED += "    pw: TYPE @sensitive\n    | 1 | HARMLESS |\n    | 2 | CELL |\n  }\n}"

PLACES = {
    "attribute": Place("s x { pw = SECRET @sensitive }", "s.x.pw"),
    "within a map": Place("m = {a = [{pw = SECRET}]} @sensitive", "m.a[0].pw"),
    "block": Place("@sensitive\ns x { inner { pw = SECRET } }", "s.x.inner.pw"),
    "another fragment of a block": Place("partial s x { pw = SECRET }\n@sensitive\npartial s x { n = 1 }", "s.x.pw"),
    "macro in a block": Place("macro m() { pw = SECRET }\n@sensitive\ns x { m() }", "s.x.pw"),
    "attribute macro": Place("macro @m() { inject { pw = SECRET } }\ns x @m() @sensitive { }", "s.x.pw"),
    "field": Place(LOGIN + 'c x { user = "u", pw = SECRET }', "c.x.pw"),
    "imported field": Place('import "./c.wcl"\nc x { user = "u", pw = SECRET }', "c.x.pw", {"c.wcl": LOGIN}),
    "default": Place('schema "c" { pw: TYPE @sensitive @default(SECRET) }\nc x { }', "c.x.pw"),
    "child": Place(HOLDER + "e x { auth { pw = SECRET } }", "e.x.auth.pw"),
    "child with an ID": Place(HOLDER + "e x { auth a { deep { pw = SECRET } } }", "e.x.auth.a.deep.pw"),
    "child among several": Place(HOLDER + "e x { auth { n = 1 }\nauth { pw = SECRET } }", "e.x.auth[1].pw"),
    "child from a macro": Place(HOLDER + "macro m() { auth { pw = SECRET } }\ne x { m() }", "e.x.auth.pw"),
    "child of an imported schema": Place(
        'import "./e.wcl"\ne x { auth { pw = SECRET } }', "e.x.auth.pw", {"e.wcl": HOLDER}
    ),
    "updated child": Place(
        HOLDER + "macro @m() { update auth { set { pw = SECRET } } }\ne x @m() { auth { } }", "e.x.auth.pw"
    ),
    "ref map": Place(LOGIN + 'schema "d" { c: ref("c") }\nd x { c = {user = "u", pw = SECRET} }', "d.x.c.pw"),
    "list of ref maps": Place(
        LOGIN + 'schema "d" { all: list(ref("c")) }\nd x { all = [{user = "u", pw = SECRET}] }', "d.x.all[0].pw"
    ),
    "ref map in a cell": Place(LOGIN + 'table t {\n  c: ref("c")\n  | {user = "u", pw = SECRET} |\n}', "t[0].c.pw"),
    "schema": Place('@sensitive\nschema "w" { pw: TYPE }\nw x { pw = SECRET }', "w.x.pw"),
    "imported schema": Place(
        'import "./w.wcl"\nw x { pw = SECRET }', "w.x.pw", {"w.wcl": '@sensitive\nschema "w" { pw: TYPE }'}
    ),
    "variant of a schema": Place(
        '@sensitive @tagged("t")\nschema "w" {\n  t: string\n  variant "v" { pw: TYPE }\n}\n'
        'w x { t = "v", pw = SECRET }',
        "w.x.pw",
    ),
    "table of a schema": Place('@sensitive\nschema "w" { pw: TYPE }\ntable t : w {\n  | SECRET |\n}', "t[0].pw"),
    "column": Place("table t {\n  pw: TYPE @sensitive\n  | SECRET |\n}", "t[0].pw"),
    "column of a later fragment": Place(MARKED_PART + PLAIN_PART, "t[1].pw"),
    "column of an earlier fragment": Place(PLAIN_PART + MARKED_PART, "t[0].pw"),
    "column of a fragment of maps": Place(MARKED_PART + "partial table t = [{pw = SECRET}]", "t[1].pw"),
    "injected row": Place(
        UPDATED.replace("DIRECTIVE", "inject_rows {\n| 3 | SECRET |\n}").replace("CELL", "HARMLESS"), "s.x.t[2].pw"
    ),
    "updated row": Place(
        UPDATED.replace("DIRECTIVE", "update_rows where n == 1 { set { pw = SECRET } }").replace("CELL", "HARMLESS"),
        "s.x.t[0].pw",
    ),
    "row that stays": Place(
        UPDATED.replace("DIRECTIVE", "remove_rows where n == 1").replace("CELL", "SECRET"), "s.x.t[0].pw"
    ),
    "CSV column": Place(LOGIN + 'table t : c = import_table("t.csv")', "t[0].pw", {"t.csv": "User,PW\nu,RAW\n"}),
}  # fmt: skip
VIEWS = ["--ast", "--hir", "--scopes", "--deps", "--macros", "--ir", "--bytecode"]


def plant(place, secret, folder, *, type_name=None, extra=""):
    is_text = isinstance(secret, str)
    words = {
        "SECRET": f'"{secret}"' if is_text else str(secret),
        "RAW": str(secret),
        "TYPE": type_name or ("string" if is_text else "int"),
        "HARMLESS": '"none"' if is_text else "0",
    }
    for name, text in {"main.wcl": place.source + extra, **place.files}.items():
        for word, replacement in words.items():
            text = text.replace(word, replacement)
        (folder / name).write_text(text + "\n")


def printed(wcl, folder, command, *flags):
    done = subprocess.run([wcl, command, "main.wcl", *flags], cwd=folder, capture_output=True, text=True, timeout=60)
    return done.returncode, done.stdout + done.stderr


def secret_for(name, kind):
    chance = random.Random(name)
    return "".join(chance.choices("bcdfghjkqvxz", k=12)) if kind is str else chance.randrange(10**11, 10**12)


def paths_to(path):
    return [path[:end] for end, letter in enumerate(path + ".") if letter in ".["]


@pytest.mark.parametrize("kind", [str, int])
@pytest.mark.parametrize("name", PLACES)
def test_no_command_shows_a_secret(name, kind, wcl, folder):
    place, secret = PLACES[name], secret_for(name, kind)
    plant(place, secret, folder)
    status, text = printed(wcl, folder, "eval", "--select", place.path)
    assert status == 0 and str(secret) in text, text
    commands = [["validate"], ["convert", "--to", "json", "--redact"], ["inspect", *VIEWS]]
    commands += [["eval", "--redact", "--format", form] for form in ("json", "yaml", "toml")]
    for path in paths_to(place.path):
        commands += [["eval", "--redact", "--select", path], ["explain", path, "--depth", "4"]]
    for command in commands:
        status, text = printed(wcl, folder, *command)
        assert status == 0 and str(secret) not in text, (command, text)


@pytest.mark.parametrize("kind", [str, int])
@pytest.mark.parametrize("name", [name for name, place in PLACES.items() if "TYPE" in str(place)])
def test_no_failed_check_shows_a_secret(name, kind, wcl, folder):
    secret = secret_for(name, kind)
    plant(PLACES[name], secret, folder, type_name="bool")
    for form in ("text", "json"):
        status, text = printed(wcl, folder, "validate", "--diagnostics", form)
        assert status == 1 and "E071" in text and str(secret) not in text, text


@pytest.mark.parametrize("name", PLACES)
def test_no_message_quotes_or_suggests_a_secret(name, wcl, folder):
    place, secret = PLACES[name], secret_for(name, str)
    extra = f'\nnear {secret[:-1]}a {{ }}\na = ref({place.path})\nb = error("saw ${{{place.path}}}")\n'
    plant(place, secret, folder, extra=extra)
    status, text = printed(wcl, folder, "validate")
    assert status == 1 and "E053" in text and "E056" in text and secret[:-1] not in text, text


def test_no_key_of_a_secret_is_suggested(wcl, folder):
    (folder / "main.wcl").write_text("tokens = {quince = 1} @sensitive\nplain = {medlar = 1}\n")
    for command, flags in (("eval", ["--redact", "--select"]), ("explain", [])):
        assert "medlar" in printed(wcl, folder, command, *flags, "plain.medlan")[1]
        assert "quince" not in printed(wcl, folder, command, *flags, "tokens.quinse")[1]
    with (folder / "main.wcl").open("a") as file:
        file.write("a = tokens.quinse\nb = plain.medlan\n")
    text = printed(wcl, folder, "validate")[1]
    assert "did you mean `medlar`" in text and "quince" not in text, text


def test_a_secret_that_holds_another_is_hidden_whole(wcl, folder):
    (folder / "main.wcl").write_text('a = "pear" @sensitive\nb = "pear-quince" @sensitive\nc = error(b)\n')
    status, text = printed(wcl, folder, "validate")
    assert status == 1 and "quince" not in text, text
