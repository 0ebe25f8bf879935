"""What the workloads have in common: their type, their words, and the documents that wcl-bench uses too."""

import json
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

Files = dict[str, str]
Workload = Callable[[float, random.Random], tuple[Files, Any]]

REGIONS = ["us-east-1", "us-west-2", "eu-west-1", "eu-north-1", "ap-south-1", "sa-east-1"]
TEAMS = ["payments", "search", "identity", "storage", "edge", "billing", "ml", "mail"]
TIERS = ["gold", "silver", "bronze"]
LUA_PRINT = 'io.write(require("cjson").encode(out), "\\n")\n'


def lua(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"[{json.dumps(k)}]={lua(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "{" + ",".join(map(lua, value)) + "}"
    return json.dumps(value)


def hosts(count: int, rng: random.Random) -> list[dict[str, Any]]:
    return [
        {
            "name": f"host-{i}",
            "region": rng.choice(REGIONS),
            "team": rng.choice(TEAMS),
            "cores": 2 << rng.randrange(7),
            "load": rng.randrange(1, 1000) / 1000,
            "active": rng.random() < 0.9,
        }
        for i in range(count)
    ]


def hosts_csv(rows: list[dict[str, Any]]) -> str:
    lines = "".join(",".join(json.dumps(v).strip('"') for v in r.values()) + "\n" for r in rows)
    return "name,region,team,cores,load,active\n" + lines


def document(name: str) -> str:
    return (Path(__file__).resolve().parent.parent / "documents" / f"{name}.wcl").read_text()
