// Block-style YAML that reads back the same under versions 1.1 and 1.2.
#include <absl/strings/ascii.h>
#include <absl/strings/match.h>

#include <algorithm>
#include <array>

#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_pieces.h"
#include "runtime/formats/output_scalars.h"

namespace wcl::core {
namespace {

// A key on the line of its value may have 1,024 characters, and an escape takes six.
constexpr std::size_t kLongestImplicitKey = 160;

constexpr auto kIsPlain = [] {
  std::array<bool, 256> plain{};
  for (const char byte : std::string_view("0123456789 _-./:@+=()"))
    plain[static_cast<unsigned char>(byte)] = true;
  for (unsigned letter = 'A'; letter <= 'Z'; ++letter) plain[letter] = plain[letter | 32] = true;
  return plain;
}();

bool is_reserved(std::string_view text) {
  constexpr std::string_view kWords[] = {"y", "n", "no", "on", "yes", "off", "true", "null", "false"};
  return std::ranges::any_of(kWords, [&](std::string_view word) {
    return word.size() == text.size() && word[0] == (text[0] | 32) &&
           absl::EqualsIgnoreCase({word.data(), word.size()}, {text.data(), text.size()});
  });
}

// Numbers, dates and indicators never start with a letter or a slash.
bool needs_no_quotes(std::string_view text) {
  if (text.empty() || text.back() == ' ' || text.back() == ':') return false;
  const char first = text[0] == '_' && text.size() > 1 ? text[1] : text[0];
  if (!absl::ascii_isalpha(static_cast<unsigned char>(first)) && first != '/') return false;
  char previous = 0;
  for (const char byte : text) {
    if (!kIsPlain[static_cast<unsigned char>(byte)] || (byte == ' ' && previous == ':')) return false;
    previous = byte;
  }
  return text.size() > 5 || !is_reserved(text);
}

// Whether the text has lines, and a literal block would read back as it. A block has no escapes.
bool suits_block(std::string_view text) {
  if (text.find('\n') == std::string_view::npos || text.find_first_not_of('\n') == std::string_view::npos)
    return false;
  constexpr std::string_view kUnprintable[] = {"\u2028", "\u2029", "\uFEFF", "\uFFFE", "\uFFFF"};
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if ((byte < ' ' && byte != '\n' && byte != '\t') || byte == 0x7F) return false;
    if (byte == 0xC2 && static_cast<unsigned char>(text[at + 1]) < 0xA0) return false;
    if ((byte == 0xE2 || byte == 0xEF) && std::ranges::count(kUnprintable, text.substr(at, 3)) != 0)
      return false;
  }
  return true;
}

bool takes_lines(Value value) {
  return has_fields(value) ? Fields(value).size() > 0 : value.is_sequence() && value.size() > 0;
}

class YamlWriter {
 public:
  YamlWriter(const Sink& sink, bool redact, unsigned jobs = 1)
      : redact_(redact), jobs_(jobs), fewest_to_share_(fewest_entries_to_share(jobs)), buffer_(sink) {}

  void write(Value value) { buffer_.finish(put(write_node(buffer_.begin(), value, 0), "\n")); }

  void write_stream(Value documents) {
    buffer_.finish(
        write_entries<&YamlWriter::write_documents>(buffer_.begin(), documents, documents.size(), 0));
  }

 private:
  // `Write` writes the container's entries from a first one up to an end.
  template <auto Write>
  char* write_entries(char* out, Value container, std::uint32_t count, std::size_t indent) {
    if (count < fewest_to_share_) return (this->*Write)(out, container, 0, count, indent);
    return share_entries<Write>(out, container, count, indent);
  }

  template <auto Write>
  [[gnu::noinline]] char* share_entries(char* out, Value container, std::uint32_t count, std::size_t indent) {
    const auto here = [&](char* at, std::uint32_t first, std::uint32_t end) {
      return (this->*Write)(at, container, first, end, indent);
    };
    const auto apart = [container, indent, redact = redact_](const Sink& sink, std::uint32_t first,
                                                             std::uint32_t end) {
      YamlWriter writer(sink, redact);
      writer.buffer_.finish((writer.*Write)(writer.buffer_.begin(), container, first, end, indent));
    };
    return write_in_pieces(buffer_, out, count, jobs_, {here, apart});
  }

