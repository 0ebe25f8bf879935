// YAML's documents, tags, anchors and merge keys, on top of libyaml's events.
#include <algorithm>

#include "runtime/formats/data/readers.h"
#include "runtime/formats/data/scalars.h"
#include "runtime/formats/data/yaml_events.h"
#include "runtime/formats/data/yaml_scalars.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/text/short_text.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

constexpr std::string_view kCorePrefix = "tag:yaml.org,2002:";

std::string_view text_of(const yaml_char_t* text) { return text ? reinterpret_cast<const char*>(text) : ""; }

std::string_view scalar_of(const yaml_event_t& event) {
  return {reinterpret_cast<const char*>(event.data.scalar.value), event.data.scalar.length};
}

bool is_plain(const yaml_event_t& scalar) { return scalar.data.scalar.style == YAML_PLAIN_SCALAR_STYLE; }

// The name of a core tag, such as `int`. It is empty for no tag, and `!` for the one that only turns off
// resolving.
std::string_view core_tag(const yaml_char_t* written, std::size_t offset) {
  const std::string_view tag = text_of(written);
  if (tag.empty() || tag == "!") return tag;
  const bool has_prefix = tag.starts_with(kCorePrefix);
  const std::string_view name = tag.substr(has_prefix ? kCorePrefix.size() : 0);
  constexpr std::string_view kNames[] = {"str", "int", "float", "bool", "null", "seq", "map"};
  if (has_prefix && std::ranges::count(kNames, name) != 0) return name;
  // Percent escapes can put any bytes in a tag.
  std::string shown(name.substr(0, 60));
  std::ranges::replace_if(
      shown, [](char byte) { return (byte & 0x80) != 0; }, '?');
  refuse_data(Code::E019, offset,
              fmt::format("the tag `{}{}` is not one of YAML's core schema", has_prefix ? "!!" : "", shown),
              "only the program that the file is written for knows what it means; remove it, or put the "
              "value in quotes");
}

[[noreturn]] void refuse_mismatch(std::string_view tag, std::size_t offset) {
  refuse_data(Code::E019, offset, fmt::format("this value does not fit its tag `!!{}`", tag));
}

class YamlReader {
 public:
  YamlReader(std::string_view text, const DataOptions& options, DataBuilder& builder)
      : options_(options),
        builder_(builder),
        heap_(builder.heap()),
        events_(text, heap_.budget()),
        anchors_(&heap_.budget()) {}

  std::optional<Fault> read() {
    Stack<PlacedValue> documents(&heap_.budget());
    events_.next();
    while (events_.next().type == YAML_DOCUMENT_START_EVENT) {
      const std::size_t offset = events_.offset();
      if (!anchors_.empty()) anchors_.clear();
      read_node(events_.next());
      events_.next();
      const PlacedValue document = builder_.take();
      if (document.value.is(Tag::Null)) continue;
      if (!documents.empty() && !options_.lists_documents)
        refuse_data(Code::E019, offset, "a second YAML document starts here",
                    fmt::format("`{}` reads them all", options_.reader_of_all));
      documents.push_back(document);
    }
    if (options_.lists_documents) builder_.begin_list(0);
    for (const PlacedValue& document : documents) builder_.add_again(document);
    if (options_.lists_documents) builder_.end_list();
    if (!options_.lists_documents && documents.empty()) builder_.add_scalar({}, 0);
    return std::move(warning_);
  }

 private:
  struct Anchor {
    PlacedValue content{Value(Tag::Empty)};    // Tag::Empty until its node ends.
    std::optional<std::string_view> as_key{};  // The text of a scalar.
  };

  std::string_view keep(std::string_view text) {
    char* const copy = heap_.begin_text(text.size());
    heap_.end_text(copy_text(copy, text));
    return {copy, text.size()};
  }

