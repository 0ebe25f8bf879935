#!/usr/bin/env python3
"""Builds the tree-sitter grammar and installs it, with its queries, for an editor.

It needs the `tree-sitter` command, version 0.25 or later, and a C compiler. For Zed it needs git instead of the
compiler, and writes an extension that Zed then builds.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

GRAMMAR = Path(__file__).resolve().parent.parent / "editors/tree-sitter-wcl"
# The oldest version of the parser's interface that tree-sitter writes, which the most editors can load.
ABI = "14"

# The queries use Neovim's names for captures. These are the other editors' names, where they differ.
TEXT_OBJECTS = {f"{thing}.{ours}": f"{thing}.{theirs}" for thing in ("class", "function", "parameter", "comment")
                for ours, theirs in (("inner", "inside"), ("outer", "around"))}
HELIX_CAPTURES = TEXT_OBJECTS | {
    "assignment.inner": "entry.inside",
    "assignment.outer": "entry.around",
    "boolean": "constant.builtin.boolean",
    "comment.documentation": "comment.line.documentation",
    "function.call": "function",
    "indent.auto": "_text",
    "indent.begin": "indent",
    "indent.branch": "outdent",
    "keyword.conditional": "keyword.control.conditional",
    "keyword.import": "keyword.control.import",
    "keyword.modifier": "keyword.storage.modifier",
    "keyword.repeat": "keyword.control.repeat",
    "local.definition.parameter": "local.definition.variable.parameter",
    "number": "constant.numeric",
    "property": "variable.other.member",
    "string.escape": "constant.character.escape",
}
ZED_CAPTURES = TEXT_OBJECTS | {
    "comment.documentation": "comment.doc",
    "indent.auto": "_text",
    "indent.begin": "indent",
    "indent.branch": "end",
}

ZED_EXTENSION = """\
id = "wcl"
name = "WCL"
description = "Highlighting for the WCL configuration language"
version = "{version}"
schema_version = 1

[grammars.wcl]
repository = "{repository}"
rev = "{revision}"
"""
ZED_LANGUAGE = """\
name = "WCL"
grammar = "wcl"
path_suffixes = ["wcl"]
line_comments = ["// ", "/// "]
tab_size = 2
brackets = [
  { start = "{", end = "}", close = true, newline = true },
  { start = "[", end = "]", close = true, newline = true },
  { start = "(", end = ")", close = true, newline = true },
  { start = '"', end = '"', close = true, newline = false },
]
"""


def run(*command: str | Path, folder: Path = GRAMMAR) -> str:
    if not shutil.which(command[0]):
        sys.exit(f"install_grammar.py: `{command[0]}` is not installed; docs/editors.md says what is needed")
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"install_grammar.py: `{command[0]} {command[1]}` failed\n{done.stdout}".rstrip())
    return done.stdout.strip()


def generate() -> None:
    # From version 0.26 on, tree-sitter can read grammar.js without Node.js.
    runtime = [] if shutil.which("node") else ["--js-runtime", "native"]
    run("tree-sitter", "generate", "--abi", ABI, *runtime)


def build(library: Path) -> None:
    """Replaces the library by renaming, since a running editor may have the old one loaded."""
    library.parent.mkdir(parents=True, exist_ok=True)
    fresh = library.with_suffix(".new")
    run("tree-sitter", "build", "--output", fresh)
    fresh.replace(library)


def copy_queries(folder: Path, names: str, captures: dict[str, str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in names.split():
        text = (GRAMMAR / f"queries/{name}.scm").read_text(encoding="utf-8")
        text = re.sub(r"(?<=@)[\w.]+", lambda capture: captures.get(capture[0], capture[0]), text)
        (folder / f"{name}.scm").write_text(text, encoding="utf-8")


def for_neovim(folder: Path) -> None:
    build(folder / "parser/wcl.so")
    copy_queries(folder / "queries/wcl", "highlights injections locals textobjects indents folds", {})


def for_helix(folder: Path) -> None:
    build(folder / "grammars/wcl.so")
    copy_queries(folder / "queries/wcl", "highlights injections locals textobjects indents", HELIX_CAPTURES)


def for_zed(folder: Path) -> None:
    """Zed takes a grammar only from a git repository that holds the generated parser, so this makes one."""
    repository = folder / "tree-sitter-wcl"
    shutil.copytree(GRAMMAR / "src", repository / "src", dirs_exist_ok=True)
    run("git", "init", "--quiet", folder=repository)
    run("git", "add", "src", folder=repository)
    run("git", "-c", "user.name=wcl", "-c", "user.email=", "commit", "--quiet", "--allow-empty", "--no-gpg-sign",
        "--message=Generate the parser", folder=repository)
    revision = run("git", "rev-parse", "HEAD", folder=repository)
    version = json.loads((GRAMMAR / "tree-sitter.json").read_text(encoding="utf-8"))["metadata"]["version"]
    (folder / "extension.toml").write_text(
        ZED_EXTENSION.format(version=version, repository=repository.as_uri(), revision=revision))
    copy_queries(folder / "languages/wcl", "highlights injections textobjects indents", ZED_CAPTURES)
    (folder / "languages/wcl/config.toml").write_text(ZED_LANGUAGE)


def main() -> None:
    config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    editors = {
        "helix": (for_helix, config / "helix/runtime"),
        "neovim": (for_neovim, data / "nvim/site"),
        "zed": (for_zed, data / "wcl/zed"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("editor", choices=editors)
    parser.add_argument("folder", nargs="?", type=Path, help="where to install (default: the editor's own folder)")
    options = parser.parse_args()
    install, default = editors[options.editor]
    folder = (options.folder or default).resolve()
    generate()
    try:
        install(folder)
    except OSError as problem:
        sys.exit(f"install_grammar.py: {problem}")
    print(f"installed in {folder}")


if __name__ == "__main__":
    main()
