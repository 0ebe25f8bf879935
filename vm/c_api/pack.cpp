// Writing packed values.
#include <algorithm>
#include <bit>
#include <cstring>
#include <deque>

#include "runtime/memory/hash_map.h"
#include "vm/api/access.h"
#include "vm/c_api/boundary.h"
#include "vm/c_api/packed.h"

namespace wcl::detail {
namespace {

static_assert(std::endian::native == std::endian::little);

using Entries = std::vector<std::pair<std::string_view, Value>>;

// Each key that it is given must outlive it.
class Packer {
 public:
  explicit Packer(std::uint64_t max_output) : max_output_(max_output) {}

  void tag(PackedTag tag) {
    charge(1);
    append(tag);
  }
  void container(PackedTag kind, std::size_t count) {
    tag(kind);
    append(static_cast<std::uint32_t>(count));
  }
  void integer(std::int64_t number) {
    tag(PackedTag::Int);
    append(number);
  }
  void string(std::string_view text) {
    tag(PackedTag::String);
    charge(text.size());
    append_text(text);
  }
  Packer& key(std::string_view text) {
    charge(text.size());
    const auto [place, is_new] = keys_.try_emplace(text, static_cast<std::uint32_t>(keys_.size() + 1));
    append(is_new ? std::uint32_t{0} : place->second);
    if (is_new) append_text(text);
    return *this;
  }

  void value(const Value& value);
  // Like values, but those that are blocks are described in full.
  void items(std::span<const Value> items);
  void diagnostic(const Diagnostic& diagnostic);

  std::string finish() && {
    bytes_.resize(size_);
    return std::move(bytes_);
  }

 private:
  void block(const Block& block);
  void arguments(const Entries& arguments);

  // A value may hold another many times over, so a small document can stand for any amount of output. What is
  // charged is less than its JSON would take.
  void charge(std::size_t size) {
    charged_ += size;
    if (charged_ > max_output_) core::check_output_size(charged_, max_output_);
  }
  char* extend(std::size_t size) {
    if (size > bytes_.size() - size_) bytes_.resize(std::max(2 * bytes_.size(), size_ + size + 256));
    size_ += size;
    return bytes_.data() + (size_ - size);
  }
  template <typename Number>
  void append(Number number) {
    std::memcpy(extend(sizeof number), &number, sizeof number);
  }
  void append_text(std::string_view text) {
    append(static_cast<std::uint32_t>(text.size()));
    text.copy(extend(text.size()), text.size());
  }

