"""Every diagnostic code is raised by a test."""

import re
from pathlib import Path

from case_file import all_cases
from test_limits import LIMITS


def test_every_code_is_expected_somewhere(root: Path) -> None:
    declared = set(re.findall(r"^  X\((\w+),", (root / "runtime/fault/codes.h").read_text(), re.M))
    expected = {limit.code for limit in LIMITS.values()} | {
        wish.partition("@")[0]
        for case in all_cases()
        for section in case.find("error", "warning")
        for wish in section.argument.split()
    }
    assert declared and sorted(declared - expected) == []
