// WclData: building values for a document.
#include <algorithm>
#include <stdexcept>
#include <variant>

#include "vm/c_api/boundary.h"
#include "vm/c_api/packed.h"

struct WclData {
  // A list or map that is still being built is kept apart, since a `Data` cannot be added to.
  std::variant<wcl::Data, wcl::Data::List, wcl::Data::Map> content;
  // How many containers lie around its deepest part. A copy or JSON counts as 0, since it has its own bound.
  unsigned depth = 0;
};

namespace wcl::detail {
namespace {

WclData* finished(Data data) { return new WclData{std::move(data)}; }

// Takes `value` over, and lets `insert` put it into the container.
template <typename Container, typename Insert>
bool add(WclData* to, const char* name, WclData* value, const Insert& insert) {
  OwnedData owned = own(value == to ? nullptr : value);
  return attempt([&] {
    auto* container = std::get_if<Container>(&handle(to, name).content);
    if (value == to) throw std::invalid_argument("data cannot hold itself");
    if (!container) throw std::invalid_argument(std::string("the data did not come from wcl_data_") + name);
    const unsigned depth = handle(value, "value").depth + 1;
    check_data_depth(depth);
    insert(*container, take(std::move(owned)));
    to->depth = std::max(to->depth, depth);
    return true;
  });
}

}  // namespace

Data take(OwnedData data) {
  return std::visit([](auto& content) { return Data(std::move(content)); },
                    handle(data.get(), "value").content);
}

extern "C" {

WCL_API WclData* wcl_data_null() {
  return attempt([] { return finished(nullptr); });
}

WCL_API WclData* wcl_data_bool(bool truth) {
  return attempt([&] { return finished(truth); });
}

WCL_API WclData* wcl_data_int(int64_t number) {
  return attempt([&] { return finished(number); });
}

WCL_API WclData* wcl_data_float(double number) {
  return attempt([&] { return finished(number); });
}

WCL_API WclData* wcl_data_string(const char* text, size_t size) {
  return attempt([&] { return finished(sized(text, size, "text")); });
}

WCL_API WclData* wcl_data_json(const char* json, size_t size) {
  return attempt([&] { return finished(Data::json(std::string(sized(json, size, "json")))); });
}

WCL_API WclData* wcl_data_copy(WclValue original) {
  return attempt([&] { return finished(from_c(original)); });
}

WCL_API WclData* wcl_data_unpack(const char* bytes, size_t size) {
  return attempt([&] {
    Unpacked unpacked = unpack(sized(bytes, size, "bytes"));
    return new WclData{std::move(unpacked.data), unpacked.depth};
  });
}

WCL_API WclData* wcl_data_list() {
  return attempt([] { return new WclData{decltype(WclData::content)(std::in_place_type<Data::List>)}; });
}

WCL_API WclData* wcl_data_map() {
  return attempt([] { return new WclData{decltype(WclData::content)(std::in_place_type<Data::Map>)}; });
}

WCL_API bool wcl_data_append(WclData* list, WclData* value) {
  return add<Data::List>(list, "list", value,
                         [](Data::List& to, Data data) { to.push_back(std::move(data)); });
}

WCL_API bool wcl_data_put(WclData* map, const char* key, size_t key_size, WclData* value) {
  return add<Data::Map>(map, "map", value, [&](Data::Map& to, Data data) {
    to.emplace_back(sized(key, key_size, "key"), std::move(data));
  });
}

WCL_API void wcl_data_free(WclData* data) { delete data; }

}  // extern "C"
}  // namespace wcl::detail