  void read_node(const yaml_event_t& event) {
    const std::size_t offset = events_.offset();
    if (event.type == YAML_ALIAS_EVENT) {
      PlacedValue shared = anchor_of(event, offset).content;
      shared.place.offset = static_cast<std::uint32_t>(offset);
      return builder_.add_again(shared);
    }
    if (event.type == YAML_SCALAR_EVENT) return builder_.add_scalar(read_scalar(event, offset), offset);
    const bool is_map = event.type == YAML_MAPPING_START_EVENT;
    const std::string_view tag =
        core_tag(is_map ? event.data.mapping_start.tag : event.data.sequence_start.tag, offset);
    if (tag.size() > 1 && tag != (is_map ? "map" : "seq")) refuse_mismatch(tag, offset);
    const std::string_view anchor =
        heap_.text(text_of(is_map ? event.data.mapping_start.anchor : event.data.sequence_start.anchor));
    if (!anchor.empty()) anchors_[anchor] = {};
    is_map ? read_mapping(offset, anchor.empty()) : read_sequence(offset);
    // A node inside this one may have taken the name over.
    if (!anchor.empty() && anchors_[anchor].content.value.is(Tag::Empty))
      anchors_[anchor] = {builder_.last()};
  }

  const Anchor& anchor_of(const yaml_event_t& alias, std::size_t offset) {
    const std::string_view name = text_of(alias.data.alias.anchor);
    const auto found = anchors_.find(name);
    if (found == anchors_.end())
      refuse_data(Code::E019, offset, fmt::format("no anchor `&{:.60}` comes before this alias", name),
                  "a string that starts with `*` needs quotes");
    if (found->second.content.value.is(Tag::Empty))
      refuse_data(Code::E019, offset,
                  fmt::format("the alias `*{:.60}` stands inside the value that it names", name));
    return found->second;
  }

  Value read_scalar(const yaml_event_t& event, std::size_t offset) {
    heap_.tick();
    const std::string_view text = scalar_of(event);
    const std::string_view tag = core_tag(event.data.scalar.tag, offset);
    const bool is_string = tag.empty() ? !is_plain(event) : tag == "!" || tag == "str";
    Value value = is_string ? Value::string(text) : resolve(text, offset);
    if (tag == "float" && value.is(Tag::Int)) value = Value::floating(value.as_number());
    if (!is_string && !tag.empty() && tag != type_name(value)) refuse_mismatch(tag, offset);
    if (value.is(Tag::String)) value = Value::string(keep(text));
    if (event.data.scalar.anchor)
      anchors_[keep(text_of(event.data.scalar.anchor))] = {{value, {static_cast<std::uint32_t>(offset)}},
                                                           value.is(Tag::String) ? value.text() : keep(text)};
    return value;
  }

  Value resolve(std::string_view text, std::size_t offset) {
    const bool asks_old =
        options_.version == YamlVersion::OneOne || (options_.version == YamlVersion::Unstated && !warning_);
    const std::optional<Value> old = asks_old ? resolve_old_spelling(text) : std::nullopt;
    const Value value = old && options_.version == YamlVersion::OneOne ? *old : resolve_plain_scalar(text);
    if (value.is(Tag::Empty)) refuse_number(offset, text);
    if (old && (old->tag() != value.tag() || old->bits() != value.bits())) {
      warning_ = {
          Code::W107,
          fmt::format("`{:.60}` is read as {}, but YAML 1.1 reads it as {}", text, quote(value),
                      old->is(Tag::Empty) ? "a number" : quote(*old)),
          "give `version = \"1.1\"` to read it as Helm, Kubernetes and Ansible do, or `version = \"1.2\"`",
          nullptr, static_cast<std::uint32_t>(offset)};
    }
    return value;
  }

  void read_sequence(std::size_t offset) {
    builder_.begin_list(offset);
    for (const yaml_event_t* event = &events_.next(); event->type != YAML_SEQUENCE_END_EVENT;
         event = &events_.next())
      read_node(*event);
    builder_.end_list();
  }

