"""Huge and hostile documents. Each gives its value or its error code, and never a crash or a hang."""

import json
import resource
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

# Guards against a blow-up, at tens of times what a linear solution needs. Processor time does not grow when
# the machine is busy.
PROCESSOR_SECONDS = 30
ADDRESS_SPACE = 6 << 30
MOST_STDERR = 200_000


def lines(count: int, line: Callable[[int], str]) -> str:
    return "".join(line(i) + "\n" for i in range(count))


def doubling(first: str, step: str) -> str:
    """Sixty lets, each of which uses the one before it twice; `@` in the step stands for it."""
    return f"let v0 = {first}\n" + lines(60, lambda i: f"let v{i + 1} = " + step.replace("@", f"v{i}"))


N = 200_000
MANY_A = f"for i in range(0, {N // 2}) {{ a a${{i}} {{ p = i }} }}\n"
ROWS = f"let rows = map(range(0, {N}), i => {{up = i, down = {N - 1} - i, four = i / 4}})\n"
# A search among all rows for the row `a`, and how many it finds.
LOOKUPS = {
    "or": ("count(rows, b => b.up == a.up || b.down == a.up)", 2),
    "or-then-and": ("count(rows, b => (b.up == a.up || b.down == a.up) && b.four == a.four)", 1),
    "or-without-key": ("count(rows, b => a.up < 0 || b.four == a.four || b.up < 0)", 4),
    "ternary": ("count(rows, b => b.four == a.four ? b.up >= 0 : false)", 4),
    "among": ("count(rows, b => contains([a.up, a.down], b.up))", 2),
    "conditional-sum": ("sum(map(rows, b => b.four == a.four ? 2 : 0))", 8),
    "conditional-fold": ("reduce(rows, 0, (n, b) => b.four != a.four ? n : n + 1)", 4),
}

