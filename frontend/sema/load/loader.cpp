// Files are parsed in waves, on threads, as their imports become known. A walk in depth then orders them.
#include "frontend/sema/load/loader.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "runtime/fault/fault.h"
#include "runtime/platform/parallel.h"

namespace wcl::core {
namespace {

constexpr std::size_t kLeastPiece = std::size_t{256} << 10;
constexpr std::size_t kLeastFilesForThreads = 8;
constexpr std::size_t kPiecesForEachThread = 8;

struct Unit {
  enum class State : std::uint8_t { Unseen, Open, Done };
  struct Edge {
    Unit* target;
    Loc loc;
    std::size_t position;  // Among the items of all pieces.
    bool is_from_glob;
  };

  std::unique_ptr<SourceFile> unread;
  Loc wanted_at = Loc::None;
  SourceFile* file = nullptr;
  std::optional<Report> problem{};
  std::vector<ParsedFile*> pieces{};
  std::vector<Edge> edges{};
  State state = State::Unseen;
};

// A line from `from` on that most likely starts an item of the top level, or the text's size.
std::size_t likely_item_start(std::string_view text, std::size_t from) {
  const std::string_view near = text.substr(0, from + kLeastPiece / 2);
  for (std::size_t end = near.find('\n', from); end != std::string_view::npos;
       end = near.find('\n', end + 1)) {
    const char first = text.data()[end + 1];
    if (first != '@' && first != '_' && (first < 'a' || first > 'z')) continue;
    const std::size_t last = text.find_last_not_of('\n', end);
    const char before = last == std::string_view::npos ? '@' : text[text.rfind('\n', last) + 1];
    if (before != '@' && before != ' ' && before != '\t' && !text.substr(end + 1).starts_with("else"))
      return end + 1;
  }
  return text.size();
}

// In the arena's huge pages the text costs no page faults, and its buffer serves the next file.
void move_if_small(SourceFile& file, Heap& heap) {
  if (file.text.size() >= kLeastPiece) return;
  const std::size_t size = file.text.size();
  file.text = {heap.copy(std::span(file.text.data(), size + kPadding)).data(), size};
  file.owner.reset();
  heap.budget().refund(size);
}

// For a file that does not parse: if its name says that it is data, one report of that to stand for all the
// rest.
std::optional<Report> report_of_data(const SourceFile& file, const Reports& reports) {
  const std::string_view name = file.name;
  const std::string_view format = name.ends_with(".json")                             ? "json"
                                  : name.ends_with(".toml")                           ? "toml"
                                  : name.ends_with(".yaml") || name.ends_with(".yml") ? "yaml"
                                                                                      : "";
  if (format.empty()) return std::nullopt;
  const Report& first = *std::ranges::find(reports.all(), Severity::Error, &Report::severity);
  const std::string read =
      fmt::format("a document reads it with `import_{}(\"{}\")`", format, name.substr(name.rfind('/') + 1));
  Report report{
      first.code, file.imported_at, fmt::format("`{}` seems to be data, and is no WCL", name), {{read}}};
  if (file.order > 0 && report.place != Loc::None) return report;
  report.place = first.place;
  report.notes.push_back({fmt::format(
      "`wcl validate {} --schema FILE --as NAME` checks it, and `wcl convert` translates it", name)});
  return report;
}

class Loader {
 public:
  Loader(Image& image, Loaded& loaded) : image_(image), options_(image.options), loaded_(loaded) {}

  void load(const Entry& entry) {
    std::error_code error;
    Located located{entry.path, entry.path.starts_with('<') && entry.text
                                    ? ""
                                    : options_.files->resolve(entry.path, error)};
    Unit& first = unit_for(std::move(located), false, Loc::None);
    read(first, entry.text);
    image_.is_unreadable = !first.file && first.problem && first.problem->code == Code::E010;
    if (first.file) image_.jail = Jail(options_, *first.file);
    image_.entry = first.file;
    for (std::size_t begin = 0, depth = 0; begin < units_.size() && depth <= options_.limits.max_import_depth;
         ++depth) {
      const std::size_t end = units_.size();
      parse_wave(begin, end);
      for (; begin < end; ++begin) follow_imports(units_[begin]);
      if (depth == 0) add_extra_files(first);
    }
    parse_calls_again();
    arrange(first);
  }

