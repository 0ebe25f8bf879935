"""`set`, `add` and `remove`: the bytes that they change, and what they refuse."""

import json
import os
import shlex

import pytest
from case_file import run_wcl

TABLE = "table t {\n  a: int @optional\n  b: any\n  | 1 | [2] |\n  | | 4 | // last\n}\n"

# The file, the command without the file's name, and the file afterwards.
EDITS = [
    ("a  =  1  // one\nb=2", "set a 'b + 1'", "a  =  b + 1  // one\nb=2"),
    ("a = 1", "set a -5", "a = -5"),
    ("let n = 1\na = 1", "set a n", "let n = 1\na = n"),
    ("a = 1 @sensitive\n", "set a ' 2 '", "a = 2 @sensitive\n"),
    ("a = /* x */ 1 +\n  2 /* y */\n", "set a 3", "a = /* x */ 3 /* y */\n"),
    ('a="x"b=2', "set a 1 --quiet", "a=1 b=2"),
    ("a = <<E\nx\nE\nb = 1\n", "set a 2 --quiet", "a = 2\nb = 1\n"),
    ("a = 1\nb = 1\n", "set a '<<E\nx\nE'", "a = <<E\nx\nE\nb = 1\n"),
    ("a = 1 @sensitive\nb = 1\n", "set a '<<E\nx\nE'", "a = (<<E\nx\nE\n) @sensitive\nb = 1\n"),
    ("a = 1\nwhere = 1\nd x { }", "set a 'query d'", "a = query d\nwhere = 1\nd x { }"),
    ("d { a = 1 }", "set d.a '<<E\nx\nE'", "d { a = (<<E\nx\nE\n) }"),
    ("d { a = 1, b = 2 }", "set d.a '<<E\nx\nE'", "d { a = (<<E\nx\nE\n), b = 2 }"),
    ('"a.b" = 1', "set '\"a.b\"' 2", '"a.b" = 2'),
    ("let a = 1\na = a", "set a 2", "let a = 1\na = 2"),
    ('d x { n = 1 }\nd "y" { n = 1 }\nd #z { n = 1 }', "set d#y.n 2", 'd x { n = 1 }\nd "y" { n = 2 }\nd #z { n = 1 }'),
    ("d#x 80 { e { n = 1 } }", "set d.x.e.n 2", "d#x 80 { e { n = 2 } }"),
    ("d { n = 1 }\nd { n = 1 }", "set d[1].n 2", "d { n = 1 }\nd { n = 2 }"),
    ("d { n = 1 }\nd x { n = 1 }", "set d.#0.n 2", "d { n = 2 }\nd x { n = 1 }"),
    ("if false { d { n = 1 } }\nd { n = 1 }\nd { n = 1 }", "set d[0].n 2",
     "if false { d { n = 1 } }\nd { n = 2 }\nd { n = 1 }"),
    ('let s = "x"\nd "${s}1" { n = 1 }\nd "${s}2" { n = 1 }', "set d#x2.n 2",
     'let s = "x"\nd "${s}1" { n = 1 }\nd "${s}2" { n = 2 }'),
    ('schema "d" { h: string @inline(0)\n n: int }\nd "x" { n = 1 }', "set d.n 2",
     'schema "d" { h: string @inline(0)\n n: int }\nd "x" { n = 2 }'),
    ('m = {a = 1, "b c": [1, f(2, 3), {k = 4}]}', "set 'm[\"b c\"][2].k' 5",
     'm = {a = 1, "b c": [1, f(2, 3), {k = 5}]}'),
    ("if true { a = 1 }", "set a 2", "if true { a = 2 }"),
    ("if c { a = 1 }\nelse { a = 1 }", "set a 2 --line 2", "if c { a = 1 }\nelse { a = 2 }"),
    ("partial d x { a = 1 }\npartial d x { b = 1 }", "set d#x.b 2", "partial d x { a = 1 }\npartial d x { b = 2 }"),
    (TABLE, "set t[0].b[0] 3", TABLE.replace("[2]", "[3]")),
    (TABLE, "set t[1].a 3", TABLE.replace("| | 4", "| 3 | 4")),
    ("a = 1\n\nb = 2\n\nc = 3\n", "remove b", "a = 1\n\n\nc = 3\n"),
    ("// above\n  a = 1 // beside\nb = 2", "remove a", "// above\n  // beside\nb = 2"),
    ('@doc("x")\n// why\n@deprecated a = 1 @sensitive\nb = 2\n', "remove a", "// why\nb = 2\n"),
    ("d x {\n  // inside\n}\nb = 2", "remove d#x", "b = 2"),
    ("a = 1\nb = 2", "remove b", "a = 1\n"),
    ("d { a = 1 }", "remove d.a", "d { }"),
    ("d { a = 1, b = 2 }", "remove d.a", "d { b = 2 }"),
    ("d { a = 1, b = 2 }", "remove d.b", "d { a = 1 }"),
    ("d { a = 1, /* x */ b = 2 }", "remove d.b", "d { a = 1 /* x */ }"),
    ("d { a=1 b=2,c=3 }", "remove d.b", "d { a=1 c=3 }"),
    ("a = 1 b = 2,\nelse = 3", "remove b", "a = 1\nelse = 3"),
    ("l = [1, 2, 3]", "remove l[0]", "l = [2, 3]"),
    ("l = [1, 2, 3]", "remove l[1]", "l = [1, 3]"),
    ("l = [1, 2, 3]", "remove l[2]", "l = [1, 2]"),
    ("m = {\n  a = 1,\n  b = 2,\n}", "remove m.b", "m = {\n  a = 1,\n}"),
    ("a = <<E\nx\nE\nb = 1\n", "remove a", "b = 1\n"),
    (TABLE, "remove t[0]", TABLE.replace("  | 1 | [2] |\n", "")),
    (TABLE + "a = 1", "remove t", "a = 1"),
    ("partial d x { a = 1 }\npartial d x { b = 1 }\n", "remove d#x --line 1", "partial d x { b = 1 }\n"),
    ("macro m() { z = 1 }\n@m()\na = 1\nb = 2\n", "remove a", "macro m() { z = 1 }\n@m()\nb = 2\n"),
    ("macro @m() { inject { z = 1 } }\n@m()\nd x { }\n", "remove d#x", "macro @m() { inject { z = 1 } }\n"),
    ("", "add 'd x'", "d x { }\n"),
    ("a = 1 // end", "add d", "a = 1 // end\nd { }\n"),
    ("d x { }\n", "add 'd y \"v2\"' --body '{ n=1 }'", 'd x { }\nd y "v2" { n=1 }\n'),
    ("partial d x { }\n", "add 'partial d x'", "partial d x { }\npartial d x { }\n"),
    ("macro m() { z = 1 }\n@m()\n", "add d", "macro m() { z = 1 }\n@m()\nd { }\n"),
    ("d x { } /* a\nb */\ne { }\n", "add 'd y' --file-auto", "d x { } /* a\nb */\nd y { }\ne { }\n"),
    ("d x { } e {\n}\n", "add 'd y' --file-auto", "d x { } e {\n}\nd y { }\n"),
]