# Each gives main.wcl or all files; the value of `x` or the start of an error code; and flags.
CASES = {
    # Large, and fine.
    "operator-chain": lambda: ("let a = 1\nx = a" + " + a" * 1_000_000, 1_000_001),
    "else-if-chain": lambda: ("let a = -1\n" + "".join(f"if a == {i} {{ x = 1 }} else " for i in range(50_000))
                              + "{ x = 2 }", 2),
    "dependency-chain": lambda: ("x = a0\n" + lines(N, lambda i: f"let a{i} = a{i + 1} + 1") + f"let a{N} = 0", N),
    "ref-chain": lambda: ("x = ref(n0).v\n" + lines(N, lambda i: f"node n{i} {{ v = ref(n{i + 1}).v + 1 }}")
                          + f"node n{N} {{ v = 0 }}", N),
    "wide-block": lambda: ("b {\n" + lines(N, lambda i: f"a{i} = {i}") + f"}}\nx = b.a{N - 1}", N - 1),
    "wide-expression": lambda: ("let a = 1\nx = sum([" + ", ".join(f"a + {i}" for i in range(N)) + "])",
                                N * (N + 1) // 2),
    "many-fragments": lambda: (lines(N, lambda i: f"partial s one {{ a{i} = {i} }}") + "x = s.one.a77", 77),
    "diamond-imports": lambda: (
        {f"{side}{i}.wcl": f'import "./l{i + 1}.wcl"\nimport "./r{i + 1}.wcl"\n' for i in range(28) for side in "lr"}
        | {"l28.wcl": "export let a = 1\n", "r28.wcl": "", "main.wcl": 'import "./l0.wcl"\nx = a\n'}, 1),
    **{f"lookup-{name}": lambda search=search, found=found: (f"{ROWS}x = sum(map(rows, a => {search}))", found * N)
       for name, (search, found) in LOOKUPS.items()},
    "fold-strings": lambda: ('x = len(reduce(range(0, 1000000), "", (acc, i) => acc + "ab"))', 2_000_000),
    "fold-lists": lambda: ("x = len(reduce(range(0, 500000), [], (acc, i) => concat(acc, [i])))", 500_000),
    "fold-before-strings": lambda: ('x = [substr(reduce(range(0, 1000000), "", (acc, i) => "${i % 10}," + acc), 0, 6)]',
                                    ["9,8,7,"]),
    "fold-before-lists": lambda: ("x = reduce(range(0, 500000), [], (acc, i) => concat([i], acc))[1]", 499_998),
    "fold-templates": lambda: ('let r = range(0, 500000)\n'
                               'x = [len(reduce(r, "", (acc, i) => format("{}{};", acc, i % 10))), '
                               'len(reduce(r, "", (acc, i) => "${i % 10};${acc}"))]', [1_000_000, 1_000_000]),
    "fold-distinct": lambda: (f"x = len(reduce(range(0, {N}), [], (acc, i) => contains(acc, "
                              "i / 2) ? acc : concat(acc, [i / 2])))", N // 2),
    "fold-maps": lambda: (f'x = len(reduce(range(0, {N}), {{}}, (acc, i) => merge(acc, {{["k${{i}}"]: i}})))', N),
    "membership": lambda: (f'let names = map(range(0, {N}), i => "n${{i}}")\n'
                           'x = count(distinct(names), n => contains(names, n))', N),
    "temporaries": lambda: ("let all = range(0, 10000)\nx = sum(map(range(0, 5000), i => len(reverse(all) + [i])))",
                            5000 * 10001, "--max-memory 64M"),
    "garbage-behind-values": lambda: (
        "let r = range(0, 3000)\nlet least = a => sort(map(r, b => a + b))[0]\n"
        'x = [len(map(r, a => "n${least(a)}")), map(r, a => {k: ["n${least(a)}"]})[7].k[0], '
        'map(r, a => { let n = "n${least(a)}"\n() => n })[8]()]', [3000, "n7", "n8"], "--max-memory 32M"),
    "garbage-behind-attributes": lambda: (
        "let r = range(0, 3000)\n"
        'for i in r { for k in ["k${sort(map(r, b => i + b))[0]}"] { s ${k} { v = ["${sort(map(r, '
        'b => i - b))[0]}"] } } }\n'
        "x = s.k2999.v", ["0"], "--max-memory 32M"),
    "garbage-in-folds": lambda: (
        'let r = range(0, 3000)\nlet start = reduce(r, [], (acc, i) => acc + ["s${i}"])\nx = [\n'
        'len(reduce(r, {}, (acc, i) => merge({["k${i}"]: i}, acc))),\n'
        'len(reduce(r, {}, (acc, i) => merge(acc, {["k${i}"]: len(reverse(keys(acc)))}))),\n'
        "len(reduce(r, [], (acc, i) => distinct(acc + [i]))),\n"
        'len(reduce(r, start, (acc, i) => acc + ["n${len(reverse(acc))}"])),\n'
        'len(reduce(range(0, 9000), "", (acc, i) => join([acc, "item"], ",")))]',
        [3000, 3000, 3000, 6000, 45_000], "--max-memory 32M"),
    "large-symbol-set": lambda: (
        "symbol_set z {\n" + lines(N, lambda i: f":a{i}") + '}\nschema "d" { v: symbol @symbol_set("z") }\n'
        + lines(N, lambda i: f"d b{i} {{ v = :a{i} }}") + "x = d.b7.v == :a7", True),
    "many-named-children": lambda: (
        "macro @m() {\nremove [" + ", ".join(f"c#x{i}" for i in range(0, N // 2, 4)) + "]\n"
        + lines(N // 8, lambda i: f"remove [c#x{4 * i + 1}]\nupdate c#x{4 * i + 2} {{ set {{ v = 2 }} }}")
        + "}\n@m() s one {\n" + lines(N // 2, lambda i: f"c x{i} {{ v = 1 }}") + "}\n"
        + f'x = [sum(query(s.c | .v)), count(range(0, {N // 2}), i => s.one["x${{i}}"] != null)]',
        [3 * N // 8, N // 4]),
    "many-written-loops": lambda: (
        lines(N // 2, lambda i: f"for i in [{i}] {{ k{i} one {{ v = i }} }}\nn{i} = k{i}.one.v") + "x = n7", 7),
    "query-beside-own-child": lambda: (
        lines(N // 2, lambda i: f"s b{i} {{ p = {i} }}")
        + f"for i in range(0, {N // 2}) {{ d x${{i}} {{ s own {{ p = 0 }}\nv = len(query(s | .p == i)) }} }}\n"
        + "x = sum(query(d | .v))", N // 2 + 1),
    "regex-backtracking": lambda: ('x = "' + "a" * 100_000 + '!" =~ "^(a+)+$"', False),
    "loop-over-a-large-list": lambda: ("for i in range(0, 500000) { item i${i} { v = i } }\nx = len(query(item))",
                                       500_000),
    "nesting-at-the-limit": lambda: ("x = " + "(" * 500 + "1" + ")" * 500, 1),
    "many-injected-and-updated": lambda: (
        f"macro @m() {{\ninject {{ for i in range(0, {N}) {{ c c${{i}} {{ v = i }} }} }}\n"
        "update c { set { v = v + 1 } }\n}\n"
        "@m() s one { }\nx = sum(query(s.c | .v))", N * (N + 1) // 2),
    "many-table-parts": lambda: (lines(N // 4, lambda i: f"partial table t {{ a: int\n| {i} |\n}}\nn{i} = len(t)")
                                 + "x = n7", N // 4),
    "queries-by-path": lambda: ("g {\n" + lines(N // 2, lambda i: f"s s{i} {{ k = {i} }}") + "}\n"
                                f"x = sum(map(range(0, {N // 2}), i => len(query(g.s | .k == i))))", N // 2),
    "queries-over-two-scopes": lambda: (lines(N // 2, lambda i: f"s s{i} {{ k = {i} }}")
                                        + "x = g.n\ng {\ns own { k = 1 }\n"
                                        f"n = sum(map(range(0, {N // 2}), "
                                        "i => len(query(s where k == i && k >= 0))))\n}", N // 2 + 1),
    "queries-in-a-macro": lambda: ("macro m(i) { s s${i} { k = i  n = len(query(s | .k == i))  next = s.s0.k } }\n"
                                   f"for i in range(0, {N // 2}) {{ m(i) }}\nx = sum(query(s | .n))", N // 2),
    "has-a-large-kind": lambda: ("g {\n" + lines(N, lambda i: f"s s{i} {{ }}")
                                 + f'}}\nx = count(range(0, {N}), i => has(g, "s"))', N),
    "fold-counts": lambda: (f'x = len(reduce(range(0, {N}), {{}}, (acc, i) => {{ let k = "k${{i / 2}}"\n'
                            "merge(acc, {[k]: (acc[k] == null ? 0 : acc[k]) + 1}) }))", N // 2),
    "refs-in-headers": lambda: (MANY_A
                                + 'for i in range(0, '
                                f'{N // 2}) {{ b b${{i}} {{ if ref("a${{i}}").p >= 0 {{ c = 1 }} }} }}\n'
                                "x = sum(query(b | .c))", N // 2),
    "deep-refs-in-headers": lambda: (f'g {{ {MANY_A} }}\n'
                                     f'for i in range(0, {N // 2}) {{ b "b${{ref("a${{i}}").p}}" {{ }} }}\n'
                                     "x = len(query(b))", N // 2),
    "queries-in-headers": lambda: (MANY_A
                                   + "for s in query(a) { if len(query(a | .p == a[s.id].p)) == 1 { a "
                                   "${s.id}-copy { } } }\n"
                                   "x = len(query(a))", N),
    "a-fragment-for-each-block": lambda: (MANY_A.replace(" a ", " partial a ")
                                          + "for s in query(a) { partial a ${s.id} { q = s.p * 0 + 1 } }\n"
                                          "x = sum(query(a | .q))", N // 2),
    "names-from-many-fragments": lambda: ("cfg { b = 1 }\n"
                                          "for i in range(0, "
                                          f"{N // 2}) {{ partial a one {{ k k${{i}} {{ v = cfg.b }} }} }}\n"
                                          "x = sum(query(a.k | .v))", N // 2),
    "a-total-in-each-block": lambda: (MANY_A.replace("p = i", "p = 1  all = sum(query(a | .p))") + "x = a.a7.all",
                                      N // 2),
    # Refused.
    "deep-parentheses": lambda: ("x = " + "(" * N + "1" + ")" * N, "E005"),
    "deep-blocks": lambda: ("a {\n" * N + "}\n" * N, "E005"),
    "deep-value": lambda: (f"x = reduce(range(0, {N}), [], (acc, i) => [acc])", "E005"),
    "long-cycle": lambda: (lines(N, lambda i: f"a{i} = a{(i + 1) % N}"), "E041"),
    "many-errors": lambda: (lines(N, lambda i: f"a{i} = missing{i}"), "E040"),
    "self-application": lambda: ("let w = f => f(f)\nx = w(w)", "E057"),
    "doubling-string": lambda: (doubling('"ab"', "@ + @") + "x = sha256(v60)", "E057", "--max-memory 256M"),
    "doubling-output": lambda: (doubling("[1]", "[@, @]") + "x = v60", "E057"),
    "huge-range": lambda: ("x = range(0, 1000000000000)", "E057"),
    "loop-bomb": lambda: ("let r = range(0, 1000)\nfor a in r { for b in r { for c in r { for d in r { } } } }",
                          "E028"),
    "macro-bomb": lambda: (lines(50, lambda i: f"macro m{i}() {{\nm{i + 1}()\nm{i + 1}()\n}}")
                           + "macro m50() { }\nm0()", "E028"),
    "timeout": lambda: ("let r = range(0, 100000)\nx = sum(map(r, a => sum(map(r, b => (a + b) % 7))))", "E057",
                        "--timeout 1"),
    "binary-file": lambda: (bytes(range(256)) * 4000, "E00"),
}


def limit_process() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))


@pytest.mark.parametrize("name", CASES)
def test_stress(name: str, wcl: str, folder: Path, sanitized: bool) -> None:
    files, wanted, *flags = CASES[name]()
    for path, text in (files if isinstance(files, dict) else {"main.wcl": files}).items():
        (folder / path).write_bytes(text if isinstance(text, bytes) else text.encode())
    done = subprocess.run([wcl, "eval", "--compact", "main.wcl", *" ".join(flags).split()], cwd=folder,
                          capture_output=True, timeout=900, preexec_fn=None if sanitized else limit_process)
    errors = done.stderr.decode(errors="replace")
    assert len(errors) <= MOST_STDERR
    if isinstance(wanted, str):
        assert (done.returncode, done.stdout) == (1, b"") and f"error[{wanted}" in errors, errors[:1000]
    else:
        assert done.returncode == 0, errors[:1000]
        assert json.loads(done.stdout)["x"] == wanted
