// A connection has three threads. One reads the input, so that an editor never blocks on a full pipe. The
// thread that calls `serve` answers the messages, and the server's worker evaluates documents.
#include "cli/lsp/connection.h"

#include <array>
#include <variant>

#include "cli/lsp/protocol/frames.h"
#include "cli/lsp/server.h"

namespace wcl::lsp {
namespace {

// How long `shutdown` and the end of the input wait for evaluations, so that a script gets its diagnostics.
constexpr std::chrono::milliseconds kLastWait{500};

// `std::monostate` marks the end of the input, or a wait that timed out.
using Event = std::variant<std::monostate, Frame, JobResult>;

class Inbox {
 public:
  void post(Event event) {
    const std::lock_guard lock(mutex_);
    (std::holds_alternative<JobResult>(event) ? results_ : input_).push_back(std::move(event));
    has_events_.notify_one();
  }

  bool has_input() {
    const std::lock_guard lock(mutex_);
    return !input_.empty();
  }

  Event take() {
    std::unique_lock lock(mutex_);
    has_events_.wait(lock, [this] { return !results_.empty() || !input_.empty(); });
    return pop(results_.empty() ? input_ : results_);
  }

  Event take_result(std::chrono::steady_clock::time_point deadline) {
    std::unique_lock lock(mutex_);
    return has_events_.wait_until(lock, deadline, [this] { return !results_.empty(); }) ? pop(results_)
                                                                                        : Event();
  }

  // The reader marks an ID as soon as it reads a cancellation, so that a request which is still in the queue
  // is not worked on. The mark is cleared when the cancellation itself leaves the queue.
  void set_cancelled(const std::string& id, bool is_cancelled) {
    const std::lock_guard lock(mutex_);
    cancelled_.erase(id);
    if (is_cancelled) cancelled_.insert(id);
  }

  bool is_cancelled(const std::string& id) {
    const std::lock_guard lock(mutex_);
    return cancelled_.contains(id);
  }

 private:
  static Event pop(std::deque<Event>& events) {
    Event event = std::move(events.front());
    events.pop_front();
    return event;
  }

  std::mutex mutex_;
  std::condition_variable has_events_;
  std::deque<Event> input_;
  std::deque<Event> results_;
  std::set<std::string> cancelled_;
};

void wind_down(Server& server, Inbox& inbox) {
  server.rest();
  const auto deadline = std::chrono::steady_clock::now() + kLastWait;
  while (server.is_busy()) {
    const Event event = inbox.take_result(deadline);
    if (!std::holds_alternative<JobResult>(event)) break;
    server.finish(std::get<JobResult>(event));
  }
  server.answer_waiting(false);
}

// Answers messages until the input ends. Returns whether `shutdown` came.
bool answer_all(Inbox& inbox, cli::Stream output) {
  // If the editor is gone, its input ends too.
  const auto send = [output](const std::string& body) { cli::write_fully(output, framed(body)); };
  Server server(send, [&inbox](JobResult result) { inbox.post(std::move(result)); });
  for (;;) {
    if (!inbox.has_input()) server.rest();
    const Event event = inbox.take();
    if (const auto* result = std::get_if<JobResult>(&event)) {
      server.finish(*result);
      continue;
    }
    const auto* frame = std::get_if<Frame>(&event);
    if (!frame) break;
    if (!frame->problem.empty()) {
      send(response("null", Refusal{ErrorCode::ParseError, std::string(frame->problem)}));
      continue;
    }
    Message message(frame->body);
    if (message.notifies("$/cancelRequest")) inbox.set_cancelled(spell_id(message.params()["id"]), false);
    if (message.type() == Message::Type::Request && inbox.is_cancelled(message.id())) {
      send(response(message.id(), cancellation()));
      continue;
    }
    if (message.method() == "shutdown") wind_down(server, inbox);
    server.handle(std::move(message));
  }
  wind_down(server, inbox);
  return server.is_shut_down();
}

// Posts each frame of the input to the inbox. Returns whether it was `exit` that ended the input.
bool read_all(Inbox& inbox, cli::Stream input, Channel channel) {
  FrameReader reader;
  std::array<char, std::size_t{64} << 10> bytes{};
  for (;;) {
    while (std::optional<Frame> frame = reader.next()) {
      if (channel == Channel::Socket && !frame->problem.empty()) {
        inbox.post(std::move(*frame));
        return false;
      }
      if (frame->body.find("\"exit\"") != std::string::npos ||
          frame->body.find("cancelRequest") != std::string::npos) {
        const Message message(frame->body);
        if (message.notifies("exit")) return true;
        if (message.notifies("$/cancelRequest")) inbox.set_cancelled(spell_id(message.params()["id"]), true);
      }
      inbox.post(std::move(*frame));
    }
    const std::size_t count = cli::read_some(input, bytes);
    if (count == 0) return false;
    reader.feed({bytes.data(), count});
  }
}

}  // namespace

Ending serve(cli::Stream input, cli::Stream output, Channel channel) {
  Inbox inbox;
  bool has_exited = false;
  std::thread reader([&] {
    has_exited = read_all(inbox, input, channel);
    inbox.post({});
  });
  const bool is_shut_down = answer_all(inbox, output);
  reader.join();
  return is_shut_down ? Ending::Orderly : has_exited ? Ending::Abrupt : Ending::Lost;
}

}  // namespace wcl::lsp
