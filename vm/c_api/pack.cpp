// Writing packed values.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>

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
    // Most keys are the very bytes of an earlier one, which their address shows without hashing them.
    RecentKey& recent = recent_keys_[reinterpret_cast<std::uintptr_t>(text.data()) % recent_keys_.size()];
    if (recent.number != 0 && recent.text.data() == text.data() && recent.text.size() == text.size()) {
      append(recent.number);
      return *this;
    }
    const auto [place, is_new] = keys_.try_emplace(text, static_cast<std::uint32_t>(keys_.size() + 1));
    recent = {text, place->second};
    append(is_new ? std::uint32_t{0} : recent.number);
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
  struct RecentKey {
    std::string_view text;
    std::uint32_t number = 0;
  };

  // A function becomes null.
  void raw(core::Value value);
  void block(const Block& block);
  void arguments(const Entries& arguments);

  // A value may hold another many times over, so a small document can stand for any amount of output. What is
  // charged is less than its JSON would take.
  void charge(std::size_t size) {
    charged_ += size;
    if (charged_ > max_output_) core::check_output_size(charged_, max_output_);
  }
  char* extend(std::size_t size) {
    if (size > bytes_.size() - size_) grow(size);
    size_ += size;
    return bytes_.data() + (size_ - size);
  }
  // Room is reserved generously, since copying is dear, but filled only as it is needed.
  [[gnu::noinline]] void grow(std::size_t size) {
    const std::size_t wanted = size_ + size + std::clamp<std::size_t>(size_, 256, 32 << 10);
    if (wanted > bytes_.capacity()) bytes_.reserve(std::max(wanted, 4 * size_));
    bytes_.resize(wanted);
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
  std::array<RecentKey, 127> recent_keys_{};
  std::vector<std::unique_ptr<std::string>> position_keys_;  // "_0", "_1" and so on.
};

void Packer::value(const Value& value) {
  if (Access::raw(value).has(core::Value::kHoldsFunction)) value.reject("a value that JSON can hold");
  raw(Access::raw(value));
}

// This reads the engine's own values, since a view spends most of its time on keeping its path.
void Packer::raw(core::Value value) {
  using core::Tag;
  switch (value.tag()) {
    case Tag::Bool: return tag(value.as_bool() ? PackedTag::True : PackedTag::False);
    case Tag::Int: return integer(value.as_int());
    case Tag::Float: tag(PackedTag::Float); return append(value.as_number());
    case Tag::String:
    case Tag::Identifier: return string(value.text());
    case Tag::Symbol: return string(value.as_symbol().symbol_output);
    case Tag::Tensor: return raw(value.as_tensor().nested);
    case Tag::List:
    case Tag::Set:
    case Tag::Table: {
      const core::Sequence elements(value);
      container(PackedTag::List, elements.size());
      for (const core::Value element : elements) raw(element);
      return;
    }
    case Tag::Map:
    case Tag::Row:
    case Tag::Block: {
      const core::Fields fields(value);
      container(PackedTag::Map, fields.size());
      for (std::uint32_t i = 0; i < fields.size(); ++i) key(fields.key(i)).raw(fields.value(i));
      return;
    }
    default: return tag(PackedTag::Null);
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
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (i == position_keys_.size())
      position_keys_.push_back(std::make_unique<std::string>(fmt::format("_{}", i)));
    const auto& [name, argument] = arguments[i];
    // A decorator may take a lambda, and its block must still be readable.
    key(name.empty() ? *position_keys_[i] : name).raw(Access::raw(argument));
  }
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
