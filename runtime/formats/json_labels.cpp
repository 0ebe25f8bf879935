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

const Label* LabelCache::render(const Shape& shape) {
  if (shape.size >= kFewestEntriesToShare || shape.size > labels_.size() - used_) return nullptr;
  Label* const first = labels_.data() + used_;
  std::transform(shape.keys, shape.keys + shape.size, first, make_label);
  used_ += shape.size;
  return first;
}

}  // namespace wcl::core
