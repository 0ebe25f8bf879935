#include "vm/store/data_files.h"

#include "vm/store/store.h"

namespace wcl::core {

const SourceFile& DataFiles::read_file(std::string_view path, std::optional<Encoding> assumed, Loc from) {
  store_.territory().require_lead();
  heap_.budget().check_clock();
  std::optional<Located> located = image_.jail.locate(*image_.sources.file_at(from), path);
  if (!located)
    throw Fault{Code::E010, fmt::format("there is no file `{}`", path),
                "a path is relative to the file that it stands in"};
  const auto known = decoded_.find(std::pair(std::string_view(located->path), assumed));
  if (known != decoded_.end()) return *known->second;
  std::error_code error;
  FileBytes bytes = image_.options.files->read(located->path, error);
  if (error) fail(Code::E010, "cannot read `{}`: {}", path, error.message());
  SourceFile& file = data_files_.emplace_back();
  file.name = std::move(located->name);
  file.path = std::move(located->path);
  assumed ? decode(file, std::move(bytes), heap_.budget(), *assumed)
          : decode_exactly(file, std::move(bytes), heap_.budget());
  decoded_[{file.path, assumed}] = &file;
  return file;
}

Value DataFiles::parse_once(const SourceFile& file, std::string_view reading,
                            const std::function<Value(Heap&)>& parse) {
  store_.territory().require_lead();
  const std::pair key(&file, std::string(reading));
  auto known = parsed_.find(key);
  if (known == parsed_.end()) {
    try {
      known = parsed_.emplace(key, parse(store_.heap())).first;
    } catch (const Fault& fault) {
      known = parsed_.emplace(key, fault).first;
    }
  }
  if (const Fault* fault = std::get_if<Fault>(&known->second)) throw Fault(*fault);
  return std::get<Value>(known->second);
}

}  // namespace wcl::core
