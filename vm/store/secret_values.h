// What lies within the sensitive values that a run has computed so far. Nothing here evaluates.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/sema/image.h"

namespace wcl::core {

class Instantiator;
class Store;

struct SecretValues {
  std::vector<std::string_view> texts;  // The longest first.
  std::vector<std::string_view> keys;   // Of maps, sorted.
  std::vector<double> numbers;

  // Whether a value that is no container is one of these, or a text that holds one.
  bool shows_in(Value value) const;
  bool holds_key(std::string_view key) const;
};

SecretValues find_secrets(const Image& image, const Store& store, const Instantiator& instantiator);

// For a value that was computed outside the document: marks each entry that shows a secret or has a sensitive
// name. An element cannot bear a mark, so its list does. Copies go to `heap`.
Value mark_secrets(Value value, const SecretValues& secrets, const Image& image, Heap& heap);

}  // namespace wcl::core
