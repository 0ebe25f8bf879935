// The files that a run reads as data. Each is read once, and parsed once for each way of reading it.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

#include "frontend/sema/image.h"
#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {

class Store;

class DataFiles {
 public:
  DataFiles(const Image& image, Heap& heap, Store& store) : image_(image), heap_(heap), store_(store) {}

  // These are as `Services` describes them. `path` is relative to the file in which `from` stands.
  const SourceFile& read_file(std::string_view path, std::optional<Encoding> assumed, Loc from);
  Value parse_once(const SourceFile& file, std::string_view reading,
                   const std::function<Value(Heap&)>& parse);

  const std::deque<SourceFile>& all() const { return data_files_; }

 private:
  const Image& image_;
  Heap& heap_;
  Store& store_;
  std::deque<SourceFile> data_files_;
  HashMap<std::pair<std::string_view, std::optional<Encoding>>, const SourceFile*> decoded_{&heap_.budget()};
  std::map<std::pair<const SourceFile*, std::string>, std::variant<Value, Fault>> parsed_;
};

}  // namespace wcl::core
