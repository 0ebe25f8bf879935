"""The workloads that the yardstick times.

Each function takes a size factor and a random source, and returns the files
of one workload and the value that evaluating main.wcl must give. The value is
computed here, in Python. main.lua and main.jsonnet do the same job in a peer.
"""

import json
import random
from typing import Any

from inputs import LUA_PRINT, REGIONS, TEAMS, TIERS, Files, Workload, document, hosts, hosts_csv, lua
from table_workloads import csv, group, lookup, top


def body(value: dict[str, Any], indent: str = "  ") -> str:
    """Attributes, with each nested dict as a child block."""
    return "".join(
        f"{indent}{k} {{\n{body(v, indent + '  ')}{indent}}}\n"
        if isinstance(v, dict)
        else f"{indent}{k} = {json.dumps(v)}\n"
        for k, v in value.items()
    )


def service(i: int, rng: random.Random) -> dict[str, Any]:
    team = rng.choice(TEAMS)
    made: dict[str, Any] = {
        "image": f"registry.example.com/{team}/app-{i}:{rng.getrandbits(40):010x}",
        "team": team,
        "region": rng.choice(REGIONS),
        "port": rng.randrange(1024, 65536),
        "replicas": rng.randrange(1, 40),
        "public": rng.random() < 0.3,
        "tags": rng.sample(TEAMS + TIERS, rng.randrange(1, 5)),
        "limits": {"cpu": rng.randrange(1, 800) / 8 + 0.0625, "memory_mb": 64 << rng.randrange(8)},
    }
    if rng.random() < 0.5:
        made["probe"] = {"path": f"/health/{i}", "interval_s": rng.randrange(5, 120)}
    if rng.random() < 0.2:
        made["note"] = f'owned by "{team}"\tsince {rng.randrange(2015, 2027)}'
    return made