# The file, the command, and part of the message. lib.wcl holds LIBRARY.
LIBRARY = "macro m(id) {\n  d id { n = 1 }\n}\nmacro @k() {\n  inject { z = 1 }\n}\ne x { n = 1 }\n"
REFUSALS = [
    ("a = 1", "set a ''", "VALUE is empty"),
    *[("a = 1", f"set a '{value}'", "not exactly one expression")
      for value in ("1 b = 2", "1,", "1 // c", "/* c */ 1", "1 @sensitive", "(1", "1 }", "two words", '"open')],
    ("a = 1", "set a. 1", "malformed"),
    ("a = 1", "remove .", "whole document"),
    ("d x { depth = 1 }", "set d#x.dept 1", "did you mean `depth`?"),
    ("d x { depth = nowhere }", "set d#x.dept 1", "did you mean `depth`?"),
    ("l = [1]", "remove l[1]", "has no element 1"),
    ("a = nowhere", "remove b", "`b` is not written in main.wcl"),
    ("d x { }", "set d#x.port 1", "`set` adds nothing"),
    (TABLE, "set table#t[0].a 1", "without `table#`"),
    ("let a = 1", "set a 2", "names a `let`"),
    ("d x { }", "set d#x 1", "is a block"),
    ("d x { }", "remove d", "names a kind"),
    (TABLE, "remove t[0].a", "is a cell"),
    ("l = [1] + [2]", "set l[0] 3", "part of the value at main.wcl:1:5"),
    ("if c { a = 1 }\nelse { a = 1 }", "set a 2", "2 places: main.wcl:1:8, main.wcl:2:8"),
    ("a = 1", "set a 2 --line 2", "it is at main.wcl:1:1"),
    ('for i in [1] {\n  d "a${i}" { n = 1 }\n}\nfor i in [1] {\n  d "b${i}" { n = 1 }\n}', "set d#b1.n 2",
     "loop at main.wcl:4:1\n  = edit main.wcl:5:15"),
    ('for i in [1] { d "a${i}" { n = 1 } }', "remove d#zzz", "`d` has no `zzz`"),
    ('import "lib.wcl"\nm("y")', "set d#y.n 2", "used at main.wcl:2:1\n  = edit that use, or lib.wcl:2:10"),
    ('import "lib.wcl"\n@k()\nd x { }', "remove d#x.z", "used at main.wcl:2:1\n  = edit that use, or lib.wcl:5:12"),
    ('import "lib.wcl"', "set e#x.n 2", "is not in main.wcl, but at lib.wcl:7:7"),
    ('schema "d" { n: int @default(1) }\nd x { }', "set d#x.n 2", "edit the block at main.wcl:2:1"),
    ("d x { }", "add 'd \"x\"'", "already has `d#x`, on line 1"),
    ("d = 1", "add 'd x'", "already has `d`, on line 1"),
    *[("", f"add '{header}'", "not the header of one block") for header in ("", "a =", "d { }", "d { } e", "d // x")],
    *[("", f"add d --body '{body}'", "one pair of braces") for body in ("a = 1", "x { }", "{ } e { }", "{ a = }", "{")],
]


