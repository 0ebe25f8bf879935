"""The check of the layers, on the checkout and on small trees that break each rule."""

import subprocess
import sys

import pytest

LAYERS = ["runtime/platform", "runtime/memory", "ir", "ir/passes", "vm/include", "cli/platform", "cli", "tests"]


def check(root, checkout):
    done = subprocess.run([sys.executable, root / "scripts/check_layers.py", checkout], capture_output=True, text=True)
    assert done.returncode == (1 if done.stderr else 0)
    return done.stderr


def tree_with(folder, file, header):
    for layer in [*LAYERS, "cmake"]:
        (folder / layer).mkdir(parents=True, exist_ok=True)
    (folder / "cmake/layers.txt").write_text("# A comment.\n" + "".join(f"{layer}  # Why.\n" for layer in LAYERS))
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text(f"#pragma once\n#  include {header}\n")
    return folder


def test_the_checkout_keeps_to_its_layers(root):
    assert check(root, root) == ""


@pytest.mark.parametrize(("file", "header"), [
    ("runtime/platform/a.cpp", "<unistd.h>"),
    ("cli/platform/a.cpp", "<sys/stat.h>"),
    ("tests/unit/a.cpp", "<pthread.h>"),
    ("cli/a.cpp", "<thread>"),
    ("ir/a.h", "<vector>"),
    ("ir/a.h", "<absl/hash/hash.h>"),
    ("ir/passes/a.cpp", '"ir/b.h"'),
    ("ir/passes/deeper/a.cpp", '"ir/passes/b.h"'),
    ("cli/a.cpp", '"wcl/vm.h"'),
])
def test_what_is_allowed(file, header, root, folder):
    assert check(root, tree_with(folder, file, header)) == ""


@pytest.mark.parametrize(("file", "header", "complaint"), [
    ("runtime/memory/a.cpp", "<sys/mman.h>", ":2: the system header <sys/mman.h> belongs in runtime/platform"),
    ("runtime/memory/a.h", "<emmintrin.h>", ":2: the system header <emmintrin.h> belongs in runtime/platform"),
    ("ir/a.cpp", "<thread>", ":2: the system header <thread> belongs in runtime/platform"),
    ("cli/a.cpp", "<unistd.h>", ":2: the system header <unistd.h> belongs in cli/platform"),
    ("cli/a.cpp", "<csignal>", ":2: the system header <csignal> belongs in cli/platform"),
    ("cli/a.cpp", '"unistd.h"', ":2: unistd.h is in no layer"),
    ("runtime/platform/a.cpp", '"runtime/memory/b.h"', ":2: runtime/platform/ may not include runtime/memory/b.h"),
    ("ir/a.cpp", "<ir/passes/b.h>", ":2: ir/ may not include ir/passes/b.h"),
    ("ir/a.cpp", '"wcl/vm.h"', ":2: ir/ may not include wcl/vm.h"),
    ("ir/a.cpp", '"ir/../cli/b.h"', ":2: ir/../cli/b.h is in no layer"),
    ("ir/a.cpp", "<fmt/format.h>", ":2: of fmt, only <fmt/core.h>"),
    ("vm/include/a.h", '"ir/b.h"', ":2: a public header may not include ir/b.h"),
    ("ir/new/a.cpp", "<vector>", ": cmake/layers.txt does not list its folder"),
])
def test_what_is_refused(file, header, complaint, root, folder):
    assert check(root, tree_with(folder, file, header)).startswith(file + complaint)
