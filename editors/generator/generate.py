"""Writes the highlighters from rules.py and from the engine's tables in words.json.

With --check it writes nothing, and fails if a file would change.
"""

import argparse
import json
import re
import sys
from pathlib import Path

import formats
import rules
from model import Words

EDITORS = Path(__file__).resolve().parent.parent
GENERATED_PART = re.compile(r"(Start of the generated part.*\n)(?:.*\n)*?(.*End of the generated part)")


def files(words: Words) -> dict[Path, str]:
    """What each file should hold. In three of the files, only one marked part is generated."""
    contexts = rules.contexts(words)
    whole = {
        "vscode/syntaxes/wcl.tmLanguage.json": formats.textmate(contexts),
        "sublime/WCL.sublime-syntax": formats.sublime(contexts),
    }
    parts = {
        "highlightjs/wcl.js": formats.highlight_js(contexts),
        "pygments/wcl_lexer.py": formats.pygments(contexts),
        "tree-sitter-wcl/queries/highlights.scm": formats.tree_sitter(words),
    }
    for name, part in parts.items():
        before, start, end, after = GENERATED_PART.split((EDITORS / name).read_text(encoding="utf-8"))
        whole[name] = before + start + part + end + after
    return {EDITORS / name: text for name, text in whole.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only name the files that are out of date")
    parser.add_argument("--words", type=Path, default=EDITORS / "generator/words.json", help="the engine's tables")
    options = parser.parse_args()
    wanted = files(Words(**json.loads(options.words.read_text(encoding="utf-8"))))
    stale = [path for path, text in wanted.items() if not path.exists() or path.read_text(encoding="utf-8") != text]
    if options.check and stale:
        sys.exit("\n".join(f"{path.relative_to(EDITORS.parent)} is out of date: run scripts/reference"
                           for path in stale))
    for path in stale:
        path.write_text(wanted[path], encoding="utf-8")


if __name__ == "__main__":
    main()
