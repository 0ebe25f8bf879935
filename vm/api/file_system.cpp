// A public FileSystem as the engine's `Files`.
#include "vm/api/access.h"

namespace wcl {
namespace {

static_assert(FileContent::kPadding == core::kPadding);

// The engine calls from threads of its own, so nothing may be thrown into it.
template <typename Call>
auto shielded(std::error_code& error, const Call& call) -> decltype(call()) {
  error.clear();
  try {
    return call();
  } catch (const std::bad_alloc&) {
    error = std::make_error_code(std::errc::not_enough_memory);
  } catch (...) {
    error = std::make_error_code(std::errc::io_error);
  }
  return {};
}

core::FolderEntry::Type to_core(FolderEntry::Type type) {
  switch (type) {
    case FolderEntry::Type::File: return core::FolderEntry::Type::File;
    case FolderEntry::Type::Folder: return core::FolderEntry::Type::Folder;
    case FolderEntry::Type::Link: return core::FolderEntry::Type::Link;
    default: return core::FolderEntry::Type::Other;
  }
}

class Adapter final : public core::Files {
 public:
  explicit Adapter(std::shared_ptr<const FileSystem> inner) : inner_(std::move(inner)) {}

  core::FileBytes read(const std::string& path, std::error_code& error) const override {
    FileContent content = shielded(error, [&] { return inner_->read(path, error); });
    if (content.bytes.size() > core::kMaxFileSize) error = std::make_error_code(std::errc::file_too_large);
    if (error) return {};
    return {content.bytes, std::move(content.owner), content.is_padded};
  }

  std::vector<core::FolderEntry> list(const std::string& folder, std::error_code& error) const override {
    std::vector<FolderEntry> found = shielded(error, [&] { return inner_->list(folder, error); });
    std::vector<core::FolderEntry> entries;
    entries.reserve(found.size());
    for (FolderEntry& entry : found) entries.push_back({std::move(entry.name), to_core(entry.type)});
    return entries;
  }

  std::string resolve(const std::string& path, std::error_code& error) const override {
    return shielded(error, [&] { return inner_->resolve(path, error); });
  }

 private:
  std::shared_ptr<const FileSystem> inner_;
};

}  // namespace

FileContent::FileContent(std::string text) : is_padded(true) {
  const std::size_t size = text.size();
  text.append(kPadding, '\0');
  auto kept = std::make_shared<const std::string>(std::move(text));
  bytes = {kept->data(), size};
  owner = std::move(kept);
}

FileSystem::~FileSystem() = default;

std::shared_ptr<const core::Files> detail::adapt(std::shared_ptr<const FileSystem> file_system) {
  return std::make_shared<const Adapter>(std::move(file_system));
}

}  // namespace wcl
