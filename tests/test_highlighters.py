"""The highlighters know all of the engine's words. A unit test keeps words.json current."""

import json
import subprocess
import sys

import pytest


def check(root, *arguments):
    return subprocess.run([sys.executable, "-B", root / "editors/generator/generate.py", "--check", *arguments],
                          capture_output=True, text=True, check=False)


def test_the_highlighters_are_current(root):
    done = check(root)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("table, files", [("builtins", 5), ("types", 4), ("keywords", 4)])
def test_a_new_word_puts_them_behind(table, files, root, folder):
    """tree-sitter finds types and keywords by their place, so only its builtins are a list."""
    words = json.loads((root / "editors/generator/words.json").read_text())
    words[table].append("novel")
    (folder / "words.json").write_text(json.dumps(words))
    done = check(root, "--words", folder / "words.json")
    assert (done.returncode, done.stderr.count("is out of date")) == (1, files)
