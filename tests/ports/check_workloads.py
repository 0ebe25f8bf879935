"""A port gives the same bytes as the usual build, which is in WCL_BUILD_DIR, on the yardstick's workloads."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "bench/yardstick"))
from workloads import WORKLOADS

SCALE = 0.02


@pytest.mark.parametrize("name", WORKLOADS)
def test_same_bytes(name, wcl, folder):
    files, _ = WORKLOADS[name](SCALE, random.Random(1))
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)

    def output(program, *flags, **variables):
        return subprocess.run([program, "eval", "main.wcl", *flags], cwd=folder, env=os.environ | variables,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=True).stdout

    usual = Path(os.environ["WCL_BUILD_DIR"]) / "wcl"
    assert output(wcl, "--compact") == output(usual, "--compact")
    # At this size, work is split among threads only on request.
    assert output(wcl, "--format", "yaml", WCL_SPLIT_EAGERLY="1") == output(usual, "--format", "yaml")
