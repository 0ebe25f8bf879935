"""Runs each Catch2 test of tests/unit in a process of its own, so that a crash fails only that test."""

import re
import subprocess
from pathlib import Path

import pytest


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    program = metafunc.config.option.build_dir / "wcl-tests"
    identity = subprocess.run([program, "--libidentify"], capture_output=True, text=True).stdout
    is_version_2 = re.search(r"version: +2\.", identity)
    # Catch2 2 exits with the number of names. Both versions quote a name that starts with `#`.
    options = ["--list-test-names-only"] if is_version_2 else ["--list-tests", "--verbosity", "quiet"]
    listing = subprocess.run([program, *options], capture_output=True, text=True)
    assert listing.stdout, listing.stderr
    metafunc.parametrize("name", [re.sub(r'^"(#.*)"$', r"\1", name) for name in listing.stdout.splitlines()])


def test_unit(name: str, build_dir: Path, root: Path) -> None:
    pattern = re.sub(r'([\\,\[\]"*~])', r"\\\1", name)
    done = subprocess.run([build_dir / "wcl-tests", pattern], cwd=root, timeout=900,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    if done.returncode != 0 or "No test cases matched" in done.stdout:
        pytest.fail(done.stdout, pytrace=False)