  std::uint64_t max_output_;
  std::uint64_t charged_ = 0;
  std::string bytes_;
  std::size_t size_ = 0;  // How many of `bytes_` are written.
  core::HashMap<std::string_view, std::uint32_t> keys_{std::pmr::new_delete_resource()};
  std::deque<std::string> position_keys_;  // "_0", "_1" and so on.
  bool is_in_decorator_ = false;
};

void Packer::value(const Value& value) {
  switch (value.type()) {
    case Type::Null: return tag(PackedTag::Null);
    case Type::Bool: return tag(value.as_bool() ? PackedTag::True : PackedTag::False);
    case Type::Int: return integer(value.as_int());
    case Type::Float: tag(PackedTag::Float); return append(value.as_float());
    case Type::String:
    case Type::Identifier:
    case Type::Symbol: return string(value.as_string());
    case Type::List:
    case Type::Table:
    case Type::Map:
    case Type::Block: {
      const std::size_t count = value.size();
      container(value.is_map() ? PackedTag::Map : PackedTag::List, count);
      Value::Iterator at = value.begin();
      for (std::size_t i = 0; i < count; ++i, ++at) (value.is_map() ? key(at.key()) : *this).value(*at);
      return;
    }
    case Type::Missing:
    case Type::Function:
      // A decorator may take a lambda, and its block must still be readable.
      if (!is_in_decorator_) value.reject("a value that JSON can hold");
      return tag(PackedTag::Null);
  }
}

void Packer::items(std::span<const Value> items) {
  container(PackedTag::List, items.size());
  for (const Value& item : items) item.type() == Type::Block ? block(item.as_block()) : value(item);
}

void Packer::block(const Block& block) {
  tag(PackedTag::Block);
  container(PackedTag::Map, 8);
  key("kind").string(block.kind);
  block.id.empty() ? key("id").tag(PackedTag::Null) : key("id").string(block.id);
  key("attributes").container(PackedTag::Map, block.attributes.size());
  for (const auto& [name, attribute] : block.attributes) key(name).value(attribute);
  key("children").items(block.children);
  key("decorators").container(PackedTag::List, block.decorators.size());
  for (const Decorator& decorator : block.decorators) {
    container(PackedTag::Map, 2);
    key("name").string(decorator.name);
    key("args").arguments(decorator.arguments);
  }
  key("file").string(block.file);
  key("line").integer(block.line);
  key("column").integer(block.column);
}

void Packer::arguments(const Entries& arguments) {
  container(PackedTag::Map, arguments.size());
  is_in_decorator_ = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (i == position_keys_.size()) position_keys_.push_back(fmt::format("_{}", i));
    const auto& [name, argument] = arguments[i];
    key(name.empty() ? position_keys_[i] : name).value(argument);
  }
  is_in_decorator_ = false;
}

void Packer::diagnostic(const Diagnostic& diagnostic) {
  container(PackedTag::Map, 10);
  key("severity").string(diagnostic.severity == Severity::Error ? "error" : "warning");
  key("code").string(diagnostic.code);
  key("message").string(diagnostic.message);
  key("file").string(diagnostic.file);
  key("line").integer(diagnostic.line);
  key("column").integer(diagnostic.column);
  key("end_line").integer(diagnostic.end_line);
  key("end_column").integer(diagnostic.end_column);
  key("notes").container(PackedTag::List, diagnostic.notes.size());
  for (const std::string& note : diagnostic.notes) string(note);
  key("rendered").string(diagnostic.to_text());
}

template <typename Write>
WclOutput* pack(std::uint64_t max_output, const Write& write) {
  try {
    Packer packer(max_output);
    write(packer);
    return new WclOutput{std::move(packer).finish()};
  } catch (const core::Fault& fault) {
    return new WclOutput{"", {publish(fault)}};
  } catch (const TypeError& error) {
    return new WclOutput{"", {publish(core::Fault{core::Code::E050, error.what()})}};
  }
}

template <typename Write>
WclOutput* pack(const Document& document, const Write& write) {
  if (document.has_errors()) return errors_of(document);
  return pack(Access::outcome(document).origin.max_output, write);
}

}  // namespace

WclOutput* pack_arguments(std::span<const Value> arguments, std::uint64_t max_output) {
  return pack(max_output, [&](Packer& packer) {
    packer.container(PackedTag::List, arguments.size());
    for (const Value& argument : arguments) packer.value(argument);
  });
}

extern "C" {

WCL_API WclOutput* wcl_document_pack(const WclDocument* doc) {
  return attempt([&] {
    const Document& document = handle(doc, "doc").document;
    return pack(document, [&](Packer& packer) { packer.value(document.root()); });
  });
}

WCL_API WclOutput* wcl_document_pack_blocks(const WclDocument* doc, const char* kind) {
  return attempt([&] {
    const Document& document = handle(doc, "doc").document;
    return pack(document, [&](Packer& packer) {
      std::vector<Value> blocks;
      if (document.root().type() == Type::Block) blocks = document.root().as_block().children;
      if (kind) std::erase_if(blocks, [&](const Value& block) { return block.kind() != kind; });
      packer.items(blocks);
    });
  });
}

WCL_API WclOutput* wcl_document_pack_query(const WclDocument* doc, const char* pipeline) {
  return attempt([&] {
    const Document answer = handle(doc, "doc").document.query(required(pipeline, "pipeline"));
    return pack(answer, [&](Packer& packer) { packer.items(answer.get<std::vector<Value>>()); });
  });
}

WCL_API WclOutput* wcl_diagnostics_pack(const WclDiagnostics* list) {
  return attempt([&] {
    const std::span<const Diagnostic> diagnostics = from_c(&handle(list, "list"));
    return pack(UINT64_MAX, [&](Packer& packer) {
      packer.container(PackedTag::List, diagnostics.size());
      for (const Diagnostic& diagnostic : diagnostics) packer.diagnostic(diagnostic);
    });
  });
}

}  // extern "C"
}  // namespace wcl::detail
