// JSON-RPC. What comes in is read as a `Value`, and what goes out is built as `Data`.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "wcl/data.h"

namespace wcl::lsp {

enum class ErrorCode : std::int32_t {
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  InternalError = -32603,
  ServerNotInitialized = -32002,
  RequestFailed = -32803,
  RequestCancelled = -32800,
};

// Thrown to answer a request with an error.
struct Refusal {
  ErrorCode code;
  std::string message;
};

inline Refusal cancellation() { return {ErrorCode::RequestCancelled, "the request was cancelled"}; }

class Message {
 public:
  enum class Type : std::uint8_t { Request, Notification, Response, Malformed };

  // Never throws for a faulty body, but gets the type `Malformed`.
  explicit Message(std::string_view body);
  Message(Message&&) noexcept;
  Message& operator=(Message&&) noexcept;
  ~Message();

  Type type() const { return type_; }
  // The ID as JSON text. It is `null` if the message has no valid ID.
  const std::string& id() const { return id_; }
  std::string_view method() const { return method_; }
  bool notifies(std::string_view method) const { return type_ == Type::Notification && method_ == method; }
  Value params() const { return root_["params"]; }
  // Why the message is malformed, if it is.
  const Refusal& refusal() const { return refusal_; }

 private:
  struct Memory;
  void classify();

  std::unique_ptr<Memory> memory_;
  Value root_;
  Type type_ = Type::Malformed;
  std::string id_ = "null";
  std::string_view method_;
  Refusal refusal_{ErrorCode::InvalidRequest, ""};
};

// An ID as JSON text, or the empty string if the value is neither a number nor a string.
std::string spell_id(const Value& id);

std::string response(std::string_view id, const Data& result);
std::string response(std::string_view id, const Refusal& refusal);
std::string notification(std::string_view method, const Data& params);
std::string request(std::uint64_t id, std::string_view method, const Data& params);

}  // namespace wcl::lsp