def edit(wcl, folder, command, stdin=None):
    name, *rest = shlex.split(command)
    return run_wcl(wcl, folder, name, "main.wcl" if stdin is None else "-", *rest, stdin=stdin or "")


@pytest.mark.parametrize("before, command, after", EDITS, ids=[f"{i} {e[1]}" for i, e in enumerate(EDITS)])
@pytest.mark.parametrize("encoding, line_end", [("utf-8", "\n"), ("utf-8", "\r\n"), ("utf-16-be", "\r\n")])
def test_edit(before, command, after, encoding, line_end, wcl, folder):
    def saved(text):
        head = "" if line_end == "\n" else "\ufeff/* é𝄞 */"
        return (head + ("\n" + text if head else text)).replace("\n", line_end).encode(encoding)

    if line_end != "\n" and "--line" in command:
        command = command[:-1] + str(int(command[-1]) + 1)
    (folder / "main.wcl").write_bytes(saved(before))
    done = edit(wcl, folder, command)
    assert (done.status, done.stdout, done.stderr) == (0, "", "")
    assert (folder / "main.wcl").read_bytes() == saved(after)


@pytest.mark.parametrize("text, command, message", REFUSALS, ids=[f"{i} {r[1]}" for i, r in enumerate(REFUSALS)])
def test_refusal(text, command, message, wcl, folder):
    (folder / "main.wcl").write_text(text)
    (folder / "lib.wcl").write_text(LIBRARY)
    done = edit(wcl, folder, command)
    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr
    assert (folder / "main.wcl").read_text() == text
    assert (folder / "lib.wcl").read_text() == LIBRARY


@pytest.mark.parametrize("command", ["set a 2", "remove a", "add d"])
@pytest.mark.parametrize("content, code", [(b"a = 1\nb = (", "E002@2:6"), (b'a = 1\nb = "\xe9"', "E004@2:6")])
def test_faulty_file_stays(command, content, code, wcl, folder):
    (folder / "main.wcl").write_bytes(content)
    done = edit(wcl, folder, command)
    assert done.status == 1 and done.has_codes("error", [code]), str(done)
    assert (folder / "main.wcl").read_bytes() == content


def test_mixed_line_ends_stay(wcl, folder):
    (folder / "main.wcl").write_bytes(b"a = 1\rb = 2\nc = 3\r\nd = 4\r\n")
    assert edit(wcl, folder, "set c '[\n]'").status == 0
    assert (folder / "main.wcl").read_bytes() == b"a = 1\rb = 2\nc = [\r\n]\r\nd = 4\r\n"


def test_mode_stays_and_the_same_value_touches_nothing(wcl, folder):
    path = folder / "main.wcl"
    path.write_text("a = 1\n")
    path.chmod(0o640)
    os.utime(path, (1, 1))
    assert edit(wcl, folder, "set a 1").status == 0
    assert path.stat().st_mtime == 1
    assert edit(wcl, folder, "set a 2").status == 0
    assert (path.read_text(), path.stat().st_mode & 0o777, os.listdir(folder)) == ("a = 2\n", 0o640, ["main.wcl"])


def test_standard_input(wcl, folder):
    assert edit(wcl, folder, "set a 2", stdin="a=1 // c\n").stdout == "a=2 // c\n"


@pytest.mark.parametrize("text, command, warning", [
    ('a = "x"', "set a localhost", "written as a name"),
    ('a = "localhost"', "set a localhost", "written as a name"),
    ("a = 80 // http", "set a http", "written as a name"),
    ('a = "x"', "set a 2026-01-05", "replaces a string"),
    ("a = <<E\nx\nE\n", "set a 1.10", "replaces a string"),
    ("macro @k() { set { n = 9 } }\n@k()\nd x { n = 1 }", "set d#x.n 2", "also given at main.wcl:1:20"),
])
def test_warning(text, command, warning, wcl, folder):
    (folder / "main.wcl").write_text(text)
    done = edit(wcl, folder, command)
    assert done.status == 0 and warning in done.stderr
    assert (folder / "main.wcl").read_text() != text


def test_edits_throughout_a_large_file(wcl, folder):
    (folder / "main.wcl").write_text("".join(f"d {{ n = {i} }}\n" for i in range(10000)))
    wanted = [{"n": i} for i in range(10000)]
    for i in (9999, 5000, 2590, 0):
        assert edit(wcl, folder, f"set d[{i}].n -1").status == 0
        wanted[i]["n"] = -1
    assert edit(wcl, folder, "remove d[7000]").status == 0
    del wanted[7000]
    assert json.loads(run_wcl(wcl, folder, "eval", "main.wcl").stdout) == {"d": wanted}
