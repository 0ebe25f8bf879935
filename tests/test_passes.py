"""No pass changes a result, and each changes its snapshot in tests/cases/passes.cases. WCL_SEEDS=1000 tries more
documents."""

import json
import os
import random
import re
from pathlib import Path

import pytest
from case_file import CASES_FOLDER, Outcome, read_cases, run_wcl
from pipelines import Pipelines
from programs import random_document
from structures import Structure

SEEDS = range(int(os.environ.get("WCL_SEEDS", 12)))


@pytest.fixture
def passes(wcl: str, folder: Path) -> list[str]:
    return re.findall(r"the passes are (.*)", run_wcl(wcl, folder, "eval", "-", "--no-pass", "?").stderr)[0].split(", ")


def test_each_pass_changes_its_snapshot(passes: list[str]) -> None:
    cases = {case.name: case for case in read_cases(CASES_FOLDER / "passes.cases")}
    for name in passes:
        on, off = cases[f"{name}, on"], cases[f"{name}, off"]
        assert on.find("file") == off.find("file") and off.arguments == [*on.arguments, "--no-pass", name]
        assert on.find("snapshot") != off.find("snapshot"), name


def agreed_outcome(wcl: str, folder: Path, files: dict[str, str], passes: list[str]) -> Outcome:
    """The outcome with all passes on, which must be the same with all off, and with each of `passes` off."""
    for name, text in files.items():
        (folder / name).write_text(text)
    optimised = run_wcl(wcl, folder, "eval", "main.wcl", "--quiet", "--compact")
    assert optimised.status in (0, 1), f"{files['main.wcl']}\n{optimised.stderr}"
    for flags in (["--no-optimize"], *(["--no-pass", name] for name in passes)):
        other = run_wcl(wcl, folder, "eval", "main.wcl", "--quiet", "--compact", *flags)
        assert (other.status, other.stdout) == (optimised.status, optimised.stdout), (
            f"{flags}\n{files['main.wcl']}\n{optimised.stderr}\n{other.stderr}")
    return optimised


@pytest.mark.parametrize("seed", SEEDS)
def test_expressions_agree_without_each_pass(seed: int, wcl: str, folder: Path, passes: list[str]) -> None:
    rng = random.Random(f"passes {seed}")
    for _ in range(4):
        document = random_document(rng)
        outcome = agreed_outcome(wcl, folder, {"main.wcl": "\n".join(document.declarations)}, passes)
        assert (json.loads(outcome.stdout) if outcome.status == 0 else None) == document.output


@pytest.mark.parametrize("seed", SEEDS)
def test_structures_agree_without_each_pass(seed: int, wcl: str, folder: Path, passes: list[str]) -> None:
    rng = random.Random(seed)
    for _ in range(4):
        structure = Structure(rng)
        text = "\n".join(rng.sample(structure.declarations, len(structure.declarations)))
        outcome = agreed_outcome(wcl, folder, {"main.wcl": text}, passes)
        assert outcome.status == 0, f"{text}\n{outcome.stderr}"
        assert json.loads(outcome.stdout) == structure.output, text


@pytest.mark.parametrize("seed", SEEDS)
def test_indexed_batched_and_plain_pipelines_agree(seed: int, wcl: str, folder: Path, passes: list[str]) -> None:
    rng = random.Random(seed)
    statuses = [
        agreed_outcome(wcl, folder, Pipelines(rng).files, ["indexes", "batches", rng.choice(passes)]).status
        for _ in range(16)
    ]
    assert 0 in statuses, "every document failed, so no value was compared"


@pytest.mark.parametrize("seed", SEEDS)
def test_expressions_of_one_shape_keep_their_own_literals_and_places(seed: int, wcl: str, folder: Path) -> None:
    rng = random.Random(seed)
    is_faulty = seed % 2 == 1
    blocks = []
    for i in range(40):
        number, word = rng.randrange(0 if is_faulty else 1, 4), rng.choice(["a", "bb", "a longer word"])
        own = rng.choice(["", f"let base = {i}", f"base = {i}.5"])
        blocks.append(f"""s b{i} {{
          ratio = {rng.choice(["", " "])}base / {number} + {rng.choice([1, 1, 1, 2.5])}
          label = upper("{word}") + "-${{ratio}}"
          entries = {{"{word}": ratio, fixed: [{number}]}}
          peers = len(query(s | .size == {number}))
          size = {number}
          scaled = map([1, 2], n => n * {number})
          {own}
        }}""")
    (folder / "main.wcl").write_text("let base = 7\n" + "\n".join(blocks))
    shared, apart = (run_wcl(wcl, folder, "eval", "main.wcl", *flags) for flags in ([], ["--no-pass", "sharing"]))
    assert shared.status == int(is_faulty), shared.stderr
    assert shared == apart
