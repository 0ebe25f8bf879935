// Reading packed values. The bytes come from outside, so each size and number in them is checked.
#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#include "vm/c_api/packed.h"

namespace wcl::detail {
namespace {

[[noreturn]] void refuse(const char* reason) {
  throw std::invalid_argument(std::string("bad packed value: ") + reason);
}

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  Unpacked whole() {
    Data data = value(0);
    if (!rest_.empty()) refuse("bytes follow it");
    return {std::move(data), deepest_};
  }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) refuse("it is cut short");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <typename Number>
  Number number() {
    Number result;
    std::memcpy(&result, take(sizeof result).data(), sizeof result);
    return result;
  }

  std::string_view text() { return take(number<std::uint32_t>()); }

  std::string_view key() {
    const auto repeated = number<std::uint32_t>();
    if (repeated > keys_.size()) refuse("it repeats a key that it has not given");
    return repeated == 0 ? keys_.emplace_back(text()) : keys_[repeated - 1];
  }

  Data value(unsigned depth) {
    check_data_depth(depth);
    deepest_ = std::max(deepest_, depth);
    switch (number<PackedTag>()) {
      case PackedTag::Null: return nullptr;
      case PackedTag::False: return false;
      case PackedTag::True: return true;
      case PackedTag::Int: return number<std::int64_t>();
      case PackedTag::Float: return number<double>();
      case PackedTag::String: return text();
      case PackedTag::List: {
        Data::List list;
        for (auto left = number<std::uint32_t>(); left > 0; --left) list.push_back(value(depth + 1));
        return Data::list(std::move(list));
      }
      case PackedTag::Map: {
        Data::Map map;
        for (auto left = number<std::uint32_t>(); left > 0; --left) {
          const std::string_view name = key();
          map.emplace_back(name, value(depth + 1));
        }
        return Data::map(std::move(map));
      }
      case PackedTag::Block: break;
    }
    refuse("it has a tag that data cannot have");
  }

  std::string_view rest_;
  std::vector<std::string_view> keys_;
  unsigned deepest_ = 0;
};

}  // namespace

void check_data_depth(unsigned depth) {
  if (depth <= kMaxDataDepth) return;
  throw std::invalid_argument("the data nests more than " + std::to_string(kMaxDataDepth) + " levels deep");
}

Unpacked unpack(std::string_view bytes) { return Unpacker(bytes).whole(); }

}  // namespace wcl::detail
