#include "vm/inspect/slicer.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "stdlib/builtin.h"
#include "vm/inspect/dataflow.h"
#include "vm/inspect/dependencies.h"

namespace wcl::core {
namespace {

using Way = Projection::Kind;
// Its first step is its last element, so that a step is added or taken at the end.
using Path = std::vector<Projection>;

// More parts of one member than this are not listed one by one.
constexpr std::size_t kMostParts = 4;
constexpr std::uint64_t kMostBytes = std::uint64_t{64} << 20;
// How far a part of a builtin's result is searched for in its arguments.
constexpr unsigned kSearchDepth = 3;
constexpr std::int64_t kSearchWork = 100'000;

bool is_same(Value one, Value other) {
  return one.tag() == other.tag() && one.bits() == other.bits() && one.size() == other.size();
}

bool is_container(Value value) { return value.is_map() || (value.is_sequence() && !value.is(Tag::Tensor)); }

Value step_into(Value value, const Projection& step) {
  if (step.kind == Way::Key && value.is_map()) return Fields(value).find(step.key);
  if (step.kind == Way::Index && value.is_sequence() && step.index < value.size())
    return Sequence(value)[step.index];
  return step.kind == Way::Shape ? value : kAbsent;
}

Value part_at(Value value, const Path& path) {
  for (std::size_t step = path.size(); step-- > 0;) value = step_into(value, path[step]);
  return value;
}

// Adds to `path` the way from `whole` to the very same container.
bool find_within(Value whole, Value wanted, unsigned depth, std::int64_t& work, Path& path) {
  if (is_same(whole, wanted)) return true;
  if (depth == 0 || !is_container(whole) || whole.depth() <= wanted.depth()) return false;
  const std::uint32_t size = whole.is_map() ? Fields(whole).size() : whole.size();
  for (std::uint32_t i = 0; i < size && --work > 0; ++i) {
    if (!find_within(whole.is_map() ? Fields(whole).value(i) : Sequence(whole)[i], wanted, depth - 1, work,
                     path))
      continue;
    path.push_back(whole.is_map() ? Projection{Way::Key, 0, Fields(whole).key(i)}
                                  : Projection{Way::Index, i});
    return true;
  }
  return false;
}

std::string_view builtin_of(const Flow& flow) {
  const Op op = op_of(flow.pc);
  if (op != Op::Builtin && op != Op::Finish) return "";
  return all_builtins()[flow.pc[info_of(op).immediates_at + 2]].name;
}

class Slicer {
 public:
  Slicer(const Probe& probe, const Dataflow& flows, std::span<const Member> reads)
      : probe_(probe), flows_(flows), reads_(reads) {}

  // Nothing if there are too many ways to follow, as when each round of a fold asks for another key.
  std::optional<Slice> run(Path path) {
    const Budget& budget = probe_.budget();
    std::uint64_t room = std::min((budget.limits().max_memory - budget.used()) / 8, kMostBytes);
    waiting_.push_back({*flows_.result(), std::move(path), true});
    while (!waiting_.empty()) {
      Demand demand = std::move(waiting_.back());
      waiting_.pop_back();
      probe_.tick(1 + demand.path.size());
      const std::uint64_t bytes = 2 * sizeof(Demand) + demand.path.size() * sizeof(Projection);
      if (bytes > room) return std::nullopt;
      room -= bytes;
      if (seen_.insert(demand).second) follow(std::move(demand));
    }
    return Slice{collect(), map_};
  }

 private:
  // A part of a value that counts. It is `is_asked` if it is the very part in question, and no mere cause of
  // it.
  struct Demand {
    FlowId id;
    Path path{};
    bool is_asked = false;

    auto operator<=>(const Demand&) const = default;
  };
  // The parts of one member that count. Their paths start at the front.
  struct Use {
    std::uint32_t first_read = UINT32_MAX;
    std::set<Path> parts;
    std::set<Path> shapes;
  };

  void pass_on(Demand demand, FlowId to) {
    demand.id = to;
    waiting_.push_back(std::move(demand));
  }
  void demand_all(std::span<const FlowId> inputs) {
    for (const FlowId input : inputs) waiting_.push_back({input});
  }
  void demand_scalars(std::span<const FlowId> inputs) {
    for (const FlowId input : inputs) {
      if (!is_container(flows_[input].value)) waiting_.push_back({input});
    }
  }
  static bool is_whole(const Demand& demand) {
    return demand.path.empty() || demand.path.back().kind == Way::Shape;
  }

