#include "vm/inspect/profile.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <vector>

#include "runtime/fault/counted.h"
#include "vm/exec/profiler.h"

namespace wcl::core {
namespace {

constexpr std::size_t kMostLines = 10;
constexpr std::size_t kMostSource = 70;

struct Line {
  const SourceFile* file = nullptr;
  TextRange range{};
  double seconds = 0;
  std::uint32_t number = 0;
  std::map<std::pair<Loc, Op>, std::uint64_t> counts{};
  std::map<std::pair<const Word*, const Chunk*>, std::uint64_t> loop_counts{};
};

bool has_place(const Word* pc) { return info_of(op_of(pc)).has(trait::kFails); }

// An instruction with no place of its own counts for the one before it.
Loc place_of(const Profiler::Place& place) {
  const auto [pc, site, idle] = place;
  if (!pc || !site) return idle;
  // The two were read one after the other, so the run may have moved on between them.
  const Chunk& chunk = site->shared();
  const std::less<> is_before;
  if (is_before(pc, chunk.code()) || !is_before(pc, chunk.code() + chunk.words)) return Loc::None;
  if (has_place(pc)) return site->place(pc[1]);
  Loc loc = site->loc;
  for (const Word* at = chunk.code(); at < pc; at = next_instruction(at)) {
    if (has_place(at)) loc = site->place(at[1]);
  }
  return loc;
}

// Each file is read once, however many of the lines are in it.
void number_lines(std::vector<Line>& lines) {
  std::ranges::sort(lines, {}, [](const Line& line) { return line.file->loc(line.range.begin); });
  const Line* before = nullptr;
  for (Line& line : lines) {
    const bool goes_on = before && before->file == line.file;
    const std::uint32_t from = goes_on ? before->range.begin : 0;
    line.number = (goes_on ? before->number - 1 : 0) +
                  position_of(line.file->text.substr(from), line.range.begin - from).line;
    before = &line;
  }
}

// The lines must be in the order of their places.
void add_counts(const Profiler& profiler, std::vector<Line>& lines) {
  std::vector<Loc> ends;
  ends.reserve(lines.size());
  for (const Line& line : lines) ends.push_back(line.file->loc(line.range.end));
  const auto line_at = [&](Loc loc) {
    const auto line = lines.begin() + (std::ranges::upper_bound(ends, loc) - ends.begin());
    return line == lines.end() || loc < line->file->loc(line->range.begin) ? nullptr : &*line;
  };
  for (const Profiler::Count& count : profiler.counts()) {
    if (Line* line = line_at(count.loc)) line->counts[count.key()] += count.times;
  }
  for (const Profiler::InstructionCount& count : profiler.loop_counts()) {
    if (Line* line = line_at(count.loc)) line->loop_counts[count.key()] += count.times;
  }
}

std::vector<Line> hottest_lines(const Profiler& profiler, const Image& image) {
  std::map<Loc, Line> lines;  // By their ends.
  for (const auto& [place, seconds] : profiler.seconds()) {
    const Loc loc = place_of(place);
    const SourceFile* file = image.sources.file_at(loc);
    if (!file || file->offset(loc) == file->text.size()) continue;
    auto line = lines.lower_bound(loc);
    if (line == lines.end() || line->second.file != file || line->second.range.begin > file->offset(loc)) {
      const std::size_t begin = file->text.substr(0, file->offset(loc)).rfind('\n') + 1;
      const std::size_t end = std::min(file->text.find('\n', file->offset(loc)), file->text.size());
      line = lines
                 .emplace(file->loc(end),
                          Line{file, {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)}})
                 .first;
    }
    line->second.seconds += seconds;
  }
  std::vector<Line> hottest;
  hottest.reserve(lines.size());
  for (auto& entry : lines) hottest.push_back(std::move(entry.second));
  std::ranges::stable_sort(hottest, std::ranges::greater(), &Line::seconds);
  hottest.resize(std::min(hottest.size(), kMostLines));
  number_lines(hottest);
  add_counts(profiler, hottest);
  std::ranges::stable_sort(hottest, std::ranges::greater(), &Line::seconds);
  return hottest;
}

// Whether the loop that ends in this `Repeat` looks for items: some test in it drops the item, or ends the
// loop.
bool is_lookup(const Word* repeat, const Chunk& chunk) {
  const auto target_of = [&](const Word* jump) {
    return chunk.code() + jump[info_of(op_of(jump)).target_at];
  };
  for (const Word* at = target_of(repeat); at < repeat; at = next_instruction(at)) {
    if (op_of(at) != Op::JumpIfFalse && op_of(at) != Op::JumpIfTrue) continue;
    const Word* target = target_of(at);
    if (target < repeat && op_of(target) == Op::Release) target = next_instruction(target);
    if (target >= repeat) return true;
  }
  return false;
}

// How often the line ran, and what its loops did.
std::pair<std::uint64_t, std::string> summarize(const Line& line) {
  std::uint64_t returns = 0;
  std::uint64_t others = 0;
  std::uint64_t rounds = 0;
  std::uint64_t scanned = 0;
  bool is_indexed = false;
  for (const auto& [key, times] : line.counts) {
    std::uint64_t& most = key.second == Op::Return ? returns : others;
    most = std::max(most, times);
  }
  for (const auto& [key, times] : line.loop_counts) {
    const auto [pc, site] = key;
    if (op_of(pc) != Op::Repeat) continue;
    // A list is scanned a few times before it gets an index, so what counts is how most items were passed.
    const auto probe = line.loop_counts.find({next_instruction(pc), site});
    if (op_of(next_instruction(pc)) == Op::Probe && probe != line.loop_counts.end() &&
        probe->second > times) {
      is_indexed = true;
    } else {
      (is_lookup(pc, site->shared()) ? scanned : rounds) += times;
    }
  }
  std::string remarks;
  if (rounds > 0) remarks += ", " + counted(static_cast<std::size_t>(rounds), "loop round");
  if (is_indexed) remarks += ", uses an index";
  if (scanned > 0) remarks += ", scans " + counted(static_cast<std::size_t>(scanned), "item");
  return {returns > 0 ? returns : others, remarks.empty() ? "" : "  (" + remarks.substr(2) + ")"};
}

std::string source_of(const Line& line, const Secrets& secrets, const std::vector<TextRange>& hidden) {
  std::uint32_t end = line.range.end;
  const auto secret = std::ranges::upper_bound(hidden, line.range.begin, {}, &TextRange::end);
  if (secret != hidden.end()) end = std::clamp(secret->begin, line.range.begin, end);
  std::string text = scrub(line.file->text.substr(line.range.begin, end - line.range.begin), secrets);
  text.erase(0, text.find_first_not_of(" \t"));
  std::size_t cut = std::min(text.size(), kMostSource);
  while ((text[cut] & 0xC0) == 0x80) --cut;
  return cut < text.size() || end < line.range.end ? text.substr(0, cut) + "..." : text;
}

}  // namespace

