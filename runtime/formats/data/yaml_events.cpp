#include "runtime/formats/data/yaml_events.h"

#include <algorithm>

#include "runtime/formats/data/builder.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

// libyaml doubles the room for a scalar as it reads, and one scalar may be the whole text.
constexpr std::uint64_t kParserBytes = 2;

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

bool is_all_ascii(std::string_view text) {
  unsigned char seen = 0;
  for (const char byte : text) seen |= static_cast<unsigned char>(byte);
  return seen < 0x80;
}

// The likely cause of an error on the line around `offset`, if there is a usual one.
std::string_view likely_cause(std::string_view text, std::size_t offset, std::string_view problem) {
  const std::size_t begin = text.substr(0, offset).rfind('\n') + 1;
  const std::string_view line = text.substr(begin, text.find('\n', offset) - begin);
  const std::string_view indentation = line.substr(0, line.find_first_not_of(" \t"));
  if (indentation.find('\t') != std::string_view::npos)
    return "YAML is indented with spaces, never with a tab";
  if (line.find("{{") != std::string_view::npos) return "a template must be rendered before it is read";
  if (problem.starts_with("mapping values"))
    return "check the indentation; a value with `: ` in it needs quotes";
  return "";
}

}  // namespace

YamlEvents::YamlEvents(std::string_view text, Budget& budget)
    : text_(text), budget_(budget), is_ascii_(is_all_ascii(text)) {
  budget.require(text.size(), kParserBytes);
  if (yaml_parser_initialize(&parser_) == 0) fail(Code::E057, "the system is out of memory");
  yaml_parser_set_encoding(&parser_, YAML_UTF8_ENCODING);
  yaml_parser_set_input(&parser_, feed, this);
}

YamlEvents::~YamlEvents() {
  yaml_event_delete(&event_);
  yaml_parser_delete(&parser_);
}

int YamlEvents::feed(void* self, unsigned char* buffer, std::size_t room, std::size_t* size) {
  YamlEvents& events = *static_cast<YamlEvents*>(self);
  try {
    events.budget_.check_clock();
  } catch (Fault& fault) {
    events.limit_ = std::move(fault);
    return 0;
  }
  *size = events.text_.copy(reinterpret_cast<char*>(buffer), room, events.fed_);
  events.fed_ += *size;
  return 1;
}

const yaml_event_t& YamlEvents::next() {
  yaml_event_delete(&event_);
  if (yaml_parser_parse(&parser_, &event_) == 0) refuse();
  return event_;
}

std::size_t YamlEvents::offset_of(const yaml_mark_t& mark) {
  for (; character_ < mark.index && byte_ < text_.size(); ++character_) {
    do ++byte_;
    while (byte_ < text_.size() && is_continuation(text_[byte_]));
  }
  for (; character_ > mark.index; --character_) {
    do --byte_;
    while (is_continuation(text_[byte_]));
  }
  return byte_;
}

void YamlEvents::refuse() {
  if (limit_) throw std::move(*limit_);
  if (parser_.error == YAML_MEMORY_ERROR || !parser_.problem) fail(Code::E057, "the system is out of memory");
  const std::size_t offset =
      parser_.error == YAML_READER_ERROR ? parser_.problem_offset : offset_of(parser_.problem_mark);
  std::string note(likely_cause(text_, offset, parser_.problem));
  if (note.empty() && parser_.context)
    note = fmt::format("{} that starts in line {}", parser_.context,
                       position_of(text_, offset_of(parser_.context_mark)).line);
  refuse_data(Code::E019, offset, fmt::format("the YAML is malformed: {}", parser_.problem), std::move(note));
}

}  // namespace wcl::core