  void follow(Demand demand) {
    const Flow& flow = flows_[demand.id];
    const std::span<const FlowId> inputs = flow.inputs;
    switch (flow.kind) {
      case Flow::Kind::Part:
        if (flow.projection.kind == Way::Shape) demand.path.clear();
        demand.path.push_back(flow.projection);
        [[fallthrough]];
      case Flow::Kind::Guarded: demand_all(inputs.subspan(1)); return pass_on(std::move(demand), inputs[0]);
      case Flow::Kind::Looped:
        if (is_whole(demand)) demand_all(inputs.subspan(1));
        return pass_on(std::move(demand), inputs[0]);
      case Flow::Kind::List:
        // A loop that keeps only the best items has dropped some of those that it appended.
        if (demand.path.empty() || inputs.size() != flow.value.size()) return demand_all(inputs);
        if (const Projection step = demand.path.back();
            step.kind == Way::Index && step.index < inputs.size()) {
          demand.path.pop_back();
          pass_on(std::move(demand), inputs[step.index]);
        }
        return;
      case Flow::Kind::Made:
        for (std::uint32_t read = flow.first_read; read < flow.end_read; ++read)
          use(read, is_same(probe_.value_of(reads_[read]), flow.value) ? demand.path : Path());
        if (!flow.pc || !follow_instruction(flow, demand)) demand_all(inputs);
    }
  }

  // False if all of each operand counts.
  bool follow_instruction(const Flow& flow, Demand demand) {
    const std::span<const FlowId> inputs = flow.inputs;
    const Op op = op_of(flow.pc);
    const std::string_view builtin = builtin_of(flow);
    if (op == Op::HasKey || op == Op::IsFunction || builtin == "has" || builtin == "len" ||
        builtin == "keys") {
      waiting_.push_back({inputs[0], {{Way::Shape}}});
      demand_all(inputs.subspan(1));
      return true;
    }
    if (builtin == "get") return follow_get(flow, std::move(demand));
    // An update in place has changed its operand, which then tells nothing of what it was.
    if (demand.path.empty() || op == Op::Update) return false;
    if (op == Op::Closure) {
      const Projection step = demand.path.back();
      demand.path.pop_back();
      if (step.kind == Way::Capture) pass_on(std::move(demand), inputs[step.index + 1]);
      return true;
    }
    if (op == Op::Map || op == Op::MapOfKeys || builtin == "map_values")
      return follow_entry(flow, std::move(demand));
    if (!is_container(flow.value)) return false;
    constexpr std::string_view kKeepingPaths[] = {"compact", "conform", "deep_merge",
                                                  "merge",   "omit",    "pick"};
    return (std::ranges::count(kKeepingPaths, builtin) > 0 && follow_same_path(flow, demand)) ||
           follow_container(flow, std::move(demand));
  }

  bool follow_entry(const Flow& flow, Demand demand) {
    const Op op = op_of(flow.pc);
    const Projection step = demand.path.back();
    demand.path.pop_back();
    const Fields fields(flow.value);
    const std::uint32_t index = step.kind == Way::Key ? fields.shape().find(step.key) : kNone;
    if (index >= fields.size()) return op == Op::Map;
    if (op == Op::Finish) {
      demand.path.push_back({Way::Index, index});
      pass_on(std::move(demand), flow.inputs[1]);
      return true;
    }
    if (op == Op::MapOfKeys && flow.inputs.size() != 2 * fields.size()) return false;
    if (op == Op::MapOfKeys) waiting_.push_back({flow.inputs[2 * index]});
    if (demand.is_asked && demand.path.empty() && map_ == Loc::None) map_ = flow.loc;
    pass_on(std::move(demand), flow.inputs[op == Op::Map ? index + 1 : 2 * index + 1]);
    return true;
  }

  // `get(value, steps, default)`.
  bool follow_get(const Flow& flow, Demand demand) {
    const Value given = flows_[flow.inputs[1]].value;
    Path way;
    for (const Value step : given.is(Tag::List) ? given.items() : std::span(&given, 1)) {
      if (!step.is_text() && (!step.is(Tag::Int) || step.as_int() < 0)) return false;
      way.insert(way.begin(), step.is_text()
                                  ? Projection{Way::Key, 0, step.text()}
                                  : Projection{Way::Index, static_cast<std::uint32_t>(step.as_int())});
    }
    waiting_.push_back({flow.inputs[1]});
    if (is_same(part_at(flows_[flow.inputs[0]].value, way), flow.value)) {
      demand.path.insert(demand.path.end(), way.begin(), way.end());
      pass_on(std::move(demand), flow.inputs[0]);
      return true;
    }
    way.insert(way.begin(), {Way::Shape});
    waiting_.push_back({flow.inputs[0], way});
    if (flow.inputs.size() > 2) pass_on(std::move(demand), flow.inputs[2]);
    return true;
  }

