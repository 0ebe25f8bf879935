// Building an index: one walk over the tokens, with the extents of the constructs that end between them.
#include <algorithm>
#include <ranges>

#include "frontend/sema/index/index.h"

namespace wcl::sema {
namespace {

using core::Construct;
using Form = Region::Form;

bool ends_operand(const Index& file, const Token* token) {
  switch (token->role) {
    case TokenRole::Variable:
    case TokenRole::Member:
    case TokenRole::Number:
    case TokenRole::Constant:
    case TokenRole::Symbol: return true;
    case TokenRole::String:
    case TokenRole::Identifier: return !file.spelling(token).ends_with("${");
    default: return closes(token->role);
  }
}

bool starts_operand(const Index& file, const Token* token) {
  switch (token->role) {
    case TokenRole::Variable:
    case TokenRole::Callee:
    case TokenRole::Parameter:
    case TokenRole::Kind:
    case TokenRole::Number:
    case TokenRole::Constant:
    case TokenRole::Symbol:
    case TokenRole::Unary:
    case TokenRole::OpenGroup: return true;
    case TokenRole::String:
    case TokenRole::Identifier: return file.spelling(token)[0] != '}';
    default: return file.is(token, TokenRole::Keyword, "if") || file.is(token, TokenRole::Keyword, "let");
  }
}

// A quote that is not closed yet turns the rest of the file inside out. This finds the likely one.
std::optional<std::uint32_t> find_open_text(const core::SourceFile& source, const core::Outline& outline) {
  const core::Report& first = outline.reports.all().front();
  const std::uint32_t error = source.offset(first.place);
  for (const auto& token : std::views::reverse(outline.tokens)) {
    const auto [begin, end] = token.range;
    if (token.role == TokenRole::Skipped || begin >= error || source.text[begin] != '"') continue;
    const std::size_t line_end = source.text.find('\n', begin);
    // A string that is meant to span lines does not run into a word.
    const char next = source.text.data()[end];
    const bool is_followed = next > ' ' && std::string_view(",)]}").find(next) == std::string_view::npos;
    if (line_end < end && is_followed) return begin;
  }
  return first.code == core::Code::E003 ? std::optional(error) : std::nullopt;
}

core::Outline tolerant_outline(const core::SourceFile& source) {
  core::Outline outline = core::outline_of(source);
  const std::optional<std::uint32_t> open =
      outline.reports.has_errors() ? find_open_text(source, outline) : std::nullopt;
  if (!open) return outline;
  // A sign that fits nowhere makes the parser skip the item, and then go on in the next line.
  std::string text(source.text);
  const std::size_t size = std::min(text.find('\n', *open), text.size()) - *open;
  text.replace(*open, size, size, '^').append(core::kPadding, '\0');
  core::SourceFile mended;
  mended.text = {text.data(), source.text.size()};
  core::Outline again = core::outline_of(mended);
  again.reports = std::move(outline.reports);
  return again;
}

}  // namespace

class Indexer {
 public:
  explicit Indexer(Index& file) : file_(file) {}

  void run(core::Outline outline) {
    file_.has_errors_ = outline.reports.has_errors();
    for (const auto [range, construct] : outline.extents) {
      if (construct == Construct::Call && file_.text()[range.begin] == '@')
        lone_calls_.push_back(range.begin);
    }
    std::ranges::sort(lone_calls_);
    file_.tokens_ = std::move(outline.tokens);
    const std::uint32_t size = static_cast<std::uint32_t>(file_.text().size());
    file_.tokens_.insert(file_.tokens_.begin(), Index::kMargin, {{0, 0}, TokenRole::Skipped});
    file_.tokens_.insert(file_.tokens_.end(), Index::kMargin, {{size, size}, TokenRole::Skipped});
    at_ = file_.tokens().data();
    frames_.push_back({Frame::Type::Items, &new_region(Form::Module, nullptr)});
    file_.region_changes_.push_back({0, top().region});

    auto extent = outline.extents.begin();
    for (const Token& token : file_.tokens()) {
      at_ = &token;
      visit();
      for (; extent != outline.extents.end() && extent->range.end <= token.range.end; ++extent) end(*extent);
    }
    abandon(size);
    file_.open_bodies_ = frames_.size() - 1;
    for (; !frames_.empty(); frames_.pop_back()) end_item(size);
  }

