"""Times `wcl eval --compact` as a whole process beside other programs, and checks each one's output.

  simdjson  reads the workload's JSON result and prints it again, evaluating nothing
  lua       Lua 5.4 with cjson does the same job as wcl
  luajit    LuaJIT runs the same program, unless that spells out the data, which is more than LuaJIT can compile
  duckdb    DuckDB does the same job on the same CSV files, on every core
  jsonnet   Jsonnet does the same job; it runs once, and is stopped after --patience seconds

The programs run in turn, and the fastest run of each counts. Prints a Markdown table. If wcl misses a
target, it lists each miss below the table and exits with 1.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from chart import LABELS, Timing, draw
from workloads import WORKLOADS


@dataclass(frozen=True)
class Target:
    peer: str
    ratio: float  # The most time, as a multiple of the peer's.
    megabytes: int
    time_growth: int = 15  # At ten times the size, when the data outgrows the processor's caches.
    memory_growth: int = 12


TARGETS = {
    "data": Target("simdjson", 0.4, 40),
    "expr": Target("simdjson", 1.0, 50),
    "tree": Target("simdjson", 1.0, 60),
    "table": Target("simdjson", 0.22, 36),
    "expand": Target("simdjson", 0.45, 65),
    "join": Target("simdjson", 1.2, 55, time_growth=20),
    "manifests": Target("simdjson", 0.35, 45),
    "inventory": Target("simdjson", 0.6, 75),
    "compute": Target("luajit", 0.9, 50),
    "csv": Target("duckdb", 0.6, 90),
    "group": Target("duckdb", 0.7, 140),
    "lookup": Target("duckdb", 0.6, 130),
    "top": Target("duckdb", 0.6, 130),
    "tiny": Target("simdjson", 1.4, 8),
}
FOR_LUAJIT = {"expand", "compute", "csv", "tiny"}


@dataclass(frozen=True)
class Command:
    words: list[str]
    folder: Path
    prints_rows: bool = False  # As CSV, rather than the whole value as JSON.

    def milliseconds(self) -> float:
        start = time.perf_counter()
        subprocess.run(self.words, cwd=self.folder, stdout=subprocess.DEVNULL, check=True)
        return (time.perf_counter() - start) * 1000

    def megabytes(self) -> float:
        """Through GNU time, since a child's peak starts from that of its parent."""
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *self.words], cwd=self.folder, check=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        return int(done.stderr.split()[-1]) / 1024

    def check(self, exact: bool, patience: float | None = None) -> Timing:
        """Lua and Jsonnet do not keep 2.0 apart from 2, so only wcl is held to that."""
        start = time.perf_counter()
        try:
            output = subprocess.run(self.words, cwd=self.folder, stdout=subprocess.PIPE, check=True,
                                    timeout=patience).stdout
        except subprocess.TimeoutExpired as expiry:
            return Timing(expiry.timeout * 1000, finished=False)
        timing = Timing((time.perf_counter() - start) * 1000)
        got: object
        wanted: object
        if self.prints_rows:
            got, wanted = output.splitlines(), (self.folder / "expected.csv").read_bytes().splitlines()
        else:
            values = [json.loads(text) for text in (output, (self.folder / "expected.json").read_bytes())]
            got, wanted = (json.dumps(value, sort_keys=True) if exact else value for value in values)
        if got != wanted:
            sys.exit(f"{self.words[0]} gives a wrong result for {self.folder.name}")
        return timing


