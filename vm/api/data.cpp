// The host's values and functions, as a run takes them in.
#include "runtime/formats/json_reader.h"
#include "runtime/value/operators.h"
#include "vm/api/access.h"

namespace wcl {
namespace {

std::string_view checked_text(std::string_view text) {
  if (!core::is_utf8(text)) core::fail(core::Code::E004, "a string from the host is not UTF-8");
  return text;
}

core::Value make_entries(core::Heap& heap, const Data::Map& entries, std::uint32_t depth) {
  core::MapBuilder map(heap, entries.size());
  for (const auto& [key, data] : entries) {
    if (!map.set(heap.text(checked_text(key)), detail::Access::make(heap, data, depth + 1))) {
      core::fail(core::Code::E031, "a map from the host has the key `{}` twice", key);
    }
  }
  return map.finish();
}

}  // namespace

Data::Data(const Value& value) {
  switch (value.type()) {
    case Type::Null: break;
    case Type::Bool: content_ = value.as_bool(); break;
    case Type::Int: content_ = value.as_int(); break;
    case Type::Float: content_ = value.as_float(); break;
    case Type::String:
    case Type::Identifier:
    case Type::Symbol: content_ = std::string(value.as_string()); break;
    case Type::List:
    case Type::Table: content_ = List(value.begin(), value.end()); break;
    case Type::Map:
    case Type::Block: {
      auto& entries = content_.emplace<Map>();
      for (const auto [key, element] : value.entries()) entries.emplace_back(key, element);
      break;
    }
    case Type::Missing:
    case Type::Function: value.reject("a value that JSON can hold");
  }
}

namespace detail {

core::Value Access::make(core::Heap& heap, const Data& data, std::uint32_t depth) {
  if (depth > core::kMaxNesting) {
    core::fail(core::Code::E005, "a value from the host nests more than {} levels deep", core::kMaxNesting);
  }
  heap.tick();
  const auto& content = data.content_;
  if (const auto* truth = std::get_if<bool>(&content)) return core::Value::boolean(*truth);
  if (const auto* number = std::get_if<std::int64_t>(&content)) return core::Value::integer(*number);
  if (const auto* number = std::get_if<double>(&content)) return core::checked_float(*number);
  if (const auto* text = std::get_if<std::string>(&content))
    return core::make_string(heap, checked_text(*text));
  if (const auto* json = std::get_if<Data::Json>(&content))
    return core::read_json(heap, checked_text(json->text));
  if (const auto* entries = std::get_if<Data::Map>(&content)) return make_entries(heap, *entries, depth);
  if (const auto* elements = std::get_if<Data::List>(&content)) {
    const std::span items(heap.array<core::Value>(elements->size()), elements->size());
    for (std::size_t i = 0; i < items.size(); ++i) items[i] = make(heap, (*elements)[i], depth + 1);
    return core::wrap_list(items);
  }
  return {};
}

void check_argument_count(std::size_t given, std::size_t least, std::size_t most) {
  if (given >= least && given <= most) return;
  const std::string wanted = least == most ? std::to_string(most) : fmt::format("{} to {}", least, most);
  throw TypeError(fmt::format("expected {} argument{}, found {}", wanted, wanted == "1" ? "" : "s", given));
}

core::HostFunction make_host_function(std::string name, HostCall call, FunctionInfo info,
                                      std::uint64_t max_output) {
  // Shared, so that copies of the table of functions do not copy the state of a callable.
  auto adapted = [name, max_output, shared = std::make_shared<const HostCall>(std::move(call))](
                     core::Heap& heap, std::span<const core::Value> given) {
    const Origin origin{.root = {core::Tag::List, given.data(), given.size()},
                        .max_output = max_output,
                        .is_arguments = true};
    const Value list = Access::view(origin);
    std::vector<Value> arguments;
    arguments.reserve(given.size());
    arguments.assign(list.begin(), list.end());
    try {
      const Data result = (*shared)(arguments);
      // The VM counts work between looks at the clock, and cannot count the host's.
      heap.budget().check_clock();
      return Access::make(heap, result);
    } catch (const TypeError& error) {
      core::fail(core::Code::E050, "`{}`: {}", name, error.what());
    } catch (const core::Fault& fault) {
      if (fault.is_fatal()) throw;
      throw core::Fault{core::Code::E056, fmt::format("`{}` gave a bad result: {}", name, fault.message),
                        fault.note};
    }
  };
  return {std::move(name), std::move(info.signature), std::move(info.doc), std::move(adapted)};
}

}  // namespace detail
}  // namespace wcl