  void read_mapping(std::size_t offset, bool may_be_row) {
    builder_.begin_map(offset);
    std::optional<std::size_t> merge_entry;
    for (const yaml_event_t* event = &events_.next(); event->type != YAML_MAPPING_END_EVENT;
         event = &events_.next()) {
      const std::size_t key_offset = events_.offset();
      const std::string_view key = read_key(*event, key_offset);
      if (key == "<<" && event->type == YAML_SCALAR_EVENT && is_plain(*event) && !event->data.scalar.tag) {
        if (merge_entry)
          refuse_data(Code::E019, key_offset, "the key `<<` is in this map twice",
                      "write `<<: [*first, *second]`");
        merge_entry = builder_.entry_count();
      }
      builder_.key(key, key_offset);
      read_node(events_.next());
    }
    if (merge_entry) expand_merge(*merge_entry);
    builder_.end_map(may_be_row);
  }

  // A key is its text as written, whatever it would mean as a value.
  std::string_view read_key(const yaml_event_t& event, std::size_t offset) {
    if (event.type == YAML_SCALAR_EVENT) {
      if (event.data.scalar.anchor || event.data.scalar.tag) read_scalar(event, offset);
      return keep(scalar_of(event));
    }
    if (event.type == YAML_ALIAS_EVENT) {
      if (const auto text = anchor_of(event, offset).as_key) return *text;
    }
    refuse_data(Code::E019, offset, "a key must be a scalar, not a list or a map",
                "a string that starts with `{` or `[`, such as a template's `{{ x }}`, needs quotes");
  }

  // The entries of the map, or of the maps in the list, that stands under `<<`.
  Vector<DataBuilder::Entry> entries_to_merge(const PlacedValue& source) {
    const auto part_of = [&](const DataPlace& place, std::uint32_t index) {
      return index < place.parts.size() ? place.parts[index] : source.place;
    };
    const bool is_list = source.value.is_sequence();
    Vector<DataBuilder::Entry> entries(&heap_.budget());
    for (std::uint32_t i = 0; i < (is_list ? source.value.size() : 1); ++i) {
      const PlacedValue map =
          is_list ? PlacedValue{Sequence(source.value)[i], part_of(source.place, i)} : source;
      if (!map.value.is_map())
        refuse_data(Code::E019, source.place.key_offset, "`<<` takes a map or a list of maps");
      const Fields fields(map.value);
      heap_.tick(fields.size() + 1);
      for (std::uint32_t field = 0; field < fields.size(); ++field)
        entries.push_back({fields.key(field), {fields.value(field), part_of(map.place, field)}});
    }
    return entries;
  }

  // Puts the merged entries in the place of `<<`. A written key wins, and after it the first that is merged.
  [[gnu::noinline]] void expand_merge(std::size_t merge_entry) {
    struct Slot {
      std::size_t position;
      bool is_written;
    };
    const Vector<DataBuilder::Entry> written = builder_.take_entries();
    Vector<DataBuilder::Entry> entries(&heap_.budget());
    HashMap<std::string_view, Slot, TextHash> slots(&heap_.budget());
    const auto put = [&](const DataBuilder::Entry& entry, bool is_written) {
      heap_.tick_bytes(entry.key.size());
      const auto [slot, is_new] = slots.try_emplace(entry.key, Slot{entries.size(), is_written});
      if (is_new) return entries.push_back(entry);
      if (!is_written) return;
      if (std::exchange(slot->second.is_written, true))
        refuse_repeated_key(entry.content.place.key_offset, entry.key);
      entries[slot->second.position] = entry;
    };
    for (std::size_t i = 0; i < written.size(); ++i) {
      if (i != merge_entry) {
        put(written[i], true);
        continue;
      }
      for (const DataBuilder::Entry& merged : entries_to_merge(written[i].content)) put(merged, false);
    }
    for (const DataBuilder::Entry& entry : entries) builder_.add_entry(entry);
  }

  const DataOptions& options_;
  DataBuilder& builder_;
  Heap& heap_;
  YamlEvents events_;
  HashMap<std::string_view, Anchor, TextHash> anchors_;
  std::optional<Fault> warning_;
};

}  // namespace

std::optional<Fault> parse_yaml(std::string_view text, const DataOptions& options, DataBuilder& builder) {
  return YamlReader(text, options, builder).read();
}

}  // namespace wcl::core