def prepare(build: Path, folder: Path, name: str, scale: float, seed: int) -> dict[str, Command]:
    files, value = WORKLOADS[name](scale, random.Random(seed))
    files["expected.json"] = json.dumps(value, separators=(",", ":"))
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    programs = {"wcl": [str(build / "wcl"), "eval", "--compact", "main.wcl"]}
    # Reprinting the few bytes that a long computation gives would measure nothing.
    if TARGETS[name].peer == "simdjson":
        programs["simdjson"] = [str(build / "bench/reprint"), "expected.json"]
    for program, script, words in (
        ("lua", "main.lua", ["lua5.4"]),
        ("luajit", "main.lua", ["luajit"]),
        ("duckdb", "main.sql", ["duckdb", "-init", os.devnull, "-csv", "-noheader", "-f"]),
        ("jsonnet", "main.jsonnet", ["jsonnet"]),
    ):
        if script in files and (program != "luajit" or name in FOR_LUAJIT):
            programs[program] = [*words, script]
    return {program: Command(words, folder, program == "duckdb") for program, words in programs.items()}


def fastest(commands: dict[str, Command], runs: int) -> dict[str, Timing]:
    for program, command in commands.items():
        command.check(exact=program.startswith("wcl"))
    rounds = [{program: command.milliseconds() for program, command in commands.items()} for _ in range(runs)]
    return {program: Timing(min(times[program] for times in rounds)) for program in commands}


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print_row("---", *["---:"] * (len(cells) - 1))


def runs_of(name: str, args: argparse.Namespace) -> int:
    return int(args.runs) * (20 if name == "tiny" else 1)


def misses(name: str, **figures: tuple[float, float]) -> list[str]:
    """A line for each figure, given as what was measured and its target, that is above its target."""
    return [f"missed: {name}, {figure} {measured:.2f} against a target of {target}"
            for figure, (measured, target) in figures.items() if measured > target]


def measure_speed(args: argparse.Namespace, scratch: Path) -> list[str]:
    print_heading("Workload", *LABELS.values(), "Ratio", "Peak")
    results, missed = {}, []
    for name in args.names:
        commands, target = prepare(args.build_dir, scratch / name, name, args.scale, args.seed), TARGETS[name]
        slow = commands.pop("jsonnet", None)
        times = results[name] = fastest(commands, runs_of(name, args))
        if slow and args.patience > 0:
            times["jsonnet"] = slow.check(exact=False, patience=args.patience)
        ratio, peak = times["wcl"].milliseconds / times[target.peer].milliseconds, commands["wcl"].megabytes()
        print_row(f"`{name}`", *(times.get(program, "") for program in LABELS),
                  f"{ratio:.2f} × {LABELS[target.peer]}", f"{peak:.0f} MB")
        missed += misses(name, ratio=(ratio, target.ratio), megabytes=(peak, target.megabytes))
    if args.chart:
        args.chart.write_text(draw(results), encoding="utf-8")
    return missed


def measure_growth(args: argparse.Namespace, scratch: Path) -> list[str]:
    print_heading("Workload", "Time at 10 × the size", "Memory")
    missed = []
    for name in args.names:
        small, large = (prepare(args.build_dir, scratch / f"{name}-{factor}", name, args.scale * factor,
                                args.seed)["wcl"] for factor in (1, 10))
        times, target = fastest({"wcl": small, "wcl-large": large}, runs_of(name, args)), TARGETS[name]
        slower = times["wcl-large"].milliseconds / times["wcl"].milliseconds
        larger = large.megabytes() / small.megabytes()
        print_row(f"`{name}`", f"{slower:.1f} ×", f"{larger:.1f} ×")
        missed += misses(name, time=(slower, target.time_growth), memory=(larger, target.memory_growth))
    return missed


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/yardstick", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(TARGETS), help=f"of: {' '.join(TARGETS)}")
    parser.add_argument("--build-dir", type=lambda path: Path(path).resolve(), required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="the targets are for 1")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--patience", type=float, default=60, help="0 leaves Jsonnet out")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--chart", type=Path, metavar="FILE.svg", help="also draw the times")
    mode.add_argument("--growth", action="store_true", help="compare each workload with ten times its size")
    args = parser.parse_intermixed_args()
    if unknown := set(args.names) - set(TARGETS):
        parser.error(f"no workload is named {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        missed = (measure_growth if args.growth else measure_speed)(args, Path(scratch))
    print("\n" + ("\n".join(missed) or "every target holds"))
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
