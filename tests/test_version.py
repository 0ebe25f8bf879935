"""The release's version is the one in `project()` of CMakeLists.txt. Manifests and pages that must spell it out are
checked against it here, and `--update-snapshots` rewrites them.
"""

import re
from pathlib import Path

import pytest
from case_file import run_wcl

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.search(r"^project\(wcl VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"), re.M)[1]

# Each file, with a pattern for the text that stands before the version in it.
COPIES = {
    "bindings/dotnet/src/Wcl/Wcl.csproj": "<Version>",
    "bindings/jvm/pom.xml": r"<artifactId>wcl</artifactId>\s*<version>",
    "bindings/python/pyproject.toml": '^version = "',
    "bindings/ruby/wcl.gemspec": r'spec\.version = "',
    "bindings/rust/Cargo.toml": '^version = "',
    "bindings/zig/build.zig.zon": r'\.version = "',
    "docs/bindings/dotnet.md": 'Include="Wcl" Version="',
    "docs/bindings/go.md": r"require example\.com/wcl v",
    "docs/bindings/jvm.md": "wcl:wcl:",
    "editors/tree-sitter-wcl/tree-sitter.json": '"version": "',
    "editors/vscode/package-lock.json": r'"name": "wcl",\s*"version": "',
    "editors/vscode/package.json": '^  "version": "',
}


@pytest.mark.parametrize("name", COPIES)
def test_a_copy_agrees(name, update_snapshots):
    path = ROOT / name
    copy = re.compile(rf"({COPIES[name]})(\d+\.\d+\.\d+)", re.M)
    if update_snapshots:
        path.write_text(copy.sub(rf"\g<1>{VERSION}", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert {version for _, version in copy.findall(path.read_text(encoding="utf-8"))} == {VERSION}


def test_the_program_and_its_man_page_agree(wcl, folder):
    assert run_wcl(wcl, folder, "--version").stdout == f"wcl {VERSION}\n"
    assert f'"wcl {VERSION}"' in run_wcl(wcl, folder, "help", "--man").stdout
