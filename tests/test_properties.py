"""Seeded properties of generated documents. WCL_SEEDS=1000 tries more of them."""

import json
import os
import random
import tomllib
from pathlib import Path
from typing import Any

import pytest
import yaml
from case_file import run_wcl
from programs import random_document

SEEDS = range(int(os.environ.get("WCL_SEEDS", 25)))
DOCUMENTS_FOR_A_SEED = 20


def canonical(value: Any) -> str:
    """Keeps 1, 1.0 and true apart, which `==` does not."""
    return json.dumps(value, sort_keys=True)


def shuffled(rng: random.Random, declarations: list[str]) -> str:
    return "\n".join(rng.sample(declarations, len(declarations))) + "\n"


@pytest.mark.parametrize("seed", SEEDS)
def test_neither_passes_nor_order_change_a_value(seed: int, wcl: str, folder: Path) -> None:
    rng = random.Random(seed)
    for _ in range(DOCUMENTS_FOR_A_SEED):
        document = random_document(rng)
        for text in ("\n".join(document.declarations), shuffled(rng, document.declarations)):
            on, off = (run_wcl(wcl, folder, "eval", "--quiet", "-", *flags, stdin=text)
                       for flags in ([], ["--no-optimize"]))
            for passes, outcome in (("on", on), ("off", off)):
                report = f"passes {passes}:\n{text}\n{outcome.stderr}"
                assert outcome.status == int(document.output is None), report
                if document.output is None:
                    assert any(f"error[{code}]" in outcome.stderr for code in ("E051", "E054", "E055")), report
                else:
                    assert canonical(json.loads(outcome.stdout)) == canonical(document.output), report
            assert on.stdout == off.stdout, text


@pytest.mark.parametrize("seed", SEEDS)
def test_every_format_reads_back_equal(seed: int, wcl: str, folder: Path) -> None:
    rng = random.Random(f"formats {seed}")
    while (document := random_document(rng)).output is None:
        pass
    for name, read in (("yaml", yaml.safe_load), ("toml", tomllib.loads)):
        outcome = run_wcl(wcl, folder, "eval", "-", "--format", name, stdin="\n".join(document.declarations))
        assert canonical(read(outcome.stdout)) == canonical(document.output)


COMBINED_LIBRARY = [
    'schema "row" {\n name: string\n zone: string\n cores: int @default(2)\n}',
    'table inventory : row = import_table("./inventory.csv")',
    """macro machines(wanted) {
      for entry in inventory {
        if entry.zone == wanted {
          @billed(entry.cores)
          partial machine ${entry.name} { zone = wanted, cores = entry.cores }
        }
      }
    }""",
    "macro @billed(units) {\n inject { cost = units * rate * copies }\n}",
    """schema "machine" {
      zone: string @validate(one_of = zones)
      cores: int
      cost: int
      copies: int @default(1)
    }""",
]
COMBINED_MAIN = [
    "total_cost = sum(query(machine | .cost))",
    "doubled = sort(query(machine | .copies > 1 | .id))",
    'import "./library.wcl"',
    'export let zones = ["north", "south"]',
    "for place in zones { machines(place) }",
    "for place in zones {\n report ${place} { cores = sum(query(machine | .zone == place | .cores)) }\n}",
    'validation "all-placed" {\n check = len(query(machine)) == len(inventory)\n message = "lost"\n}',
]


@pytest.mark.parametrize("seed", SEEDS)
def test_features_combine_in_any_order(seed: int, wcl: str, folder: Path) -> None:
    """An imported macro loops over a CSV table and makes fragments, which an attribute macro extends, a schema
    fills with defaults, and queries read."""
    rng = random.Random(seed)
    rows = [{"name": f"m{i}", "zone": rng.choice(["north", "south"]), "cores": rng.choice(["", 4, 8])}
            for i in range(rng.randrange(2, 30))]
    rate, doubled = rng.randrange(1, 9), sorted(rng.sample([row["name"] for row in rows], 2))
    extra = [f"export let rate = {rate}", *(f"partial machine {name} {{ copies = 2 }}" for name in doubled)]
    (folder / "inventory.csv").write_text("Name,Zone,Cores\n"
                                          + "".join("{name},{zone},{cores}\n".format(**row) for row in rows))
    (folder / "library.wcl").write_text(shuffled(rng, COMBINED_LIBRARY))
    (folder / "main.wcl").write_text(shuffled(rng, COMBINED_MAIN + extra))

    inventory = [row | {"cores": row["cores"] or 2} for row in rows]
    machines = {}
    for row in inventory:
        copies = 2 if row["name"] in doubled else 1
        machines[row["name"]] = {"zone": row["zone"], "cores": row["cores"], "copies": copies,
                                 "cost": row["cores"] * rate * copies}
    expected = {
        "inventory": inventory, "machine": machines, "doubled": doubled,
        "total_cost": sum(machine["cost"] for machine in machines.values()),
        "report": {zone: {"cores": sum(row["cores"] for row in inventory if row["zone"] == zone)}
                   for zone in ("north", "south")},
    }
    for flags in ([], ["--no-optimize"]):
        outcome = run_wcl(wcl, folder, "eval", "main.wcl", *flags)
        assert outcome.stderr == "", (folder / "main.wcl").read_text()
        assert canonical(json.loads(outcome.stdout)) == canonical(expected)


@pytest.mark.parametrize("seed", range(4))
def test_threads_change_no_output_or_diagnostic(seed: int, wcl: str, folder: Path) -> None:
    """Odd seeds keep the documents that fail, and add syntax errors."""
    rng, is_faulty = random.Random(seed), seed % 2 == 1
    (folder / "main.wcl").write_text('import "./part*.wcl"')
    for i in range(300):
        document = random_document(rng)
        items = [text for text in document.declarations if document.output is not None or is_faulty]
        if any(text.startswith("macro") for text in items):
            continue
        flaw = "oops = [1 2]" if is_faulty and rng.random() < 0.01 else ""
        (folder / f"part{i}.wcl").write_text(f"part p{i} {{\n{shuffled(rng, items)}{flaw}\n}}")
    one, two = (run_wcl(wcl, folder, "eval", "main.wcl", "--jobs", jobs) for jobs in "12")
    assert one.status == int(is_faulty), one.stderr
    assert one == two