 private:
  Unit& unit_for(Located located, bool is_library, Loc wanted_at) {
    Unit*& unit = by_path_[located.path];
    if (unit) return *unit;
    unit = &units_.emplace_back(Unit{std::make_unique<SourceFile>(), wanted_at});
    unit->unread->name = std::move(located.name);
    unit->unread->path = std::move(located.path);
    unit->unread->is_library = is_library;
    return *unit;
  }

  void read(Unit& unit, std::optional<FileBytes> bytes) {
    std::unique_ptr<SourceFile> file = std::move(unit.unread);
    std::error_code error;
    if (!bytes) bytes = options_.files->read(file->path.empty() ? file->name : file->path, error);
    if (error) {
      unit.problem = {Code::E010, unit.wanted_at,
                      fmt::format("cannot read `{}`: {}", file->name, error.message())};
      return;
    }
    std::optional<Fault> fault;
    try {
      decode(*file, std::move(*bytes), image_.budget);
    } catch (const Fault& thrown) {
      if (thrown.is_fatal()) throw;
      fault = thrown;
    }
    unit.file = &image_.sources.add(std::move(file));
    if (fault) unit.problem = {fault->code, unit.file->loc(fault->offset), fault->message, {{fault->note}}};
  }

  ParsedFile& new_piece(Unit& unit) {
    return *unit.pieces.emplace_back(&loaded_.storage.emplace_back(image_.budget));
  }

  // A long file is cut where items seem to start. A piece counts only if the one before it ended just there.
  void parse_in_pieces(Unit& unit) {
    if (unit.unread) read(unit, std::nullopt);
    if (unit.problem) return;
    const std::string_view text = unit.file->text;
    const std::size_t least = split_threshold(kLeastPiece, 16);
    const unsigned cores = text.size() < 2 * least ? 1 : worker_count(options_.jobs);
    if (cores == 1) {
      parse_file(loaded_.workspaces[0], *unit.file, {}, new_piece(unit));
      return;
    }
    // Some text parses far faster than other, so each thread takes several pieces.
    const std::size_t wanted = std::min(cores * kPiecesForEachThread, text.size() / least);
    std::vector<std::size_t> cuts{0};
    for (std::size_t i = 1; i < wanted; ++i) {
      if (const std::size_t cut = likely_item_start(text, text.size() / wanted * i);
          cut < text.size() && cut > cuts.back())
        cuts.push_back(cut);
    }
    const auto count = static_cast<unsigned>(cuts.size());
    cuts.push_back(SIZE_MAX);
    const unsigned workers = std::min(cores, count);
    // A piece that no line of the top level could shorten may be a table, whose rows threads can share.
    const auto size_of = [&](unsigned i) { return std::min(cuts[i + 1], text.size()) - cuts[i]; };
    unsigned longest = 0;
    for (unsigned i = 1; i < count; ++i) longest = size_of(i) > size_of(longest) ? i : longest;
    std::vector<Workspace*> helpers(size_of(longest) > text.size() / cores / 2 ? cores - 1 : 0);
    loaded_.provide(image_, workers + static_cast<unsigned>(helpers.size()));
    for (std::size_t i = 0; i < helpers.size(); ++i) helpers[i] = &loaded_.workspaces[workers + i];
    for (unsigned i = 0; i < count; ++i) new_piece(unit);
    std::vector<std::size_t> ends(count);
    std::atomic<unsigned> next = 0;
    run_in_parallel(workers, [&](unsigned worker) {
      for (unsigned i = next++; i < count; i = next++) {
        ParseOptions options{.begin = cuts[i], .end = cuts[i + 1]};
        if (i == longest) options.helpers = helpers;
        ends[i] = parse_file(loaded_.workspaces[worker], *unit.file, options, *unit.pieces[i]);
      }
    });
    const auto has_errors = [](const ParsedFile* piece) { return piece->reports.has_errors(); };
    if (count > 1 && std::ranges::any_of(unit.pieces, has_errors)) {
      unit.pieces.clear();
      parse_file(loaded_.workspaces[0], *unit.file, {}, new_piece(unit));
      return;
    }
    for (unsigned i = 0; i + 1 < count; ++i) {
      if (ends[i] == cuts[i + 1]) continue;
      unit.pieces.resize(i + 1);
      parse_file(loaded_.workspaces[0], *unit.file, {.begin = ends[i]}, new_piece(unit));
      break;
    }
  }

