"""The workloads on large CSV files, as workloads.py describes them.

main.sql does the same job in DuckDB, and must print the rows of expected.csv.
"""

import json
import random
from collections.abc import Iterable
from typing import Any

from inputs import LUA_PRINT, REGIONS, Files, document, hosts, hosts_csv, lua


def rows_text(rows: Iterable[Iterable[object]]) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def csv(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """A million CSV rows, filtered and summed once a region."""
    rows = hosts(int(1_000_000 * scale), rng)
    regions = {}
    for region in REGIONS:
        live = [r["cores"] for r in rows if r["region"] == region and r["active"]]
        regions[region] = {"hosts": len(live), "cores": sum(live)}
    return {
        "hosts.csv": hosts_csv(rows),
        "main.wcl": f"""let rows = import_table("hosts.csv")

for name in {json.dumps(REGIONS)} {{
  region ${{name}} {{
    let live = filter(rows, r => r.region == name && r.active == "true")
    hosts = len(live)
    cores = sum(map(live, r => to_int(r.cores)))
  }}
}}
""",
        "main.lua": f"""local rows, lines, out = {{}}, io.lines("hosts.csv"), {{region = {{}}}}
lines()
for line in lines do
  local a, b, c, d, e, f = line:match("([^,]*),([^,]*),([^,]*),([^,]*),([^,]*),([^,]*)")
  rows[#rows + 1] = {{name = a, region = b, team = c, cores = d, load = e, active = f}}
end
for _, name in ipairs({lua(REGIONS)}) do
  local hosts, cores = 0, 0
  for i = 1, #rows do
    local r = rows[i]
    if r.region == name and r.active == "true" then hosts, cores = hosts + 1, cores + tonumber(r.cores) end
  end
  out.region[name] = {{hosts = hosts, cores = cores}}
end
{LUA_PRINT}""",
        "main.sql": "select region, count(*), sum(cores) from 'hosts.csv' where active group by 1 order by 1;",
        "expected.csv": rows_text((name, *sums.values()) for name, sums in sorted(regions.items()) if sums["hosts"]),
    }, {"region": regions}


Sale = tuple[int, str, str, str, int, str]


def sales(scale: float, rng: random.Random) -> tuple[Files, list[Sale]]:
    """2,000,000 rows, 69 MB: 5,000 stores and 20,000 products."""
    pick = rng.randrange
    rows = [
        (i, f"2026-{pick(1, 13):02}-{pick(1, 29):02}", f"s{pick(5000)}", f"p{pick(20000)}", pick(1, 20),
         "" if pick(10) else "gift")
        for i in range(int(2_000_000 * scale))
    ]
    return {"sales.csv": "id,day,store,sku,qty,note\n" + rows_text(rows)}, rows


def group(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """A sum for each of 5,000 stores, spelled with `filter` inside `map`."""
    files, rows = sales(scale, rng)
    totals: dict[str, int] = {}
    for _, _, store, _, qty, _ in rows:
        totals[store] = totals.get(store, 0) + qty
    return files | {
        "main.wcl": document("group"),
        "main.sql": "select store, sum(qty) from 'sales.csv' group by 1 order by 1;",
        "expected.csv": rows_text(sorted(totals.items())),
    }, {"totals": [{"store": store, "qty": totals[store]} for store in sorted(totals)]}


def lookup(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Each of 2,000,000 rows finds its price in a second CSV file."""
    files, rows = sales(scale, rng)
    cents = {f"p{i}": rng.randrange(100, 9999) for i in range(20_000)}
    revenue = sum(qty * cents[sku] for _, _, _, sku, qty, _ in rows)
    return files | {
        "products.csv": "sku,cents\n" + rows_text(cents.items()),
        "main.wcl": document("lookup"),
        "main.sql": "select sum(qty * cents) from 'sales.csv' join 'products.csv' using (sku);",
        "expected.csv": f"{revenue}\n",
    }, {"revenue": revenue}


def top(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """The first 100 of 2,000,000 rows, in the order of a computed key."""
    files, rows = sales(scale, rng)
    first = [row[0] for row in sorted(rows, key=lambda r: r[1] + r[3])[:100]]
    return files | {
        "main.wcl": document("top"),
        "main.sql": "select id from read_csv('sales.csv', types = {'day': 'varchar'})"
        " order by day || sku, id limit 100;",
        "expected.csv": rows_text([number] for number in first),
    }, {"first": first}
