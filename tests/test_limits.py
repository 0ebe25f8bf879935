"""A document at each limit passes, and one step beyond it is refused."""

import os
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest
from case_file import HANG_SECONDS, Outcome, run_wcl

Files = str | dict[str, str]


@dataclass(frozen=True)
class Limit:
    document: Callable[[int], Files]
    most: int
    code: str
    flags: str = ""


def import_chain(depth: int) -> Files:
    names = ["main.wcl", *(f"f{i}.wcl" for i in range(depth))]
    return {name: f'import "./{next_name}"' for name, next_name in zip(names, names[1:])} | {names[-1]: "x = 1"}


def macro_chain(depth: int) -> Files:
    return "".join(f"macro m{i}() {{ m{i + 1}() }}\n" for i in range(1, depth)) + f"macro m{depth}() {{ x = 1 }}\nm1()"


def rounds(count: int) -> Files:
    return f"for i in range(0, {count}) {{ }}"


def calls(depth: int) -> Files:
    """The lambda is taken from a list, since a call that is inlined takes no frame."""
    return f"let down = [(f, n) => n == 1 ? 0 : 1 + f(f, n - 1)][0]\nx = down(down, {depth})"


LIMITS = {
    "iterations": Limit(rounds, 10_000_000, "E028"),
    "iterations of several loops": Limit(lambda n: f"{rounds(60)}\n{rounds(n - 60)}", 100, "E028",
                                         "--max-iterations 100"),
    "iterations of macros": Limit(lambda n: "macro m() { }\n" + "m()\n" * n, 100, "E028", "--max-iterations 100"),
    "one loop": Limit(lambda n: f"{rounds(50)}\n{rounds(n)}", 50, "E028", "--max-loop-iterations 50"),
    # {"x":""} is eight bytes, and the final line end does not count.
    "output": Limit(lambda n: f'x = "{"a" * (n - 8)}"', 1024, "E057", "--max-output 1K"),
    "import depth": Limit(import_chain, 32, "E014"),
    "macro depth": Limit(macro_chain, 64, "E022"),
    "depth of loops": Limit(lambda n: "".join(f"for v{i} in [1] {{\n" for i in range(n)) + "}" * n, 32, "E029"),
    "depth of conditions": Limit(lambda n: "if true {\n" * n + "}" * n, 32, "E029"),
    "parentheses": Limit(lambda n: "x = " + "(" * n + "1" + ")" * n, 512, "E005"),
    "lists": Limit(lambda n: "x = " + "[" * n + "]" * n, 512, "E005"),
    "maps": Limit(lambda n: "x = " + "{a: " * n + "1" + "}" * n, 512, "E005"),
    "blocks": Limit(lambda n: "b {\n" * n + "}" * n, 512, "E005"),
    "computed values": Limit(lambda n: f"x = reduce(range(1, {n}), [], (inner, i) => [inner])", 512, "E005"),
    "call depth": Limit(calls, 10_000, "E057"),
}


def evaluate(wcl: str, folder: Path, files: Files, flags: str = "") -> Outcome:
    for name, text in ({"main.wcl": files} if isinstance(files, str) else files).items():
        (folder / name).write_text(text)
    return run_wcl(wcl, folder, "eval", "--compact", "main.wcl", *flags.split())


def assert_refused(outcome: Outcome, code: str, flags: str = "") -> None:
    assert (outcome.status, outcome.stdout) == (1, "") and outcome.has_codes("error", [code]), str(outcome)
    assert flags.partition(" ")[0] in outcome.stderr


@pytest.mark.parametrize("passes", ["", "--no-optimize"])
@pytest.mark.parametrize("name", LIMITS)
def test_both_sides(name: str, passes: str, wcl: str, folder: Path) -> None:
    limit = LIMITS[name]
    within, beyond = (evaluate(wcl, folder, limit.document(size), f"{limit.flags} {passes}")
                      for size in (limit.most, limit.most + 1))
    assert within.status == 0, within.stderr
    assert_refused(beyond, limit.code, limit.flags)


def test_memory(wcl: str, folder: Path) -> None:
    million_values = "let all = reverse(range(0, 1000000))\nx = all[0] + len(all)"
    assert evaluate(wcl, folder, million_values, "--max-memory 128M").stdout == '{"x":1999999}\n'
    assert_refused(evaluate(wcl, folder, million_values, "--max-memory 4M"), "E057", "--max-memory")


