"""Each optimisation has two snapshots of one document in tests/cases/passes.cases, and it changes them."""

import re
from pathlib import Path

from case_file import CASES_FOLDER, read_cases, run_wcl


def test_each_pass_changes_its_snapshot(wcl: str, folder: Path) -> None:
    usage = run_wcl(wcl, folder, "inspect", "--help").stdout
    cases = {case.name: case for case in read_cases(CASES_FOLDER / "passes.cases")}
    for name in re.findall(r"--no-pass ([\w|-]+)", usage)[0].split("|"):
        on, off = cases[f"{name}, on"], cases[f"{name}, off"]
        assert on.find("file") == off.find("file") and off.arguments == [*on.arguments, "--no-pass", name]
        assert on.find("snapshot") != off.find("snapshot"), name