 private:
  // An open bracket or lambda, and the state of the item or entry that is being read in it.
  struct Frame {
    enum class Type : std::uint8_t { Items, Entries, Group, Lambda };

    Type type;
    Region* region;
    bool is_generated = false;  // It is, or is in, a loop or a branch of the region that takes its output.
    Declaration* item = nullptr;
    Declaration* last_field = nullptr;
    Region* awaited = nullptr;         // What the item's next brace opens.
    const Token* beginning = nullptr;  // With its decorators.
    std::uint32_t open_ifs = 0;        // Those that give a value.
    bool is_past_decorators = false;
    bool is_in_value = false;
  };

  Frame& top() { return frames_.back(); }
  bool is_keyword(const Token* token, std::string_view word) const {
    return file_.is(token, TokenRole::Keyword, word);
  }

  Region& new_region(Form form, const Region* parent) {
    return file_.regions_.emplace_back(file_, form, parent, at_);
  }

  void push(Frame::Type type, Region* region, std::uint32_t offset) {
    if (region != top().region) file_.region_changes_.push_back({offset, region});
    frames_.push_back({type, region});
  }

  void pop(std::uint32_t offset) {
    const Region* left = top().region;
    frames_.pop_back();
    if (left != top().region) file_.region_changes_.push_back({offset, top().region});
  }

  Declaration& declare(Sort sort, Region* region) {
    const bool is_output = sort == Sort::Attribute || sort == Sort::Table || sort == Sort::Block;
    for (auto frame = frames_.rbegin(); (is_output || sort == Sort::Call) && region->is_transparent();) {
      region = (++frame)->region;
    }
    Declaration& made = file_.declarations_.emplace_back(Declaration{
        .name = file_.name(at_), .token = at_, .region = region, .extent = at_->range, .sort = sort});
    region->add(made);
    if (sort >= Sort::Macro) file_.globals_.push_back(&made);
    return made;
  }

  void begin_item(Sort sort, std::optional<Form> body = std::nullopt) {
    Frame& frame = top();
    Declaration& item = declare(sort, frame.region);
    if (frame.beginning) item.extent.begin = frame.beginning->range.begin;
    item.is_partial =
        is_keyword(at_ - 1, "partial") || (sort != Sort::Block && is_keyword(at_ - 2, "partial"));
    item.is_generated = frame.is_generated;
    frame.item = &item;
    frame.is_in_value = !body && sort != Sort::Call;
    if (!body) return;
    item.body = frame.awaited = &new_region(*body, frame.region);
    frame.awaited->owner = &item;
  }

  void end_item(std::uint32_t end) {
    Frame& frame = top();
    Declaration* item = frame.item;
    if (item) item->extent.end = std::max(end, item->token->range.end);
    frame = {frame.type, frame.region, frame.is_generated, nullptr,
             item && item->sort == Sort::Field ? item : nullptr};
  }

  // The parser gives up the innermost item, with all brackets that are open in it.
  void abandon(std::uint32_t end) {
    while (top().type != Frame::Type::Items) {
      end_item(end);
      pop(end);
    }
    if (top().beginning) file_.broken_.push_back({top().beginning->range.begin, end});
    end_item(end);
  }

  void end(core::Outline::Extent extent) {
    // What the parser ended at a name that `is_next_attribute` has been given up already.
    if (at_->role == TokenRole::AttributeName) return;
    // A lambda with no parameters has no frame.
    if (extent.construct == Construct::Lambda && top().type == Frame::Type::Lambda &&
        extent.range.begin <= top().region->start->range.begin) {
      pop(extent.range.end);
    }
    if (extent.construct == Construct::Value && top().item) top().item->expression = extent.range;
    if (extent.construct > Construct::Row || top().type != Frame::Type::Items) return;
    Frame& frame = top();
    if (frame.item && frame.last_field && frame.beginning &&
        frame.beginning->range.begin < extent.range.begin) {
      // The decorators that the extent leaves out are indented under the field before.
      frame.last_field->extent.end = file_.token_before(extent.range.begin)->range.end;
    }
    if (frame.item) {
      frame.item->extent.begin = extent.range.begin;
      frame.item->is_check = extent.construct == Construct::Validation;
    }
    const Token* last = at_;
    if (frame.item && frame.item->id == last && last->role == TokenRole::String) frame.item->id = nullptr;
    end_item(extent.range.end);
  }

