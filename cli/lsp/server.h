// One editor's session: the protocol's life cycle, and which method goes where.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/lsp/features/request.h"
#include "cli/lsp/project/watchers.h"
#include "cli/lsp/protocol/message.h"

namespace wcl::lsp {

class Server {
 public:
  using Send = std::function<void(const std::string& body)>;

  // The worker's thread calls `deliver` with each result. The owner must pass that result to `finish`, on the
  // server's thread.
  Server(Send send, std::function<void(JobResult)> deliver);

  void handle(Message message);
  void finish(const JobResult& result);
  // Starts to evaluate what has changed. Call it when no message is waiting.
  void rest() {
    if (stage_ == Stage::Running) checks_.start();
  }
  // Tries again the requests that wait for an evaluation. If `may_wait` is false, each is answered now, with
  // what is known.
  void answer_waiting(bool may_wait);
  bool is_busy() const { return stage_ == Stage::Running && (checks_.is_busy() || !waiting_.empty()); }
  bool is_shut_down() const { return stage_ == Stage::ShutDown; }

 private:
  enum class Stage : std::uint8_t { New, Running, ShutDown };

  // False if the request waits for an evaluation.
  bool answer(const Message& message, bool may_wait);
  Data result_of(const Message& message, bool may_wait);
  void take_notice(const Message& message);
  Data initialize(const Value& params);
  Data execute_command(const Value& params);
  void turn_to_buffer_of(const Message& message);
  // Sends a request, whose answer the server does not wait for.
  void ask(std::string_view method, const Data& params);
  void configure(const Value& settings);
  void rescan(const std::string& path);
  void warn(std::string_view method, std::string_view text);

  Send send_;
  Stage stage_ = Stage::New;
  Client client_;
  Workspace workspace_;
  Settings first_settings_;
  std::set<std::string> settings_warnings_;  // Editors send the same settings again and again.
  Checks checks_;
  Watchers watchers_;
  std::uint64_t request_count_ = 0;
  std::vector<Message> waiting_;
};

}  // namespace wcl::lsp