def data(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """One file of literal blocks."""
    services = {f"svc-{i}": service(i, rng) for i in range(int(36_000 * scale))}
    out = {"service": services}
    return {
        "main.wcl": "".join(f"service {k} {{\n{body(v)}}}\n\n" for k, v in services.items()),
        "main.lua": f"local out = {lua(out)}\n{LUA_PRINT}",
        "main.jsonnet": json.dumps(out, indent=2),
    }, out


def expr(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """One file in which most attributes are expressions, some of them forward references."""
    wcl = ['let domain = "example.com"\nlet base_port = 8000\nlet prod = true\n\n']
    lua_src = ['local domain, base_port, prod, s = "example.com", 8000, true, {}\nlocal team, host, port, replicas\n']
    jsonnet = ['local domain = "example.com", base_port = 8000, prod = true;\n{service: {\n']
    services = {}
    for i in range(int(30_000 * scale)):
        team, offset = rng.choice(TEAMS), rng.randrange(50_000)
        many, each, version = rng.randrange(2, 60), rng.randrange(64, 4096), rng.randrange(1, 500)
        host, port = f"{team}-{i}.example.com", 8000 + offset
        services[f"svc-{i}"] = {
            "url": f"https://{host}:{port}/v{version}",
            "team": team,
            "host": host,
            "port": port,
            "replicas": many,
            "memory_mb": max(512, many * each),
            "label": f"{team.upper()}_{i}",
            "ports": [port, port + 1],
        }
        wcl.append(
            f'service svc-{i} {{\n  url = "https://${{host}}:${{port}}/v{version}"\n'
            f'  team = "{team}"\n  host = "${{team}}-{i}.${{domain}}"\n'
            f"  port = base_port + {offset}\n  replicas = prod ? {many} : 1\n"
            f'  memory_mb = max(512, replicas * {each})\n  label = upper(team) + "_{i}"\n'
            "  ports = [port, port + 1]\n}\n\n"
        )
        lua_src.append(
            f'team = "{team}"; host = team .. "-{i}." .. domain\n'
            f"port, replicas = base_port + {offset}, prod and {many} or 1\n"
            f's["svc-{i}"] = {{url = "https://" .. host .. ":" .. port .. "/v{version}", team = team,'
            f" host = host, port = port, replicas = replicas, memory_mb = math.max(512, replicas * {each}),"
            f' label = team:upper() .. "_{i}", ports = {{port, port + 1}}}}\n'
        )
        jsonnet.append(
            f'"svc-{i}": {{url: "https://" + self.host + ":" + self.port + "/v{version}", team: "{team}",'
            f' host: self.team + "-{i}." + domain, port: base_port + {offset},'
            f" replicas: if prod then {many} else 1, memory_mb: std.max(512, self.replicas * {each}),"
            f' label: std.asciiUpper(self.team) + "_{i}", ports: [self.port, self.port + 1]}},\n'
        )
    return {
        "main.wcl": "".join(wcl),
        "main.lua": "".join(lua_src) + "local out = {service = s}\n" + LUA_PRINT,
        "main.jsonnet": "".join(jsonnet) + "}}\n",
    }, {"service": services}


def tree(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Many imported files: partial blocks, an attribute macro, a schema and a validation."""
    files = {"main.wcl": document("tree"), "shared.wcl": document("tree-shared")}
    services = {}
    for unit in range(int(1_000 * scale)):
        base, overlay = ['import "../../shared.wcl"\n'], ['import "../../shared.wcl"\n']
        for i in range(unit * 25, unit * 25 + 25):
            made, tier = service(i, rng), rng.choice(["gold", "silver", None])
            base.append(f'\n@monitored("{made["team"]}")\npartial service svc-{i} {{\n{body(made)}}}\n')
            tier_line = f'  tier = "{tier}"\n' if tier else ""
            overlay.append(f'\npartial service svc-{i} {{\n  host = "${{team}}-{i}.${{domain}}"\n{tier_line}}}\n')
            services[f"svc-{i}"] = made | {
                "metrics_port": 9100,
                "alerts": "#" + made["team"],
                "host": f"{made['team']}-{i}.example.com",
                "tier": tier or "bronze",
            }
        files[f"teams/g{unit // 50:04}/u{unit:06}-base.wcl"] = "".join(base)
        files[f"teams/g{unit // 50:04}/u{unit:06}-prod.wcl"] = "".join(overlay)
    return files, {"service": services, "total_replicas": sum(s["replicas"] for s in services.values())}


HOST_COLUMNS = "  name: string\n  region: string\n  team: string\n  cores: int\n  load: float\n  active: bool\n"


def host_table(rows: list[dict[str, Any]]) -> str:
    cells = "".join("  | " + " | ".join(map(json.dumps, r.values())) + " |\n" for r in rows)
    return f"table hosts {{\n{HOST_COLUMNS}\n{cells}}}\n"


def table(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """One large inline table, printed whole, and a query over it."""
    rows = hosts(int(160_000 * scale), rng)
    return {
        "main.wcl": host_table(rows) + "active_cores = sum(query(table#hosts | .active == true | .cores))\n",
        "main.lua": f"local hosts, n = {lua(rows)}, 0\n"
        "for _, h in ipairs(hosts) do if h.active then n = n + h.cores end end\n"
        "local out = {hosts = hosts, active_cores = n}\n" + LUA_PRINT,
        "main.jsonnet": f"{{hosts: {json.dumps(rows)},\n"
        "active_cores: std.foldl(function(n, h) if h.active then n + h.cores else n, self.hosts, 0)}\n",
    }, {"hosts": rows, "active_cores": sum(r["cores"] for r in rows if r["active"])}


def expand(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """A few lines of loops and a macro that make 120,000 blocks."""
    shards = int(2_500 * scale)
    workers = {
        f"{team}-{region}-{i}": {
            "host": f"{team}-{i}.{region}.example.com",
            "port": 9000 + i % 1000,
            "probe": {"url": f"http://{team}-{i}.{region}.example.com:{9000 + i % 1000}/health"},
        }
        | ({"leader": True} if i % 10 == 0 else {})
        for region in REGIONS
        for team in TEAMS
        for i in range(shards)
    }
    return {
        "main.wcl": f"""macro shard(team, region, i) {{
  worker ${{team}}-${{region}}-${{i}} {{
    host = "${{team}}-${{i}}.${{region}}.example.com"
    port = 9000 + i % 1000
    probe {{
      url = "http://${{host}}:${{port}}/health"
    }}
    if i % 10 == 0 {{
      leader = true
    }}
  }}
}}

for region in {json.dumps(REGIONS)} {{
  for team in {json.dumps(TEAMS)} {{
    for i in range(0, {shards}) {{
      shard(team, region, i)
    }}
  }}
}}
""",
        "main.lua": f"""local out = {{worker = {{}}}}
for _, region in ipairs({lua(REGIONS)}) do for _, team in ipairs({lua(TEAMS)}) do for i = 0, {shards - 1} do
  local host, port = team .. "-" .. i .. "." .. region .. ".example.com", 9000 + i % 1000
  out.worker[team .. "-" .. region .. "-" .. i] = {{host = host, port = port,
    probe = {{url = "http://" .. host .. ":" .. port .. "/health"}}, leader = i % 10 == 0 or nil}}
end end end
{LUA_PRINT}""",
        "main.jsonnet": f"""{{worker: {{[team + "-" + region + "-" + i]: {{
  local w = self, host: team + "-" + i + "." + region + ".example.com", port: 9000 + i % 1000,
  probe: {{url: "http://" + w.host + ":" + w.port + "/health"}}, [if i % 10 == 0 then "leader"]: true,
}} for region in {json.dumps(REGIONS)} for team in {json.dumps(TEAMS)} for i in std.range(0, {shards - 1})}}}}
""",
    }, {"worker": workers}


def compute(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Lambdas over three million numbers: the interpreter's own speed."""
    count, seed = int(3_000_000 * scale), rng.randrange(1000, 9999)
    mixed = [(x * 48271 + seed) % 1000003 for x in range(count)]
    digest = 0
    for x in mixed:
        digest = (digest * 31 + x) % 1000003
    return {
        "main.wcl": f"""let mix = x => (x * 48271 + {seed}) % 1000003
let mixed = map(range(0, {count}), x => mix(x))
digest = reduce(mixed, 0, (acc, x) => (acc * 31 + x) % 1000003)
thirds = sum(map(filter(mixed, x => x % 3 == 0), x => x > 500000 ? x - 500000 : x * 2))
""",
        "main.lua": f"""local function mix(x) return (x * 48271 + {seed}) % 1000003 end
local mixed, digest, thirds = {{}}, 0, 0
for x = 0, {count - 1} do mixed[x + 1] = mix(x) end
for i = 1, #mixed do digest = (digest * 31 + mixed[i]) % 1000003 end
for i = 1, #mixed do
  local x = mixed[i]
  if x % 3 == 0 then thirds = thirds + (x > 500000 and x - 500000 or x * 2) end
end
local out = {{digest = digest, thirds = thirds}}
{LUA_PRINT}""",
        "main.jsonnet": f"""local mix(x) = (x * 48271 + {seed}) % 1000003;
local mixed = std.map(mix, std.range(0, {count - 1}));
{{digest: std.foldl(function(acc, x) (acc * 31 + x) % 1000003, mixed, 0),
thirds: std.foldl(function(n, x) n + (if x > 500000 then x - 500000 else x * 2),
  std.filter(function(x) x % 3 == 0, mixed), 0)}}
""",
    }, {"digest": digest, "thirds": sum(x - 500000 if x > 500000 else x * 2 for x in mixed if x % 3 == 0)}


def join(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Every block looks up a table row, another block, and the blocks that point at it."""
    count = int(25_000 * scale)
    rows = hosts(count, rng)
    picks = [(rng.randrange(count), rng.randrange(count)) for _ in range(count)]
    callers = [0] * count
    for _, peer in picks:
        callers[peer] += 1
    blocks, services = [], {}
    for i, (row, peer) in enumerate(picks):
        blocks.append(
            f'service svc-{i} {{\n  port = {1024 + i}\n  host = "host-{row}"\n  calls = "svc-{peer}"\n'
            '  region = find(hosts, "name", host).region\n'
            "  cores = query(table#hosts | .name == host | .cores)[0]\n"
            f'  peer_port = ref(svc-{peer}).port\n  callers = len(query(service | .calls == "svc-{i}"))\n}}\n'
        )
        services[f"svc-{i}"] = {
            "port": 1024 + i,
            "host": f"host-{row}",
            "calls": f"svc-{peer}",
            "region": rows[row]["region"],
            "cores": rows[row]["cores"],
            "peer_port": 1024 + peer,
            "callers": callers[i],
        }
    return {"main.wcl": host_table(rows) + "".join(blocks)}, {"hosts": rows, "service": services}


def manifests(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Lambdas and merges that make 30,000 Kubernetes objects in one attribute."""
    stages: list[dict[str, Any]] = [
        {"name": "dev", "scale": 1, "limits": {}},
        {"name": "test", "scale": 2, "limits": {"cpu": "500m"}},
        {"name": "prod", "scale": 8, "limits": {"cpu": "2", "memory": "1Gi"}},
    ]
    apps: list[dict[str, Any]] = [
        {
            "name": f"app-{i}",
            "team": rng.choice(TEAMS),
            "tag": f"{rng.getrandbits(32):08x}",
            "weight": rng.randrange(1, 9),
            "ports": rng.sample(range(8000, 8100), rng.randrange(1, 4)),
            "env": {f"{k}_limit": rng.randrange(1000) for k in rng.sample(TEAMS, rng.randrange(1, 5))},
        }
        for i in range(int(5_000 * scale))
    ]
    small, items = {"cpu": "100m", "memory": "128Mi"}, []
    for stage in stages:
        for app in apps:
            labels = {"app.kubernetes.io/name": app["name"], "app.kubernetes.io/part-of": app["team"]}
            meta = {"name": app["name"], "namespace": f"{app['team']}-{stage['name']}", "labels": labels}
            container = {
                "name": app["name"],
                "image": f"registry.example.com/{app['team']}/{app['name']}:{app['tag']}",
                "ports": [{"name": f"p{p}", "containerPort": p} for p in app["ports"]],
                "env": [{"name": k.upper(), "value": str(v)} for k, v in app["env"].items()]
                + [{"name": "STAGE", "value": stage["name"]}],
                "resources": {"requests": small, "limits": small | stage["limits"]},
            }
            pod = {"metadata": {"labels": labels | {"stage": stage["name"]}}, "spec": {"containers": [container]}}
            replicas = max(1, app["weight"] * stage["scale"] // 4)
            spec = {"replicas": replicas, "selector": {"matchLabels": labels}, "template": pod}
            ports = [{"port": p, "targetPort": f"p{p}"} for p in app["ports"]]
            items.append({"apiVersion": "apps/v1", "kind": "Deployment", "metadata": meta, "spec": spec})
            spec = {"selector": labels, "ports": ports}
            items.append({"apiVersion": "v1", "kind": "Service", "metadata": meta, "spec": spec})
    listed = "".join(f"  {json.dumps(app)},\n" for app in apps)
    lets = f"let stages = {json.dumps(stages)}\nlet apps = [\n{listed}]\n"
    return {"main.wcl": lets + document("manifests")}, {"items": items}


def inventory(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """A block for each of 80,000 CSV rows, with an attribute macro, conditions, defaults and a schema."""
    rows = hosts(int(80_000 * scale), rng)
    machines = {
        r["name"]: {
            "address": f"{r['name']}.{r['region']}.example.com",
            "cores": r["cores"],
            "owner": r["team"],
            "tier": "gold" if r["load"] > 0.9 else "bronze",
            "drained": not r["active"],
            "alarm": {"above": r["cores"] * 2},
        }
        for r in rows
    }
    value = {"inventory": {"hosts": rows}, "machine": machines, "busy": sum(r["load"] > 0.9 for r in rows)}
    return {"hosts.csv": hosts_csv(rows), "main.wcl": document("inventory")}, value


def tiny(scale: float, rng: random.Random) -> tuple[Files, Any]:
    """Three blocks: start-up cost."""
    return expr(3.5 / 30_000, rng)


WORKLOADS: dict[str, Workload] = {
    w.__name__: w
    for w in (data, expr, tree, table, expand, join, manifests, inventory, compute, csv, group, lookup, top, tiny)
}
