#include "vm/c_api/callbacks.h"

#include <exception>
#include <optional>
#include <stdexcept>
#include <system_error>

#include "vm/c_api/boundary.h"
#include "vm/c_api/packed.h"

struct WclCall {
  wcl::Arguments arguments;
  std::uint64_t max_output;
  wcl::Data result{};
  // If set, it is thrown once the caller's function has returned.
  std::exception_ptr failure{};
};

struct WclFileReply {
  std::optional<std::string> bytes;
  std::vector<wcl::FolderEntry> entries;
  std::error_code error;
};

namespace wcl::detail {
namespace {

class CallbackFileSystem final : public FileSystem {
 public:
  CallbackFileSystem(FileFunctions functions, Context context)
      : functions_(functions), context_(std::move(context)) {}

  FileContent read(const std::string& path, std::error_code& error) const override {
    return FileContent(ask_for_bytes(functions_.read, path, error));
  }
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override {
    return ask(functions_.list, folder, error).entries;
  }
  std::string resolve(const std::string& path, std::error_code& error) const override {
    return ask_for_bytes(functions_.resolve, path, error);
  }

 private:
  WclFileReply ask(WclFileFunction function, const std::string& path, std::error_code& error) const {
    WclFileReply reply;
    // C would see only the part before a zero byte, which is another file's name.
    if (path.find('\0') == std::string::npos) function(context_.get(), path.c_str(), &reply);
    error = reply.error;
    return reply;
  }

  std::string ask_for_bytes(WclFileFunction function, const std::string& path, std::error_code& error) const {
    WclFileReply reply = ask(function, path, error);
    if (!error && !reply.bytes) error = std::make_error_code(std::errc::no_such_file_or_directory);
    return error ? std::string() : std::move(*reply.bytes);
  }

  FileFunctions functions_;
  Context context_;
};

// An exception may not pass through the caller's function, so it waits in the call.
template <typename Work>
void conclude(WclCall* call, const Work& work) noexcept {
  if (!call) return;
  try {
    work();
    call->failure = nullptr;
  } catch (...) {
    call->failure = std::current_exception();
  }
}

template <typename Work>
void reply_with(WclFileReply* reply, const Work& work) noexcept {
  if (reply && !attempt([&] { return work(), true; }))
    reply->error = std::make_error_code(std::errc::io_error);
}

FolderEntry::Type entry_type(WclEntryType type) {
  switch (type) {
    case WCL_ENTRY_FILE: return FolderEntry::Type::File;
    case WCL_ENTRY_FOLDER: return FolderEntry::Type::Folder;
    case WCL_ENTRY_LINK: return FolderEntry::Type::Link;
    default: return FolderEntry::Type::Other;
  }
}

}  // namespace

Context share_context(void* context, WclRelease release) {
  return {context, [release](void* released) {
            if (release) release(released);
          }};
}

HostCall adapt_function(WclFunction function, Context context, std::uint64_t max_output) {
  return [function, context = std::move(context), max_output](Arguments arguments) {
    WclCall call{arguments, max_output};
    function(context.get(), &call);
    if (call.failure) std::rethrow_exception(call.failure);
    return std::move(call.result);
  };
}

std::shared_ptr<const FileSystem> adapt_file_system(FileFunctions functions, Context context) {
  return std::make_shared<const CallbackFileSystem>(functions, std::move(context));
}

extern "C" {

WCL_API size_t wcl_call_count(const WclCall* call) { return call ? call->arguments.size() : 0; }

WCL_API WclValue wcl_call_argument(const WclCall* call, size_t index) {
  return to_c(call ? argument(call->arguments, index) : Value());
}

WCL_API WclOutput* wcl_call_pack(const WclCall* call) {
  return attempt([&] {
    const WclCall& given = *required(call, "call");
    return pack_arguments(given.arguments, given.max_output);
  });
}

WCL_API void wcl_call_return(WclCall* call, WclData* value) {
  OwnedData owned = own(value);
  conclude(call, [&] {
    if (!owned) throw std::runtime_error(*last_error() != '\0' ? last_error() : "its result is NULL");
    call->result = take(std::move(owned));
  });
}

WCL_API void wcl_call_fail(WclCall* call, const char* message, size_t size) {
  conclude(call, [&] { throw std::runtime_error(std::string(sized(message, size, "message"))); });
}

WCL_API void wcl_file_reply_bytes(WclFileReply* reply, const char* bytes, size_t size) {
  reply_with(reply, [&] { reply->bytes = sized(bytes, size, "bytes"); });
}

WCL_API void wcl_file_reply_entry(WclFileReply* reply, const char* name, WclEntryType type) {
  reply_with(reply, [&] { reply->entries.push_back({required(name, "name"), entry_type(type)}); });
}

WCL_API void wcl_file_reply_error(WclFileReply* reply, WclFileError error) {
  if (!reply) return;
  reply->error = std::make_error_code(error == WCL_FILE_NOT_FOUND ? std::errc::no_such_file_or_directory
                                      : error == WCL_FILE_DENIED  ? std::errc::permission_denied
                                                                  : std::errc::io_error);
}

}  // extern "C"
}  // namespace wcl::detail