  // After `a =` or `a = b.`, the parser takes the next line's name as the operand and stops at its `=`.
  bool is_next_attribute() const {
    if ((at_->role != TokenRole::Variable && at_->role != TokenRole::Member) ||
        at_[1].role != TokenRole::Skipped)
      return false;
    const std::string_view skipped = file_.spelling(at_ + 1);
    const std::size_t sign = skipped.find_first_not_of(' ');
    return sign != std::string_view::npos && skipped[sign] == '=' &&
           file_.view({at_[-1].range.end, at_->range.begin}).find('\n') != std::string_view::npos;
  }

  void visit() {
    if (file_.has_errors_ && is_next_attribute()) {
      const bool is_bracketed = top().type != Frame::Type::Items;
      abandon(at_[-1].range.end);
      file_.tokens_[static_cast<std::size_t>(at_ - file_.tokens_.data())].role = TokenRole::AttributeName;
      begin_item(Sort::Attribute);
      // It is sound once the item before is gone, unless the parser skips on in search of a closing bracket.
      if (is_bracketed) top().beginning = at_;
      top().is_past_decorators = true;
      return;
    }
    const TokenRole role = at_->role;
    if (top().type == Frame::Type::Entries && top().item) end_entry_here();
    if (closes(role)) return close();
    const bool starts_item = top().type == Frame::Type::Items && !top().is_past_decorators;
    if (starts_item) {
      const bool is_empty = at_->range.begin == at_->range.end;
      if (!top().beginning && role != TokenRole::Comma && !is_empty) top().beginning = at_;
      top().is_past_decorators = role != TokenRole::Decorator && role != TokenRole::Comma && !opens(role) &&
                                 !is_keyword(at_, "partial");
    }
    switch (role) {
      case TokenRole::Skipped: return abandon(at_->range.end);
      case TokenRole::Keyword: return keyword(starts_item);
      case TokenRole::Definition: return definition();
      case TokenRole::Parameter: return parameter();
      case TokenRole::AttributeName:
        // A string with no `=` after it is more likely a stray value, which may be sensitive, than a name.
        if (at_[1].role == TokenRole::Assign || file_.spelling(at_)[0] != '"') begin_item(Sort::Attribute);
        return;
      case TokenRole::Decorator:
        if (std::ranges::binary_search(lone_calls_, at_->range.begin)) begin_item(Sort::Call);
        return;
      case TokenRole::FieldName: return begin_item(Sort::Field);
      case TokenRole::OpenBody: return open_body();
      case TokenRole::OpenMap:
        count_branch();
        return push(Frame::Type::Entries, &new_region(Form::Map, top().region), at_->range.end);
      case TokenRole::OpenGroup:
      case TokenRole::OpenTight: return push(Frame::Type::Group, top().region, at_->range.end);
      case TokenRole::Bar: top().is_in_value = true; return;
      case TokenRole::Assign: top().is_in_value |= file_.spelling(at_) == "="; return;
      case TokenRole::Key:
        if (top().type == Frame::Type::Entries && !file_.name(at_).empty()) begin_item(Sort::Key);
        return;
      default: break;
    }
    if (!starts_item) return;
    if (role == TokenRole::Kind) block();
    if (role == TokenRole::Callee) begin_item(Sort::Call);
    if (role == TokenRole::Symbol) begin_item(Sort::Symbol);
  }

  // The outline has no extent for a map's entry, nor for a `let` within an expression.
  void end_entry_here() {
    const TokenRole role = at_->role;
    if (role == TokenRole::Key || role == TokenRole::Comma || closes(role) ||
        (ends_operand(file_, at_ - 1) && starts_operand(file_, at_))) {
      end_item(at_[-1].range.end);
    }
  }

  void block() {
    begin_item(Sort::Block, Form::Block);
    // Where the block ends is not known yet, so `end` tells its text from an ID.
    const BlockId id = read_block_id(file_.text(), {at_, Index::kMargin});
    top().item->id = id.written;
    top().item->has_computed_id = id.is_computed;
  }

  void keyword(bool starts_item) {
    const std::string_view word = file_.spelling(at_);
    Frame& frame = top();
    if (word == "if" && !starts_item && !is_keyword(at_ - 1, "else")) ++frame.open_ifs;
    if (!starts_item) return;
    if (word.starts_with("import")) file_.first_import_ = std::min(file_.first_import_, at_->range.begin);
    if (word == "assert") frame.is_in_value = true;
    if (word == "for") frame.awaited = &new_region(Form::Loop, frame.region);
    if (word == "inject" || word == "set") frame.awaited = &new_region(Form::Directive, frame.region);
    if (word.starts_with("update")) frame.awaited = &new_region(Form::Apart, frame.region);
  }