std::string list_profile(const Profiler& profiler, const Image& image, const Secrets& secrets,
                         double run_seconds) {
  double compile_seconds = 0;
  for (const Phase& phase : image.phases) compile_seconds += phase.seconds;
  std::string text = fmt::format("profile: compiled in {:.1f} ms, ran in {:.1f} ms\n", compile_seconds * 1e3,
                                 run_seconds * 1e3);
  if (profiler.seconds().empty()) return text + "the run was too short to sample\n";
  const Profiler::Place top_level{nullptr, nullptr, image.entry->loc(image.entry->text.size())};
  double sampled = 0;
  for (const auto& entry : profiler.seconds()) sampled += entry.second;
  text += " share       runs  line\n";
  std::map<const SourceFile*, std::vector<TextRange>> hidden;
  for (const Line& line : hottest_lines(profiler, image)) {
    if (!hidden.contains(line.file)) hidden[line.file] = secrets.ranges(*line.file);
    const auto [runs, remarks] = summarize(line);
    text += fmt::format("{:5.1f}% {:>10}  {}:{}{}\n{:19}{}\n", 100 * line.seconds / sampled,
                        runs > 0 ? std::to_string(runs) : "-", scrub(line.file->name, {}), line.number,
                        remarks, "", source_of(line, secrets, hidden[line.file]));
  }
  if (const auto own = profiler.seconds().find(top_level); own != profiler.seconds().end())
    text += fmt::format("{:5.1f}% {:>10}  the top level, to collect and check its blocks\n",
                        100 * own->second / sampled, "-");
  return text;
}

}  // namespace wcl::core