def test_time(wcl: str, folder: Path) -> None:
    def work(size: int) -> str:
        return f"let r = range(0, {size})\nx = sum(map(r, a => sum(map(r, b => (a + b) % 7))))"

    assert evaluate(wcl, folder, work(7), "--timeout 100").stdout == '{"x":147}\n'
    assert_refused(evaluate(wcl, folder, work(1_000_000), "--timeout 0.1"), "E057", "--timeout")


def test_file_size(wcl: str, folder: Path) -> None:
    """The file is sparse. At the limit it is read, and then refused for what it holds."""
    (folder / "big.wcl").write_bytes(b"\xff")
    for size, code in ((1 << 30, "E004"), ((1 << 30) + 1, "E010")):
        os.truncate(folder / "big.wcl", size)
        assert_refused(evaluate(wcl, folder, 'import "./big.wcl"'), code)
    assert run_wcl(wcl, folder, "eval", "big.wcl").status == 2


@pytest.mark.parametrize("faults", [100, 101])
def test_diagnostics(faults: int, wcl: str, folder: Path) -> None:
    outcome = evaluate(wcl, folder, "".join(f"a{i} = 1 / 0\n" for i in range(faults)))
    assert outcome.stderr.count("error[E051]") == 100


WIDE = 'let line = join("", map(range(0, 1000), i => "text "))\nrow a { cells = map(range(0, 20000), i => line) }\n'


def peak_of(wcl: str, folder: Path, command: str) -> tuple[int, int, str]:
    """Gives the exit status, the peak of resident memory in MiB, and standard error."""
    done = subprocess.run(["sh", "-c", f'env time -o peak -f %M "$0" {command} >/dev/null', wcl], cwd=folder,
                          capture_output=True, text=True, timeout=HANG_SECONDS)
    return done.returncode, int((folder / "peak").read_text().split()[-1]) >> 10, done.stderr


@pytest.mark.parametrize("command", [
    *(f"query main.wcl row --format {name}" for name in ("wcl", "json", "csv")),
    "query main.wcl 'row | .cells'", "convert main.wcl --to wcl", "convert main.wcl --to toml",
])
def test_output_need_not_fit_in_memory(command: str, wcl: str, folder: Path, sanitized: bool) -> None:
    (folder / "main.wcl").write_text(WIDE)
    status, peak, errors = peak_of(wcl, folder, f"{command} --max-memory 16M")
    assert status == 0, errors
    assert peak < 40 or sanitized
    assert_refused(run_wcl(wcl, folder, *shlex.split(command), "--max-output", "90M"), "E057", "--max-output")


@pytest.mark.parametrize("command", ["eval main.wcl --var-file big.json", "eval main.wcl --var-file - <big.json",
                                     "convert big.json", "eval - <big.json"])
@pytest.mark.parametrize("count", [2_000_000, 30_000_000])
def test_large_input_is_refused_in_time(command: str, count: int, wcl: str, folder: Path, sanitized: bool) -> None:
    (folder / "main.wcl").write_text("x = len(v)")
    (folder / "big.json").write_text('{"v": [' + "1," * count + "1]}")
    status, peak, errors = peak_of(wcl, folder, f"{command} --max-memory 16M")
    assert status == 1 and "error[E0" in errors
    assert peak < 48 or sanitized


@pytest.mark.parametrize("command, flags", [
    ("inspect main.wcl --ast", "--max-memory 2M"), ("inspect main.wcl --ast", "--max-output 1M"),
    ("set main.wcl s#b5.p 3", "--max-memory 100K"), ("remove main.wcl s#b5", "--timeout 0.000001"),
])
def test_commands_on_source_text(command: str, flags: str, wcl: str, folder: Path) -> None:
    (folder / "main.wcl").write_text("".join(f"s b{i} {{ p = {i} }}\n" for i in range(20_000)))
    assert_refused(run_wcl(wcl, folder, *command.split(), *flags.split()), "E057", flags)


@pytest.mark.parametrize("command", ["inspect main.wcl --deps", "explain main.wcl total --depth 3"])
def test_a_limit_that_only_the_explanation_reaches(command, wcl, folder):
    """Each read is noted while a value is explained, which takes far more memory than the run."""
    total = "sum(map(range(0, 400), i => sum(map(range(0, 1000), j => [s.a][(i + j) * 0].p))))"
    (folder / "main.wcl").write_text(f"s a {{ p = 1 }}\ntotal = {total}")
    assert run_wcl(wcl, folder, "eval", "main.wcl", "--max-memory", "12M").status == 0
    outcome = run_wcl(wcl, folder, *command.split(), "--max-memory", "12M")
    assert outcome.status == 1 and outcome.has_codes("error", ["E057"]), outcome