  // The last argument that has the very part gave it. A part that none has was merged from all that have one
  // there.
  bool follow_same_path(const Flow& flow, const Demand& demand) {
    if (!flow.value.is_map()) return false;
    const Value wanted = part_at(flow.value, demand.path);
    const std::size_t before = waiting_.size();
    for (std::size_t i = flow.inputs.size(); i-- > 0;) {
      const FlowId input = flow.inputs[i];
      const Value part = flows_[input].value.is_map() ? part_at(flows_[input].value, demand.path) : kAbsent;
      if (part.is(Tag::Empty)) continue;
      pass_on(demand, input);
      if (is_same(part, wanted)) break;
    }
    if (waiting_.size() > before) return true;
    // What none of them has, such as a schema's default, comes from none of their parts.
    for (const FlowId input : flow.inputs) waiting_.push_back({input, {{Way::Shape}}});
    return true;
  }

  // Values share their parts, so a builtin that only rearranges them leaves containers that its arguments
  // have too.
  bool follow_container(const Flow& flow, Demand demand) {
    std::int64_t work = kSearchWork;
    for (Value part = flow.value; is_container(part) && (part.is(Tag::Row) || part.size() > 0) && work > 0;) {
      for (const FlowId input : flow.inputs) {
        if (!find_within(flows_[input].value, part, kSearchDepth, work, demand.path)) continue;
        probe_.tick(static_cast<std::uint64_t>(kSearchWork - work));
        demand_scalars(flow.inputs);
        pass_on(std::move(demand), input);
        return true;
      }
      if (is_whole(demand)) break;
      part = step_into(part, demand.path.back());
      demand.path.pop_back();
    }
    probe_.tick(static_cast<std::uint64_t>(kSearchWork - work));
    return false;
  }

  void use(std::uint32_t read, const Path& path) {
    Use& known = uses_[identity_of(reads_[read])];
    known.first_read = std::min(known.first_read, read);
    const auto end = std::find_if(path.rbegin(), path.rend(),
                                  [](const Projection& step) { return step.kind > Way::Index; });
    (end == path.rend() ? known.parts : known.shapes).emplace(path.rbegin(), end);
  }

  std::vector<PartRead> collect() const {
    std::map<std::uint32_t, const Use*> in_order;
    for (const auto& entry : uses_) in_order.emplace(entry.second.first_read, &entry.second);
    std::vector<PartRead> result;
    for (const auto& [read, use] : in_order) {
      // That a member has some shape is not worth telling beside a part of it.
      for (const Path& path : outermost(use->parts.empty() ? use->shapes : use->parts)) {
        PartRead& part = result.emplace_back(PartRead{reads_[read]});
        for (const Projection& step : path)
          part.path.push_back(
              {step.kind == Way::Key ? std::optional<std::string>(step.key) : std::nullopt, step.index});
      }
    }
    return result;
  }

  // Without the paths that lie within another, or if many remain, the start that they share.
  static std::vector<Path> outermost(const std::set<Path>& paths) {
    std::vector<Path> kept;
    for (const Path& path : paths) {
      if (kept.empty() || std::ranges::mismatch(kept.back(), path).in1 != kept.back().end())
        kept.push_back(path);
    }
    if (kept.size() <= kMostParts) return kept;
    return {Path(kept.front().begin(), std::ranges::mismatch(kept.front(), kept.back()).in1)};
  }

  const Probe& probe_;
  const Dataflow& flows_;
  std::span<const Member> reads_;
  std::vector<Demand> waiting_;
  std::set<Demand> seen_;
  std::map<MemberIdentity, Use> uses_;
  Loc map_ = Loc::None;
};

}  // namespace

Slice slice(const Probe& probe, const PartRead& part) {
  const auto thunk = thunk_of(probe, part.member);
  if (!thunk) return {};
  Vector<Member> reads(&probe.budget());
  Dataflow dataflow(probe.scratch_heap(), probe.stack(), reads);
  probe.trace(thunk->first, thunk->second, reads, &dataflow);
  if (const std::optional<FlowId> result = dataflow.result()) {
    Path steps;
    // The code of a loop's variable gives all the rounds, and not that variable.
    for (auto step = part.path.rbegin(); step != part.path.rend() && is_container(dataflow[*result].value);
         ++step)
      steps.push_back(step->key ? Projection{Way::Key, 0, *step->key} : Projection{Way::Index, step->index});
    if (std::optional<Slice> found = Slicer(probe, dataflow, reads).run(std::move(steps)))
      return std::move(*found);
  }
  Slice all;
  std::set<MemberIdentity> seen;
  for (const Member& read : reads) {
    if (seen.insert(identity_of(read)).second) all.reads.push_back({read});
  }
  return all;
}

}  // namespace wcl::core