  void parse_wave(std::size_t begin, std::size_t end) {
    if (end - begin < split_threshold(kLeastFilesForThreads, 2)) {
      for (; begin < end; ++begin) parse_in_pieces(units_[begin]);
      return;
    }
    const unsigned workers = worker_count(options_.jobs);
    loaded_.provide(image_, workers);
    for (std::size_t i = begin; i < end; ++i) new_piece(units_[i]);
    std::atomic<std::size_t> next = begin;
    run_in_parallel(workers, [&](unsigned worker) {
      for (std::size_t i = next++; i < end; i = next++) {
        Unit& unit = units_[i];
        read(unit, std::nullopt);
        if (unit.problem) continue;
        move_if_small(*unit.file, loaded_.workspaces[worker].heap);
        parse_file(loaded_.workspaces[worker], *unit.file, {}, *unit.pieces[0]);
      }
    });
  }

  std::vector<Unit*> targets_of(const SourceFile& from, const Import& import) {
    std::vector<Unit*> targets;
    for (Located& file : image_.jail.find_imported(from, import.path, import.is_library, image_.budget,
                                                   image_.folders_listed))
      targets.push_back(&unit_for(std::move(file), from.is_library || import.is_library, import.loc));
    return targets;
  }

  void refuse_missing(const SourceFile& from, const Import& import) const {
    if (import.is_library) {
      throw Fault{Code::E015, fmt::format("no library folder holds `{}`", import.path),
                  "add its folder with `--lib-path`"};
    }
    if (is_glob(import.path))
      throw Fault{Code::E016, fmt::format("no file matches `{}`", import.path), "`import?` allows that"};
    std::string note = image_.reports.is_crowded() ? "" : image_.jail.suggest(from, import.path);
    if (note.empty()) note = "a path is relative to the file that it stands in";
    if (import.path.find('\\') != std::string_view::npos) note = "a path takes `/` between its parts";
    throw Fault{Code::E010, fmt::format("there is no file `{}`", import.path), std::move(note)};
  }

  void follow_imports(Unit& unit) {
    std::size_t before = 0;
    for (const ParsedFile* piece : unit.pieces) {
      for (const Import& import : piece->imports) {
        try {
          std::string key = fmt::format("{:d}{:d}{}\n{}", import.is_library, unit.file->is_library,
                                        image_.jail.folder_of(*unit.file), import.path);
          auto known = targets_.find(key);
          if (known == targets_.end())
            known = targets_.emplace(std::move(key), targets_of(*unit.file, import)).first;
          if (known->second.empty() && !import.is_optional) refuse_missing(*unit.file, import);
          for (Unit* target : known->second)
            unit.edges.push_back({target, import.loc, before + import.position, is_glob(import.path)});
        } catch (const Fault& fault) {
          if (fault.is_fatal()) throw;
          image_.reports.add({fault.code, import.loc, fault.message, {{fault.note}}});
        }
      }
      before += piece->items.size();
    }
  }

  void add_extra_files(Unit& first) {
    for (const std::string& name : options_.extra_files) {
      std::error_code error;
      const std::string path = options_.files->resolve(name, error);
      first.edges.push_back(
          {&unit_for({name, error ? name : path}, true, Loc::None), Loc::None, SIZE_MAX, true});
    }
  }

  // `@name` on a line of its own is a call if some file defines that function macro.
  void parse_calls_again() {
    std::vector<const Name*> macros;
    for (const Unit& unit : units_) {
      for (const ParsedFile* piece : unit.pieces) {
        for (const Body* macro : piece->macros) {
          if (macro->role == Role::Macro) macros.push_back(macro->name);
        }
      }
    }
    if (macros.empty()) return;
    std::ranges::sort(macros);
    for (Unit& unit : units_) {
      std::vector<const Name*> called;
      for (const ParsedFile* piece : unit.pieces) {
        for (const Name* name : piece->lone_decorators) {
          if (std::ranges::binary_search(macros, name) && std::ranges::count(called, name) == 0)
            called.push_back(name);
        }
      }
      if (called.empty()) continue;
      unit.pieces.clear();
      ParsedFile& again = new_piece(unit);
      parse_file(loaded_.workspaces[0], *unit.file, {.function_macros = called}, again);
      for (Unit::Edge& edge : unit.edges) {
        const auto import = std::ranges::lower_bound(again.imports, edge.loc, {}, &Import::loc);
        if (import != again.imports.end() && import->loc == edge.loc) edge.position = import->position;
      }
    }
  }

