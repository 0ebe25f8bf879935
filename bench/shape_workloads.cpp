#include <absl/strings/str_replace.h>

#include "bench/workload.h"

namespace wcl::bench {
namespace {

constexpr std::array<std::string_view, 8> kEnglish = {"the",     "gateway", "retries",  "a",
                                                      "request", "twice",   "whenever", "it"};
constexpr std::array<std::string_view, 8> kManyScripts = {"größe", "données", "сервер", "δίκτυο",
                                                          "設定",  "서비스",  "شبكة",   "🚀"};

void write_words(Draft& draft, std::span<const std::string_view> words, int count) {
  for (int i = 0; i < count; ++i) draft.print("{}{}", i == 0 ? "" : " ", draft.pick(words));
}

void write_deep(Draft& draft) {
  constexpr int kDepth = 100;
  for (int i = 0, count = draft.rows(3'000); i < count; ++i) {
    draft.print("tower t{} {{\n  let ground = {}\n", i, draft.below(1000));
    for (int level = 0; level < kDepth; ++level) draft.print("floor {{ rooms = {}\n", draft.below(100));
    draft.print("view = {}ground{}\n", std::string(kDepth, '['), std::string(kDepth, ']'));
    draft.print("{}\n", std::string(kDepth + 1, '}'));
  }
}

void write_long_strings(Draft& draft) {
  for (int i = 0, count = draft.rows(1'000); i < count; ++i) {
    draft.print("page p{} {{\n  text = \"", i);
    for (int line = 0; line < 20; ++line) {
      write_words(draft, kEnglish, 80);
      draft.add("\\n");
    }
    draft.add("\"\n}\n");
  }
}

void write_unicode(Draft& draft) {
  for (int i = 0, count = draft.rows(25'000); i < count; ++i) {
    draft.print("message m{} {{\n  title = \"", i);
    write_words(draft, kManyScripts, 4);
    draft.add("\"\n  text = \"");
    write_words(draft, kManyScripts, 25);
    draft.add("\"\n  heading = upper(title)\n  characters = len(text)\n}\n");
  }
}

void write_heredocs(Draft& draft) {
  for (int i = 0, count = draft.rows(15'000); i < count; ++i) {
    draft.add("/// ");
    write_words(draft, kEnglish, 14);
    draft.print("\njob j{} {{\n  /* ", i);
    write_words(draft, kEnglish, 20);
    draft.print(" */\n  team = \"{}\"  // the owner\n  script = <<-END\n", draft.pick(kTeams));
    for (int line = 0; line < 6; ++line) {
      draft.add(line == 0 ? "    notify ${team} \"" : "    echo \"");
      write_words(draft, kEnglish, 8);
      draft.add("\"\n");
    }
    draft.add("    END\n}\n");
  }
}

void write_crlf(Draft& draft) {
  write_data(draft);
  absl::StrReplaceAll({{"\n", "\r\n"}}, &draft.files()[kEntryFile]);
}

void write_floats(Draft& draft) {
  for (int i = 0, count = draft.rows(30'000); i < count; ++i) {
    draft.print("sensor s{} {{\n  scale = {:e}\n  samples = [", i, draft.between(1, 1 << 30) * 1e-17);
    for (int sample = 0; sample < 12; ++sample) draft.print("{}, ", draft.between(1, 1 << 30) / 7001.5);
    draft.add("]\n}\n");
  }
}

void write_distinct_keys(Draft& draft) {
  for (int i = 0, count = draft.rows(40'000); i < count; ++i) {
    draft.print("group g{} {{\n", i);
    for (int key = 0; key < 8; ++key) {
      draft.print("  {}_{}_{}", draft.pick(kTeams), i, key);
      draft.print(" = {}\n", draft.below(100'000));
    }
    draft.add("}\n");
  }
}

void write_huge_list(Draft& draft) {
  draft.add("numbers = [");
  for (int i = 0, count = draft.rows(1'000'000); i < count; ++i) draft.print("{}, ", draft.below(10'000'000));
  draft.add("]\n");
}

void write_quoted_csv(Draft& draft) {
  draft.add("table tickets = import_table(\"tickets.csv\")\n");
  draft.open("tickets.csv");
  draft.add("id,owner,summary\r\n");
  for (int i = 0, count = draft.rows(100'000); i < count; ++i) {
    draft.print("\"{}\",\"{}, on call\",\"", i, draft.pick(kTeams));
    write_words(draft, kEnglish, 5);
    draft.add(draft.percent(50) ? " \"\"urgent\"\" " : "\r\n");
    write_words(draft, kEnglish, 5);
    draft.add("\"\r\n");
  }
}

void write_wide_csv(Draft& draft) {
  constexpr int kColumns = 500;
  draft.add("table readings = import_table(\"readings.csv\")\n");
  draft.open("readings.csv");
  for (int column = 0; column < kColumns; ++column) draft.print("{}c{}", column == 0 ? "" : ",", column);
  for (int i = 0, count = draft.rows(3'000); i < count; ++i) {
    for (int column = 0; column < kColumns; ++column) {
      draft.print("{}{}", column == 0 ? '\n' : ',', draft.below(10'000));
    }
  }
}

void write_typed_csv(Draft& draft) {
  draft.add(R"(schema "host" {
  name: string @validate(pattern = "^host-")
  region: string
  team: string
  cores: int @validate(min = 1, max = 256)
  load: float
  active: bool
}
table hosts : host = import_table("hosts.csv")
)");
  write_hosts_csv(draft, draft.rows(200'000));
}

void write_sorting(Draft& draft) {
  draft.add(R"(let rows = import_table("hosts.csv")
by_load = map(sort_by(rows, r => to_float(r.load)), r => r.name)
by_name = sort(map(rows, r => r.name))
for owner in distinct(map(rows, r => r.team)) {
  group ${owner} {
    members = map(filter(rows, r => r.team == owner), r => r.name)
  }
}
)");
  write_hosts_csv(draft, draft.rows(150'000));
}

void write_regex(Draft& draft) {
  for (int i = 0, count = draft.rows(40'000); i < count; ++i) {
    draft.print("route r{0} {{\n  url = \"https://{1}-{0}", i, draft.pick(kTeams));
    draft.print(".example.com:{}/v2/items\"\n", draft.between(1024, 65535));
    draft.add(R"wcl(  internal = url =~ "^https://(ml|mail|edge)-[0-9]+[.]"
  parts = regex_capture(url, "^([a-z]+)://([^:/]+):([0-9]+)")
}
)wcl");
  }
}

// A random expression of ints over the block's attributes `a0` up to the one before `a${known}`.
void write_random_int(Draft& draft, int known, int depth) {
  if (depth == 0) {
    if (draft.percent(60)) return draft.print("a{}", draft.below(known));
    return draft.percent(25) ? draft.add("budget") : draft.print("{}", draft.between(1, 99));
  }
  // Each `@` stands for an operand.
  constexpr std::array<std::string_view, 9> kForms = {"(@ + @)",         "(@ - @)",   "(@ * @ % 1009)",
                                                      "max(@, @)",       "min(@, @)", "abs(@)",
                                                      "(@ > @ ? @ : @)", "[@, @][1]", "len(\"n${@}\")"};
  for (const char letter : draft.pick(kForms)) {
    letter == '@' ? write_random_int(draft, known, draft.below(depth)) : draft.add({&letter, 1});
  }
}

// Few of the expressions have the same form, so little code can be shared among them.
void write_varied_expressions(Draft& draft) {
  draft.add("let budget = 640\n");
  for (int i = 0, count = draft.rows(12'000); i < count; ++i) {
    draft.print("plan p{} {{\n  a0 = {}\n", i, draft.below(1000));
    for (int known = 1; known <= 6; ++known) {
      draft.print("  a{} = ", known);
      write_random_int(draft, known, 4);
      draft.add("\n");
    }
    draft.add("}\n");
  }
}

// Each of four levels of blocks comes in three fragments, and the third adds up the level below.
void write_partial_totals(Draft& draft) {
  constexpr int kRacks = 5;
  constexpr int kShelves = 4;
  constexpr int kDisks = 5;
  constexpr int kDisksASite = kRacks * kShelves * kDisks;
  const int sites = std::max(1, draft.rows(40'000) / kDisksASite);
  draft.exact_rows(sites * kDisksASite);
  const auto write_layer = [&](const auto& write_disk, bool has_totals) {
    const auto close = [&](std::string_view kind) {
      if (has_totals) draft.print("free_gb = sum(query({} | .free_gb))\n", kind);
      draft.add("}\n");
    };
    for (int site = 0; site < sites; ++site) {
      draft.print("partial site s{} {{\n", site);
      for (int rack = 0; rack < kRacks; ++rack) {
        draft.print("partial rack r{} {{\n", rack);
        for (int shelf = 0; shelf < kShelves; ++shelf) {
          draft.print("partial shelf h{} {{\n", shelf);
          for (int disk = 0; disk < kDisks; ++disk) {
            draft.print("partial disk d{} {{ ", disk);
            write_disk();
            draft.add(" }\n");
          }
          close("disk");
        }
        close("shelf");
      }
      close("rack");
    }
  };
  write_layer([&] { draft.print("size_gb = {}", 1000 << draft.below(5)); }, false);
  write_layer([&] { draft.print("used_gb = {}", draft.below(1000)); }, false);
  write_layer([&] { draft.add("free_gb = size_gb - used_gb"); }, true);
  draft.add("free_gb = sum(query(site | .free_gb))\n");
}

void write_string_work(Draft& draft) {
  draft.add("let capital = word => upper(substr(word, 0, 1)) + substr(word, 1)\n");
  for (int i = 0, count = draft.rows(15'000); i < count; ++i) {
    draft.print("article a{} {{\n  let raw = \"  ", i);
    write_words(draft, kEnglish, draft.between(4, 12));
    draft.print(" {} \"\n", draft.pick(kTeams));
    draft.add(R"wcl(  let words = split(trim(raw), " ")
  title = join(" ", map(words, capital))
  slug = lower(replace(title, " ", "-"))
  long_words = join(", ", sort(distinct(filter(words, word => len(word) > 3))))
  summary = format("{} ({} words)", substr(title, 0, 24), len(words))
  url = "https://example.com/${starts_with(slug, "the") ? "t" : "other"}/${slug}"
}
)wcl");
  }
}

}  // namespace

std::span<const Workload> shape_workloads() {
  static constexpr Workload kWorkloads[] = {
      {"deep", write_deep},
      {"long-strings", write_long_strings},
      {"unicode", write_unicode},
      {"heredocs", write_heredocs},
      {"crlf", write_crlf},
      {"floats", write_floats},
      {"distinct-keys", write_distinct_keys},
      {"huge-list", write_huge_list},
      {"quoted-csv", write_quoted_csv},
      {"wide-csv", write_wide_csv},
      {"typed-csv", write_typed_csv},
      {"sorting", write_sorting},
      {"regex", write_regex},
      {"varied-expressions", write_varied_expressions},
      {"partial-totals", write_partial_totals},
      {"string-work", write_string_work},
      {"group-by", write_group_by},
  };
  return kWorkloads;
}

}  // namespace wcl::bench