  void definition() {
    const std::string_view word = at_[-1].role == TokenRole::Keyword ? file_.spelling(at_ - 1) : "";
    if (word == "let") return begin_item(is_keyword(at_ - 2, "export") ? Sort::Export : Sort::Let);
    if (word == "table") return begin_item(Sort::Table, Form::Fields);
    if (word == "macro")
      return begin_item(file_.spelling(at_)[0] == '@' ? Sort::AttributeMacro : Sort::Macro, Form::Macro);
    if (word == "schema") return begin_item(Sort::Schema, Form::Fields);
    if (word == "decorator_schema") return begin_item(Sort::DecoratorSchema, Form::Fields);
    if (word == "variant") return begin_item(Sort::Variant, Form::Fields);
    if (word == "symbol_set") return begin_item(Sort::SymbolSet, Form::Fields);
    if (word == "declare") return begin_item(Sort::Function, Form::Fields);
    if (word == "validation") return begin_item(Sort::Validation, Form::Apart);
  }

  void parameter() {
    const bool is_listed = top().type == Frame::Type::Group && !file_.is(at_ + 1, TokenRole::Binary, "=>");
    const std::size_t outer = frames_.size() - (is_listed ? 2 : 1);
    Frame& header = frames_[outer];
    const bool is_first = opens(at_[-1].role);
    const bool is_of_loop = is_keyword(at_ - 1, "for") || is_keyword(at_ - 3, "for");
    const bool is_of_item = is_listed && header.item && header.item->sort >= Sort::Macro;
    if (header.awaited && (is_of_item || (is_of_loop && !is_listed && at_[1].role != TokenRole::Binary))) {
      declare(Sort::Parameter, header.awaited);
      return;
    }
    if (!is_listed) {
      push(Frame::Type::Lambda, &new_region(Form::Lambda, top().region), at_->range.begin);
    } else if (is_first) {
      // The lambda outlasts the parentheses of its parameters, so it goes below them.
      frames_.pop_back();
      push(Frame::Type::Lambda, &new_region(Form::Lambda, top().region), at_->range.begin);
      push(Frame::Type::Group, top().region, at_->range.begin);
    }
    declare(Sort::Parameter, top().region);
  }

  // Whether the brace here belongs to an `if` that gives a value.
  bool count_branch() {
    if (top().open_ifs == 0) return false;
    if (is_keyword(at_ - 1, "else")) --top().open_ifs;
    return true;
  }

  void open_body() {
    Frame& frame = top();
    const std::uint32_t inside = at_->range.end;
    const Token* before = at_[-1].role == TokenRole::CloseGroup ? file_.opener_of(at_ - 1) : at_;
    if (before && file_.is(before - 1, TokenRole::Decorator, "@example")) {
      push(Frame::Type::Items, &new_region(Form::Apart, frame.region), inside);
    } else if (count_branch() || frame.type != Frame::Type::Items || frame.is_in_value) {
      push(Frame::Type::Entries, &new_region(Form::Lets, frame.region), inside);
    } else {
      const Region* awaited = frame.awaited;
      const bool is_generated =
          !awaited || awaited->form == Form::Loop || (awaited->is_transparent() && frame.is_generated);
      push(Frame::Type::Items, frame.awaited ? frame.awaited : frame.region, inside);
      top().is_generated = is_generated;
    }
  }

  void close() {
    while (top().type == Frame::Type::Lambda) pop(at_->range.begin);
    if (top().last_field && top().beginning) top().last_field->extent.end = at_[-1].range.end;
    end_item(at_[-1].range.end);
    if (frames_.size() > 1) pop(at_->range.end);
  }

  Index& file_;
  const Token* at_ = nullptr;
  std::vector<Frame> frames_;
  std::vector<std::uint32_t> lone_calls_;  // Where `@name` is a call of a function macro, and no decorator.
};

Index::Index(const core::SourceFile& source) : Index(source, tolerant_outline(source)) {}

Index::Index(const core::SourceFile& source, core::Outline outline) : source_(source) {
  Indexer(*this).run(std::move(outline));
}

}  // namespace wcl::sema
