// Answers what builtins ask of the running document, as `Services` describes it.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "frontend/sema/image.h"
#include "runtime/fault/fault.h"
#include "stdlib/builtin.h"

namespace wcl::core {

class CallStack;
class Conformer;
class DataFiles;
class InlineCaches;
class MemberAccess;
class Reflection;
class Reporter;
class Store;

class BuiltinServices final : public Services {
 public:
  BuiltinServices(const Image& image, Store& store, CallStack& stack, Reporter& reporter, DataFiles& files,
                  MemberAccess& access, Reflection& reflection, InlineCaches& caches, Conformer& conformer)
      : image_(image),
        store_(store),
        stack_(stack),
        reporter_(reporter),
        files_(files),
        access_(access),
        reflection_(reflection),
        caches_(caches),
        conformer_(conformer) {}

  Value member(Value block, std::string_view key) override;
  Value has_member(Value block, std::string_view key) override;
  Value reflect(std::string_view builtin, std::span<const Value> arguments) override;
  Value conform(Value map, std::string_view schema) override;
  const SourceFile& read_file(std::string_view path, std::optional<Encoding> assumed) override;
  Value parse_once(const SourceFile& file, std::string_view reading,
                   const std::function<Value(Heap&)>& parse) override;
  void warn(const Fault& warning) override;
  bool allows_variable(std::string_view name) const override;
  bool mentions(std::string_view name) const override;
  unsigned jobs() const override;

 private:
  const Image& image_;
  Store& store_;
  CallStack& stack_;
  Reporter& reporter_;
  DataFiles& files_;
  MemberAccess& access_;
  Reflection& reflection_;
  InlineCaches& caches_;
  Conformer& conformer_;
  const Name* last_key_ = nullptr;  // A builtin mostly asks many blocks for one key.
};

}  // namespace wcl::core
