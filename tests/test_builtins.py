"""Runs each builtin's example. docs/functions.md has one for each, and a unit test keeps that page current."""

import re
from pathlib import Path

import pytest
from case_file import run_wcl

PAGE = (Path(__file__).resolve().parent.parent / "docs/functions.md").read_text(encoding="utf-8")
DECLARATIONS = re.findall(r"^```wcl\n((?:.*\n)*?)```$", PAGE, re.M)[0]
FILES = dict(re.findall(r"^```\w+ file=(.*)\n((?:.*\n)*?)```$", PAGE, re.M))
ROWS = [[cell.strip(" `").replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        for line in PAGE.splitlines() if line.startswith("| `")]
EXAMPLES = {signature.partition("(")[0]: (example, result) for signature, _, example, result in ROWS}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name: str, wcl: str, folder: Path) -> None:
    example, result = EXAMPLES[name]
    assert re.search(rf"\b{name}\(", example)
    for file, text in FILES.items():
        (folder / file).write_text(text)
    (folder / "main.wcl").write_text(f"{DECLARATIONS}result = {example}\n", encoding="utf-8")
    for passes in ([], ["--no-optimize"]):
        outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--select", "result", *passes)
        if re.fullmatch(r"E\d+", result):
            assert outcome.status == 1 and outcome.has_codes("error", [result]), str(outcome)
        else:
            assert outcome.stderr == "" and outcome.has_json(result), str(outcome)
