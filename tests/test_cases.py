"""Runs tests/cases/*.cases, whose format case_file.py describes."""

from pathlib import Path

import pytest
from case_file import CHECKS, Case, Outcome, Section, all_cases, section_text

CASES = all_cases()


def holds(section: Section, outcome: Outcome) -> bool:
    match section.word:
        case "json":
            return outcome.has_json(section.text)
        case "error":
            return not outcome.stdout and outcome.has_codes("error", section.argument.split())
        case "warning":
            return outcome.has_codes("warning", section.argument.split())
        case "says":
            return section.argument in outcome.stdout + outcome.stderr
        case "hides":
            return section.argument not in outcome.stdout + outcome.stderr
    raise ValueError(section.word)


def check(case: Case, outcome: Outcome, folder: Path, update_snapshots: bool) -> None:
    assert outcome.status == case.status, str(outcome)
    for section in case.find(*CHECKS - {"exit"}):
        if section.word == "snapshot":
            text = section_text(getattr(outcome, section.argument).replace(str(folder), "$PWD"))
            if update_snapshots and text != section.text:
                case.write_snapshot(section.argument, text)
            else:
                assert text == section.text
        elif section.word == "stdout":
            assert outcome.stdout == section.text
        elif section.word == "after":
            assert (folder / section.argument).read_bytes().decode(errors="replace") == section.text
        elif not holds(section, outcome):
            pytest.fail(f"wanted {section.word} {section.argument}\n{section.text}got {outcome}", pytrace=False)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_case(case: Case, wcl: str, folder: Path, update_snapshots: bool) -> None:
    case.write_files(folder)
    check(case, case.run(wcl, folder), folder, update_snapshots)


@pytest.mark.parametrize(
    "case", [c for c in CASES if c.arguments[:1] == ["eval"] and "--no-optimize" not in c.arguments], ids=str
)
def test_case_unoptimized(case: Case, wcl: str, folder: Path, update_snapshots: bool) -> None:
    if update_snapshots and case.find("snapshot"):
        pytest.skip("the snapshot is being rewritten")
    case.write_files(folder)
    check(case, case.run(wcl, folder, "--no-optimize"), folder, False)
