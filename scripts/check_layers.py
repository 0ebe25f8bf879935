#!/usr/bin/env python3
"""Checks what the C++ files include: check_layers.py [CHECKOUT]

A file may include its own layer and those that cmake/layers.txt lists before it. Only the two platform folders may
include the system's headers. The public headers include nothing but each other and the standard library.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')
PUBLIC_FOLDER = "vm/include"
PUBLIC = re.compile(r"wcl(\.h|/.*)")
STANDARD = re.compile(r"[a-z_]+")
STANDARD_C = re.compile(r"std(bool|def|int)\.h")
LIBRARY = re.compile(r"(absl|boost|CLI|fmt|re2)/.*|(sha2|simdjson|utf8proc|yaml)\.h")
# These are standard, but make system calls. The engine leaves those to runtime/platform; the CLI may use them.
SYSTEM_CALLS = {"filesystem", "fstream", "future", "iostream", "thread"}
# These run on Linux alone, and may include their neighbours and generated headers by name.
UNSHIPPED = {"bench", "tests"}
KNOWS_THE_SYSTEM = {"runtime/platform", "cli/platform", *UNSHIPPED}
# runtime/fault/fault.cpp compiles only what <fmt/core.h> needs, so another of fmt's headers may fail to link.
HOLDS_FMT = "runtime/fault/fault.cpp"


def read_layers(root: Path) -> list[str]:
    return re.findall(r"^[a-z_/.]+", (root / "cmake/layers.txt").read_text(), re.M)


def layer_of(path: PurePosixPath, layers: list[str]) -> str | None:
    """The file itself if it is listed, or the innermost listed folder. Only bench/ and tests/ cover subfolders."""
    layer = next((str(folder) for folder in (path, *path.parents) if str(folder) in layers), None)
    is_unlisted = layer is not None and "/" not in layer and len(path.parts) > 2 and layer not in UNSHIPPED
    return None if is_unlisted else layer


def objection(path: PurePosixPath, layer: str, header: str, is_quoted: bool, layers: list[str]) -> str:
    """Why the file may not include the header, or nothing."""
    if layer == PUBLIC_FOLDER:
        is_allowed = any(kind.fullmatch(header) for kind in (PUBLIC, STANDARD, STANDARD_C))
        return "" if is_allowed else f"a public header may not include {header}"
    ours = PurePosixPath(PUBLIC_FOLDER, header) if PUBLIC.fullmatch(header) else PurePosixPath(header)
    owner = layer_of(ours, layers)
    if ".." in ours.parts or (is_quoted and owner is None and layer not in UNSHIPPED):
        return f"{header} is in no layer; name a header from the top of the checkout"
    if owner is not None:
        return f"{layer}/ may not include {header}" if layers.index(owner) > layers.index(layer) else ""
    if header.startswith("fmt/") and header != "fmt/core.h" and str(path) != HOLDS_FMT:
        return f"of fmt, only <fmt/core.h> may be included, not <{header}>"
    if layer in KNOWS_THE_SYSTEM or LIBRARY.fullmatch(header):
        return ""
    if STANDARD.fullmatch(header) and header != "csignal" and (path.parts[0] == "cli" or header not in SYSTEM_CALLS):
        return ""
    return f"the system header <{header}> belongs in {'cli' if path.parts[0] == 'cli' else 'runtime'}/platform"


def violations(root: Path) -> Iterator[str]:
    layers = read_layers(root)
    yield from (f"cmake/layers.txt: there is no {layer}" for layer in layers if not (root / layer).exists())
    tops = {layer.partition("/")[0] for layer in layers}
    for file in sorted(file for top in tops for file in (root / top).rglob("*") if file.suffix in (".h", ".cpp")):
        path = PurePosixPath(file.relative_to(root).as_posix())
        layer = layer_of(path, layers)
        if layer is None:
            yield f"{path}: cmake/layers.txt does not list its folder"
            continue
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            include = INCLUDE.match(line)
            if include and (reason := objection(path, layer, include[2], include[1] == '"', layers)):
                yield f"{path}:{number}: {reason}"


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent
    sys.exit("\n".join(violations(checkout)) or 0)
