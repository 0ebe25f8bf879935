#include "runtime/formats/json_labels.h"

#include <algorithm>

#include "runtime/formats/output_pieces.h"

namespace wcl::core {

Label make_label(std::string_view key) {
  Label label{};
  const auto needs_escape = [](char byte) {
    return static_cast<unsigned char>(byte) < 0x20 || byte == '"' || byte == '\\';
  };
  if (key.size() + 4 > label.text.size() || std::ranges::any_of(key, needs_escape)) return label;
  label.text[0] = '"';
  put(std::ranges::copy(key, label.text.data() + 1).out, "\": ");
  label.size = static_cast<std::uint8_t>(key.size() + 3);
  return label;
}

void LabelCache::start_storing() { storage_ = std::make_unique_for_overwrite<Storage>(); }

const Label* LabelCache::render(const Shape& shape) {
  if (shape.size >= kFewestEntriesToShare || shape.size > storage_->labels.size() - storage_->used)
    return nullptr;
  Label* const first = storage_->labels.data() + storage_->used;
  std::transform(shape.keys, shape.keys + shape.size, first, make_label);
  storage_->used += shape.size;
  return first;
}

}  // namespace wcl::core
