#!/usr/bin/env python3
"""Runs clang-tidy on all sources, or on the given files and folders: tidy.py [PATH...]

Most of its time goes to the libraries' headers, so the files of a folder are checked together, as one
translation unit. Files that cannot share one, because their private names clash, are checked in halves.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build-test"
WARNINGS = ("-Wall", "-Wextra", "-Wconversion", "-Wno-sign-conversion")
# The examples are projects of their own, which the build's list of commands lacks.
STANDARDS = {".c": "-std=c99", ".cpp": "-std=c++20"}


def compiler_flags(command: str) -> tuple[str, ...]:
    words = shlex.split(command)
    return tuple(word for before, word in zip(words, words[1:])
                 if word.startswith(("-I", "-D", "-std", "-isystem")) or before == "-isystem")


def tidy(files: list[Path], flags: tuple[str, ...]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=files[0].suffix) as unit:
        unit.write("".join(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files))
        unit.flush()
        syntax = ["clang-tidy-16", "--quiet", f"--config-file={ROOT}/.clang-tidy", unit.name]
        if len(files) > 1:
            trial = [*syntax, "--checks=-*,misc-misplaced-const", "--", *flags]
            if subprocess.run(trial, capture_output=True).returncode != 0:
                return tidy(files[:len(files) // 2], flags) + tidy(files[len(files) // 2:], flags)
        done = subprocess.run([*syntax, "--", *flags, *WARNINGS], capture_output=True, text=True)
    return "" if done.returncode == 0 else done.stdout or done.stderr or f"clang-tidy failed on {files}\n"


def main() -> int:
    wanted = [Path(path).resolve() for path in sys.argv[1:]] or [ROOT]
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"]).resolve()
        if any(map(file.is_relative_to, wanted)) and not file.is_relative_to(BUILD):
            groups[file.parent, compiler_flags(entry["command"])].append(file)
    for file in ROOT.glob("examples/*/*.c*"):
        if file.suffix in STANDARDS and any(map(file.is_relative_to, wanted)):
            groups[file.parent, (STANDARDS[file.suffix], f"-I{ROOT}/vm/include")].append(file)
    if not groups:
        sys.exit("no source file matches")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(tidy, groups.values(), (flags for _, flags in groups)))
    print(f"{findings}clang-tidy checked {sum(map(len, groups.values()))} files")
    return int(bool(findings))


if __name__ == "__main__":
    sys.exit(main())
