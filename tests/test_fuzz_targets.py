"""Runs each fuzz target on its seeds and past findings, without fuzzing. This is also what puts the bytecode
of every language case through the verifier."""

import subprocess
from pathlib import Path

import pytest
from fuzz_seeds import write_seeds

TARGETS = sorted(path.stem.removesuffix("_fuzzer") for path in Path(__file__).parent.glob("fuzz/*_fuzzer.cpp"))


@pytest.mark.parametrize("target", TARGETS)
def test_seeds_and_findings(target: str, build_dir: Path, folder: Path) -> None:
    write_seeds(target, folder)
    inputs = sorted(path.name for path in folder.iterdir())
    assert inputs
    done = subprocess.run([build_dir / f"fuzz/fuzz-{target}", *inputs], cwd=folder, stderr=subprocess.PIPE,
                          text=True, errors="replace", timeout=900)
    if done.returncode != 0:
        last = max(inputs, key=done.stderr.rfind)
        pytest.fail((folder / last).read_text(errors="replace") + done.stderr.rpartition(last)[2], pytrace=False)
