#include "bench/workload.h"
#include "documents.h"

namespace wcl::bench {
namespace {

void write_service_body(Draft& draft, int i) {
  const std::string_view team = draft.pick(kTeams);
  draft.print("  image = \"registry.example.com/{}/app-{}:{:010x}\"\n", team, i, draft.below(1 << 30));
  draft.print("  team = \"{}\"\n  region = \"{}\"\n", team, draft.pick(kRegions));
  draft.print("  port = {}\n", draft.between(1024, 65535));
  draft.print("  replicas = {}\n", draft.between(1, 39));
  draft.print("  public = {}\n  tags = [\"{}\"", draft.percent(30), team);
  for (int more = draft.below(4); more > 0; --more) draft.print(", \"{}\"", draft.pick(kTeams));
  draft.print("]\n  limits {{\n    cpu = {}\n", draft.between(1, 799) / 8.0 + 0.0625);
  draft.print("    memory_mb = {}\n  }}\n", 64 << draft.below(8));
  if (draft.percent(50)) {
    draft.print("  probe {{\n    path = \"/health/{}\"\n    interval_s = {}\n  }}\n", i,
                draft.between(5, 119));
  }
  if (draft.percent(20)) {
    draft.print("  note = \"owned by \\\"{}\\\"\\tsince {}\"\n", team, draft.between(2015, 2026));
  }
}

void write_computed_services(Draft& draft, int count) {
  draft.add("let domain = \"example.com\"\nlet base_port = 8000\nlet prod = true\n\n");
  for (int i = 0; i < count; ++i) {
    draft.print("service svc-{} {{\n  url = \"https://${{host}}:${{port}}/v{}\"\n", i, draft.between(1, 499));
    draft.print("  team = \"{}\"\n  host = \"${{team}}-{}.${{domain}}\"\n", draft.pick(kTeams), i);
    draft.print("  port = base_port + {}\n", draft.below(50'000));
    draft.print("  replicas = prod ? {} : 1\n", draft.between(2, 59));
    draft.print("  memory_mb = max(512, replicas * {})\n", draft.between(64, 4095));
    draft.print("  label = upper(team) + \"_{}\"\n  ports = [port, port + 1]\n}}\n\n", i);
  }
}

void write_hosts(Draft& draft, int count, std::string_view format) {
  for (int i = 0; i < count; ++i) {
    const std::string_view region = draft.pick(kRegions);
    const std::string_view team = draft.pick(kTeams);
    const int cores = 2 << draft.below(7);
    const int load = draft.between(1, 999);
    draft.print(fmt::runtime(format), i, region, team, cores, load, draft.percent(90));
  }
}

void write_hosts_table(Draft& draft, int count) {
  draft.add(
      "table hosts {\n  name: string\n  region: string\n  team: string\n  cores: int\n  load: float\n"
      "  active: bool\n\n");
  write_hosts(draft, count, "  | \"host-{}\" | \"{}\" | \"{}\" | {} | 0.{:03} | {} |\n");
  draft.add("}\n");
}

void write_list(Draft& draft, std::string_view name, std::span<const std::string_view> words) {
  draft.print("let {} = [", name);
  for (const std::string_view word : words) draft.print("\"{}\", ", word);
  draft.add("]\n");
}

void write_tree(Draft& draft) {
  draft.add(documents::tree);
  draft.open("shared.wcl");
  draft.add(documents::tree_shared);
  constexpr int kServicesInAFile = 25;
  for (int i = 0, count = draft.rows(25'000); i < count; ++i) {
    const auto open = [&](std::string_view layer) {
      const int unit = i / kServicesInAFile;
      draft.open(fmt::format("teams/g{:04}/u{:06}-{}.wcl", unit / 50, unit, layer));
      if (i % kServicesInAFile == 0) draft.add("import \"../../shared.wcl\"\n");
    };
    open("base");
    draft.print("\n@monitored(\"{}\")\npartial service svc-{} {{\n", draft.pick(kTeams), i);
    write_service_body(draft, i);
    draft.add("}\n");
    open("prod");
    draft.print("\npartial service svc-{0} {{\n  host = \"${{team}}-{0}.${{domain}}\"\n{1}}}\n", i,
                draft.percent(66) ? "  tier = \"gold\"\n" : "");
  }
}

void write_table(Draft& draft) {
  write_hosts_table(draft, draft.rows(160'000));
  draft.add("active_cores = sum(query(table#hosts | .active == true | .cores))\n");
}

void write_csv(Draft& draft) {
  write_list(draft, "regions", kRegions);
  draft.add(R"(let rows = import_table("hosts.csv")

for name in regions {
  region ${name} {
    let live = filter(rows, r => r.region == name && r.active == "true")
    hosts = len(live)
    cores = sum(map(live, r => to_int(r.cores)))
  }
}
)");
  write_hosts_csv(draft, draft.rows(1'000'000));
}

void write_expand(Draft& draft) {
  constexpr int kGroups = kRegions.size() * kTeams.size();
  const int shards = std::max(1, draft.rows(120'000) / kGroups);
  draft.exact_rows(shards * kGroups);
  write_list(draft, "regions", kRegions);
  write_list(draft, "teams", kTeams);
  draft.print("let shards = {}\n", shards);
  draft.add(R"(
macro shard(team, region, i) {
  worker ${team}-${region}-${i} {
    host = "${team}-${i}.${region}.example.com"
    port = 9000 + i % 1000
    probe {
      url = "http://${host}:${port}/health"
    }
    if i % 10 == 0 {
      leader = true
    }
  }
}

for region in regions {
  for team in teams {
    for i in range(0, shards) {
      shard(team, region, i)
    }
  }
}
)");
}

void write_compute(Draft& draft) {
  draft.print("let mix = x => (x * 48271 + {}) % 1000003\n", draft.between(1000, 9999));
  draft.print("let mixed = map(range(0, {}), x => mix(x))\n", draft.rows(3'000'000));
  draft.add(R"(digest = reduce(mixed, 0, (acc, x) => (acc * 31 + x) % 1000003)
thirds = sum(map(filter(mixed, x => x % 3 == 0), x => x > 500000 ? x - 500000 : x * 2))
)");
}

void write_join(Draft& draft) {
  const int count = draft.rows(25'000);
  write_hosts_table(draft, count);
  for (int i = 0; i < count; ++i) {
    draft.print("service svc-{} {{\n  port = {}\n  host = \"host-{}\"\n", i, 1024 + i, draft.below(count));
    draft.print(R"(  calls = "svc-{0}"
  region = find(hosts, "name", host).region
  cores = query(table#hosts | .name == host | .cores)[0]
  peer_port = ref(svc-{0}).port
  callers = len(query(service | .calls == "svc-{1}"))
}}
)",
                draft.below(count), i);
  }
}

void write_manifests(Draft& draft) {
  constexpr int kObjectsAnApp = 6;
  const int apps = std::max(1, draft.rows(30'000) / kObjectsAnApp);
  draft.exact_rows(apps * kObjectsAnApp);
  draft.add(R"(let stages = [
  {name: "dev", scale: 1, limits: {}},
  {name: "test", scale: 2, limits: {cpu: "500m"}},
  {name: "prod", scale: 8, limits: {cpu: "2", memory: "1Gi"}},
]
let apps = [
)");
  for (int i = 0; i < apps; ++i) {
    draft.print(R"(  {{name: "app-{}", team: "{}", )", i, draft.pick(kTeams));
    draft.print(R"(tag: "{:08x}", )", draft.below(1 << 30));
    draft.print("weight: {}, ports: [", draft.between(1, 8));
    for (int port = draft.below(3); port >= 0; --port)
      draft.print("{}, ", 8000 + 33 * port + draft.below(33));
    draft.add("], env: {");
    const auto first = static_cast<std::size_t>(draft.below(4));
    for (const std::string_view team :
         std::span(kTeams).subspan(first, static_cast<std::size_t>(draft.between(1, 4))))
      draft.print("{}_limit: {}, ", team, draft.below(1000));
    draft.add("}},\n");
  }
  draft.add("]\n");
  draft.add(documents::manifests);
}

void write_inventory(Draft& draft) {
  draft.add(documents::inventory);
  write_hosts_csv(draft, draft.rows(80'000));
}

constexpr int kProducts = 20'000;

void write_sales_csv(Draft& draft) {
  draft.open("sales.csv");
  draft.add("id,day,store,sku,qty,note\n");
  for (int i = 0, count = draft.rows(2'000'000); i < count; ++i) {
    const int month = draft.between(1, 12);
    const int day = draft.between(1, 28);
    const int store = draft.below(5000);
    const int product = draft.below(kProducts);
    const int quantity = draft.between(1, 19);
    draft.print("{},2026-{:02}-{:02},s{},p{},{},{}\n", i, month, day, store, product, quantity,
                draft.percent(10) ? "gift" : "");
  }
}

void write_group(Draft& draft) {
  draft.add(documents::group);
  write_sales_csv(draft);
}

void write_lookup(Draft& draft) {
  draft.add(documents::lookup);
  write_sales_csv(draft);
  draft.open("products.csv");
  draft.add("sku,cents\n");
  for (int i = 0; i < kProducts; ++i) draft.print("p{},{}\n", i, draft.between(100, 9998));
}

void write_top(Draft& draft) {
  draft.add(documents::top);
  write_sales_csv(draft);
}

void write_tiny(Draft& draft) { write_computed_services(draft, draft.exact_rows(3)); }

}  // namespace

void write_data(Draft& draft) {
  for (int i = 0, count = draft.rows(36'000); i < count; ++i) {
    draft.print("service svc-{} {{\n", i);
    write_service_body(draft, i);
    draft.add("}\n\n");
  }
}

void write_expr(Draft& draft) { write_computed_services(draft, draft.rows(30'000)); }

void write_ten_blocks(Draft& draft) { write_computed_services(draft, draft.exact_rows(10)); }

void write_hosts_csv(Draft& draft, int count) {
  draft.open("hosts.csv");
  draft.add("name,region,team,cores,load,active\n");
  write_hosts(draft, count, "host-{},{},{},{},0.{:03},{}\n");
}

void write_group_by(Draft& draft) {
  draft.add(documents::group_by);
  write_sales_csv(draft);
}

std::span<const Workload> headline_workloads() {
  static constexpr Workload kWorkloads[] = {
      {"data", write_data},
      {"expr", write_expr},
      {"tree", write_tree},
      {"table", write_table},
      {"expand", write_expand},
      {"join", write_join},
      {"manifests", write_manifests},
      {"inventory", write_inventory},
      {"compute", write_compute},
      {"csv", write_csv},
      {"group", write_group},
      {"lookup", write_lookup},
      {"top", write_top},
      {"tiny", write_tiny},
  };
  return kWorkloads;
}

}  // namespace wcl::bench
