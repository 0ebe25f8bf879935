#!/usr/bin/env python3
"""Checks that each folder includes only the layers before it, and the public headers nothing of ours but
each other."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
PUBLIC = re.compile(r"wcl(\.h|/.*)")
STANDARD = re.compile(r"[a-z_]+|std(bool|def|int)\.h")


def violations(root: Path) -> Iterator[str]:
    layers = re.findall(r"^wcl_add_layer\((\w+)\)", (root / "CMakeLists.txt").read_text(), re.M)
    order = [*layers, "cli", "bench", "tests"]
    for rank, folder in enumerate(order):
        for path in sorted(p for p in (root / folder).rglob("*") if p.suffix in (".h", ".cpp")):
            for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                if not (include := INCLUDE.match(line)):
                    continue
                header, place = include[1], f"{path.relative_to(root)}:{number}"
                owner = "vm" if PUBLIC.fullmatch(header) else header.partition("/")[0]
                if path.is_relative_to(root / "vm/include"):
                    if not PUBLIC.fullmatch(header) and not STANDARD.fullmatch(header):
                        yield f"{place}: a public header may not include {header}"
                elif owner in order[rank + 1:] or owner == "..":
                    yield f"{place}: {folder}/ may not include {header}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).resolve().parent.parent)) or 0)