  void take_items(const Unit& unit, std::size_t begin, std::size_t end) {
    for (ParsedFile* piece : unit.pieces) {
      const std::size_t size = piece->items.size();
      if (begin < std::min(size, end))
        loaded_.items.push_back(std::span(piece->items).subspan(begin, std::min(size, end) - begin));
      begin -= std::min(begin, size);
      end -= std::min(end, size);
    }
  }

  void open(Unit& unit, Loc imported_at) {
    unit.state = Unit::State::Open;
    path_.push_back({&unit, 0, 0});
    if (unit.problem) image_.reports.add(*unit.problem, unit.problem->message);
    if (!unit.file) return;
    unit.file->imported_at = imported_at;
    unit.file->order = static_cast<std::uint32_t>(image_.files.size());
    image_.files.push_back(unit.file);
    image_.imported.emplace_back();
    image_.calls_eval.push_back(std::ranges::any_of(unit.pieces, &ParsedFile::calls_eval));
    for (const ParsedFile* piece : unit.pieces) {
      if (auto data =
              piece->reports.has_errors() ? report_of_data(*unit.file, piece->reports) : std::nullopt) {
        image_.reports.add(std::move(*data), unit.file->name);
      } else {
        image_.reports.append(piece->reports);
      }
      loaded_.parsed.push_back(piece);
    }
  }

  void refuse_circle(const Unit::Edge& edge) {
    std::string circle;
    for (const Visit& visit : path_) {
      if (visit.unit == edge.target || !circle.empty()) circle += visit.unit->file->name + " -> ";
    }
    image_.reports.add({Code::E012,
                        edge.loc,
                        "these files import each other: " + circle + edge.target->file->name,
                        {{"every file sees what the others define, so one of these imports can go"}}});
  }

  void arrange(Unit& first) {
    open(first, Loc::None);
    while (!path_.empty()) {
      Visit& visit = path_.back();
      Unit& unit = *visit.unit;
      if (visit.edge == unit.edges.size()) {
        take_items(unit, visit.taken, SIZE_MAX);
        unit.state = Unit::State::Done;
        path_.pop_back();
        continue;
      }
      const Unit::Edge& edge = unit.edges[visit.edge++];
      take_items(unit, std::exchange(visit.taken, edge.position), edge.position);
      if (edge.target->state == Unit::State::Open) {
        if (!edge.is_from_glob) refuse_circle(edge);
        continue;
      }
      if (edge.target->state == Unit::State::Unseen) {
        if (path_.size() > options_.limits.max_import_depth) {
          image_.reports.add(
              {Code::E014, edge.loc,
               fmt::format("imports nest more than {} deep", options_.limits.max_import_depth)});
          continue;
        }
        open(*edge.target, edge.loc);
      }
      if (unit.file && edge.target->file)
        image_.imported[unit.file->order].push_back(edge.target->file->order);
    }
  }

  struct Visit {
    Unit* unit;
    std::size_t edge;
    std::size_t taken;
  };

  Image& image_;
  const CompileOptions& options_;
  Loaded& loaded_;
  std::deque<Unit> units_;
  std::unordered_map<std::string, Unit*> by_path_;
  std::unordered_map<std::string, std::vector<Unit*>> targets_;
  std::vector<Visit> path_;
};

}  // namespace

void Loaded::provide(Image& image, unsigned workers) {
  while (workspaces.size() < workers)
    workspaces.emplace_back(image.heaps.emplace_back(image.budget), syntax.emplace_back(image.budget),
                            image.names);
}

void load(Image& image, const Entry& entry, Loaded& loaded) {
  loaded.provide(image, 1);
  Loader(image, loaded).load(entry);
}

}  // namespace wcl::core
