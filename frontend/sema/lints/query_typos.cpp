#include "frontend/sema/lints/query_typos.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <optional>
#include <set>

#include "frontend/sema/lints/search.h"
#include "frontend/syntax/outline_tree.h"
#include "runtime/fault/suggest.h"

namespace wcl::core {
namespace {

// Each name may cost a search of the whole program, so only this many are looked for.
constexpr std::size_t kMostNames = 128;

using Words = std::set<std::string, std::less<>>;

// Every block has these without their being written.
bool is_built_in(std::string_view member) {
  return member == "id" || member == "kind" || member == "name" || member == "_args";
}

struct NameInQueries {
  const Name* name;
  bool is_a_kind;  // In any of its uses.
};

// Each name once, in the order of first use.
std::vector<NameInQueries> names_in_queries(const Image& image, const Loaded& loaded) {
  std::vector<NameInQueries> names;
  std::vector<std::uint8_t> ranks;  // By a name's number: one more than its index in `names`, or 0.
  static_assert(kMostNames <= UINT8_MAX);
  for (const ParsedFile* file : loaded.parsed) {
    if (!file->query_names.empty()) ranks.resize(image.names.size());
    for (const QueryName& use : file->query_names) {
      std::uint8_t& rank = ranks[use.name->number];
      if (rank == 0) {
        if (names.size() == kMostNames) continue;
        names.push_back({use.name, false});
        rank = static_cast<std::uint8_t>(names.size());
      }
      names[rank - 1].is_a_kind |= use.is_kind;
    }
  }
  return names;
}

template <typename Test>
bool any_item_named(const Image& image, const Name* name, const Test& test) {
  return any_body(image, [&](const Body& body) {
    const Layout& layout = *body.layout;
    for (std::uint32_t i = layout.first_named(name); i != kNone; i = layout.next_named(i)) {
      if (test(layout.items[i])) return true;
    }
    return false;
  });
}

bool is_written_elsewhere(const Image& image, std::span<QueryName> uses) {
  if (!std::ranges::is_sorted(uses, {}, &QueryName::loc)) std::ranges::sort(uses, {}, &QueryName::loc);
  return std::ranges::any_of(image.files, [&](const SourceFile* file) {
    return any_occurrence(file->text, uses[0].name->text, [&](std::size_t at) {
      const Loc start = file->loc(at > 0 && file->text[at - 1] == '"' ? at - 1 : at);
      return !std::ranges::binary_search(uses, start, {}, &QueryName::loc);
    });
  });
}

void add_header_names(const SourceFile& file, Words& names) {
  if (!file.name.ends_with(".csv") && !file.name.ends_with(".tsv")) return;
  std::string_view line = file.text;
  const auto line_size = [&] {
    return static_cast<std::size_t>(std::ranges::find(line, '\n') - line.begin());
  };
  if (line.starts_with("sep=")) line.remove_prefix(std::min(line_size() + 1, line.size()));
  for (line = line.substr(0, line_size()); !line.empty();) {
    const std::string_view word(line.begin(), std::ranges::find_if_not(line, is_word_byte));
    if (!word.empty()) names.emplace(word);
    line.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
}

// What a query could have meant.
struct WrittenNames {
  explicit WrittenNames(const Image& image) {
    for (const SourceFile* file : image.files) {
      Outline piece;
      scan_outline(*file, piece, [&] { add(OutlineTree(file->text, piece)); });
    }
  }

  void add(const OutlineTree& tree) {
    for (const Outline::Extent& extent : tree.outline().extents) {
      if (extent.construct == Construct::Block) kinds.insert(tree.name(&extent));
      if (extent.construct <= Construct::Table || extent.construct == Construct::Field)
        members.insert(tree.name(&extent));
    }
    for (const Outline::Token& token : tree.outline().tokens) {
      if (token.role == TokenRole::Key) members.insert(label_of(tree.spelling(token.range)));
    }
  }

  Words kinds;
  Words members{"kind", "name"};
};

// A cheap test that spares most programs a second parse.
bool is_near_any_word(const Image& image, std::string_view typed) {
  Suggestion suggestion(typed);
  for (const std::string_view word : {"kind", "name"}) suggestion.consider(word);
  for (std::uint32_t number = 0; number < image.names.size() && suggestion.best().empty(); ++number) {
    if (const Name* name = image.names.at(number)) suggestion.consider(name->text);
  }
  return !suggestion.best().empty();
}

}  // namespace

void find_unwritten_query_names(Image& image, const Loaded& loaded) {
  for (const auto& [name, is_a_kind] : names_in_queries(image, loaded)) {
    image.budget.check_clock();
    if (name->text.empty() || (!is_a_kind && is_built_in(name->text)) ||
        any_item_named(image, name, [](const Item& item) { return item.is_output(); }))
      continue;
    std::vector<QueryName> uses;
    for (const ParsedFile* file : loaded.parsed) {
      for (const QueryName& use : file->query_names) {
        if (use.name == name) uses.push_back(use);
      }
    }
    const auto is_let = [](const Item& item) {
      return item.is_variable() && item.kind != ItemKind::Parameter;
    };
    const bool names_a_let = is_a_kind && !image.declared(name).schema && any_item_named(image, name, is_let);
    for (const QueryName& use : names_a_let ? uses : std::span<QueryName>()) {
      if (!use.is_kind) continue;
      image.reports.add(
          {Code::W101,
           use.loc,
           fmt::format("no block has the kind `{}`, and a query does not search the `let` of that name",
                       name->text),
           {{fmt::format("to search a list, write `filter({}, item => ...)`", name->text)}}});
    }
    if (!names_a_let && !is_built_in(name->text) && !is_written_elsewhere(image, uses))
      image.unwritten_query_names.insert(image.unwritten_query_names.end(), uses.begin(), uses.end());
  }
}

void lint_unwritten_query_names(const Image& image, std::span<const SourceFile* const> data_files,
                                const std::function<bool(std::string_view)>& may_come_from_outside,
                                Reports& reports) {
  Words columns;
  for (const SourceFile* file : data_files) add_header_names(*file, columns);
  std::optional<WrittenNames> written;
  const auto note_for = [&](const QueryName& use) -> std::string {
    const std::string_view typed = use.name->text;
    const auto has_it = [&](const SourceFile* file) {
      return any_occurrence(file->text, typed, [](std::size_t) { return true; });
    };
    if (!use.is_kind && (may_come_from_outside(typed) || std::ranges::any_of(data_files, has_it))) return "";
    Suggestion suggestion(typed);
    if (!use.is_kind)
      std::ranges::for_each(columns, [&](const std::string& name) { suggestion.consider(name); });
    if (!is_near_any_word(image, typed)) return suggestion.note();
    if (!written) written.emplace(image);
    for (const std::string& name : use.is_kind ? written->kinds : written->members) suggestion.consider(name);
    return suggestion.note();
  };
  absl::flat_hash_map<std::pair<const Name*, bool>, std::string> notes;
  for (const QueryName& use : image.unwritten_query_names) {
    const auto [note, is_new] = notes.try_emplace({use.name, use.is_kind});
    if (is_new) note->second = note_for(use);
    if (note->second.empty()) continue;
    reports.add({Code::W101,
                 use.loc,
                 fmt::format(fmt::runtime(use.is_kind ? "no block has the kind `{}`"
                                                      : "nothing in the document has a member `{}`"),
                             use.name->text),
                 {{note->second}}});
  }
}

}  // namespace wcl::core
