#include "cli/lsp/project/findings.h"

#include <re2/re2.h>

namespace wcl::lsp {
namespace {

constexpr int kError = 1;
constexpr int kWarning = 2;
constexpr int kUnnecessary = 1;
constexpr int kDeprecated = 2;

class Placer {
 public:
  Placer(const std::string& entry, Workspace& workspace, const Client& client)
      : entry_(entry), workspace_(workspace), client_(client) {}

  Finding place(const Diagnostic& diagnostic) {
    // E004 stands at the first byte that is not UTF-8, which is where the text as it is ends.
    const Text* text = text_named(diagnostic.file, diagnostic.code != "E004");
    TextRange range{0, 0};
    if (text) {
      range.begin = text->offset_of(core::Position{diagnostic.line, diagnostic.column});
      range.end =
          std::max(range.begin, text->offset_of(core::Position{diagnostic.end_line, diagnostic.end_column}));
    }
    std::string message = diagnostic.message;
    Data::List related;
    for (const std::string& note : diagnostic.notes) {
      if (!client_.shows_related_places || !relate(note, related)) message += '\n' + note;
    }
    if (diagnostic.code == "E057" || diagnostic.code == "E028") {
      message += "\nin an editor, the limits are the settings `maxIterations`, `maxMemory` and `timeout`";
    }
    const Text nowhere(entry_, FileContent(""), Unit::Utf8, false);
    if (!text) text = &nowhere;
    Data::Map fields{{"range", text->write_range(range)},
                     {"severity", diagnostic.severity == Severity::Error ? kError : kWarning},
                     {"code", diagnostic.code},
                     {"source", "wcl"},
                     {"message", message}};
    if (!related.empty()) fields.emplace_back("relatedInformation", std::move(related));
    if (client_.shows_diagnostic_tags && (diagnostic.code == "W002" || diagnostic.code == "W004"))
      fields.emplace_back("tags", Data::list({diagnostic.code == "W002" ? kUnnecessary : kDeprecated}));
    return {text->path(), range, diagnostic, std::move(fields)};
  }

 private:
  // A data file that is not UTF-8 was read with one byte for each character, if it was read at all.
  const Text* text_named(const std::string& name, bool wants_whole) {
    const auto [known, is_new] = texts_.try_emplace({name, wants_whole});
    std::shared_ptr<const Text>& text = known->second;
    if (!is_new || name.empty()) return text.get();
    text = workspace_.text_of(canonical_path(folder_of(entry_), name));
    if (text && wants_whole && !text->is_whole())
      text = std::make_shared<const Text>(text->path(), text->content(), client_.unit, false,
                                          core::Encoding::Windows1252);
    return text.get();
  }

  // A note that ends in a place becomes a link to it.
  bool relate(const std::string& note, Data::List& related) {
    std::string words;
    std::string name;
    core::Position position{};
    if (!RE2::FullMatch(note, placed_note_, &words, &name, &position.line, &position.column)) return false;
    const Text* text = text_named(name, true);
    if (!text) return false;
    const std::uint32_t offset = text->offset_of(position);
    const Data location =
        Data::map({{"uri", workspace_.uri_of(text->path())}, {"range", text->write_range({offset, offset})}});
    related.push_back(Data::map({{"location", location}, {"message", words + " here"}}));
    return true;
  }

  const std::string& entry_;
  Workspace& workspace_;
  const Client& client_;
  std::map<std::pair<std::string, bool>, std::shared_ptr<const Text>> texts_;
  const RE2 placed_note_{R"((.*?) at (/.*):(\d+):(\d+))"};
};

}  // namespace

std::vector<Finding> place(const std::vector<Diagnostic>& diagnostics, const std::string& entry,
                           Workspace& workspace, const Client& client) {
  Placer placer(entry, workspace, client);
  std::vector<Finding> findings;
  findings.reserve(diagnostics.size());
  for (const Diagnostic& diagnostic : diagnostics) findings.push_back(placer.place(diagnostic));
  return findings;
}

}  // namespace wcl::lsp