  char* write_documents(char* out, Value list, std::uint32_t first, std::uint32_t end, std::size_t indent) {
    const Sequence documents(list);
    for (std::uint32_t i = first; i < end; ++i)
      out = put(write_node(put(out, "---\n"), printed(documents[i]), indent), "\n");
    return out;
  }

  char* write_string(char* out, std::string_view text, std::size_t indent) {
    if (!suits_block(text)) return write_text(out, text);
    // A reader takes the margin from the first line, unless a digit gives it. Readers disagree on what the
    // digit means at the top level.
    const char first = text[text.find_first_not_of('\n')];
    const bool needs_digit = first == ' ' || first == '\t';
    if (needs_digit && indent == 0) return write_text(out, text);
    out = needs_digit ? put(out, "|2") : put(out, "|");
    if (!text.ends_with('\n')) *out++ = '-';
    if (text.ends_with("\n\n")) *out++ = '+';
    while (!text.empty()) {
      const std::string_view line = text.substr(0, text.find('\n'));
      out = buffer_.append(new_line(out, line.empty() ? 0 : std::max<std::size_t>(indent, 2)), line);
      text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return out;
  }

  char* write_text(char* out, std::string_view text) {
    if (needs_no_quotes(text)) return buffer_.append(out, text);
    return write_quoted(buffer_, out, text, Escapes::Unprintable);
  }

  char* new_line(char* out, std::size_t indent) { return buffer_.new_line(buffer_.room(out), indent); }

  // Starts where `out` stands, which for a container is at column `indent`.
  char* write_node(char* out, Value value, std::size_t indent) {
    out = buffer_.room(out);
    if (value.is_text()) return write_string(out, value.text(), indent);
    if (value.is(Tag::Symbol)) return write_text(out, value.as_symbol().symbol_output);
    if (has_fields(value)) {
      const std::uint32_t count = Fields(value).size();
      return count == 0 ? put(out, "{}")
                        : write_entries<&YamlWriter::write_fields>(out, value, count, indent);
    }
    if (!value.is_sequence()) return write_scalar(buffer_, out, value, Escapes::Unprintable);
    if (value.size() == 0) return put(out, "[]");
    return write_entries<&YamlWriter::write_elements>(out, value, value.size(), indent);
  }

  char* write_elements(char* out, Value list, std::uint32_t first, std::uint32_t end, std::size_t indent) {
    const Sequence elements(list);
    for (std::uint32_t i = first; i < end; ++i) {
      if (i > 0) out = new_line(out, indent);
      out = write_node(put(out, "- "), printed(elements[i]), indent + 2);
    }
    return out;
  }

  char* write_fields(char* out, Value map, std::uint32_t first, std::uint32_t end, std::size_t indent) {
    const Fields fields(map);
    for (std::uint32_t i = first; i < end; ++i) {
      if (i > 0) out = new_line(out, indent);
      if (fields.key(i).size() <= kLongestImplicitKey) {
        out = write_text(out, fields.key(i));
      } else {
        out = new_line(write_text(put(out, "? "), fields.key(i)), indent);
      }
      const Value value = printed(fields, i, redact_);
      out = takes_lines(value) ? new_line(put(out, ":"), indent + 2) : put(out, ": ");
      out = write_node(out, value, indent + 2);
    }
    return out;
  }

  bool redact_;
  unsigned jobs_;
  std::uint32_t fewest_to_share_;
  OutputBuffer buffer_;
};

}  // namespace

void write_yaml(Value value, const OutputOptions& options, const Sink& sink) {
  YamlWriter(sink, options.redact, options.jobs).write(value);
}

void write_yaml_stream(Value documents, const OutputOptions& options, const Sink& sink) {
  YamlWriter(sink, options.redact, options.jobs).write_stream(documents);
}

}  // namespace wcl::core
