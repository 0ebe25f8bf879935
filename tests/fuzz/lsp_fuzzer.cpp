// Any bytes give the same frames however they are cut, and every message can be answered in valid JSON.
#include <vector>

#include "cli/lsp/protocol/frames.h"
#include "cli/lsp/protocol/message.h"
#include "tests/fuzz/support.h"

namespace {

using Frames = std::vector<std::pair<std::string, std::string_view>>;

Frames frames_of(std::string_view bytes, std::size_t piece) {
  wcl::lsp::FrameReader reader;
  Frames frames;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    reader.feed(bytes.substr(at, piece));
    while (const auto frame = reader.next()) frames.emplace_back(frame->body, frame->problem);
  }
  return frames;
}

void answer(std::string_view body) {
  using wcl::lsp::Message;
  const Message message(body);
  const std::string sent = response(message.id(), message.refusal());
  const Message received(sent);
  wcl::fuzz::require(received.type() == Message::Type::Response && received.id() == message.id(),
                     "an answer is JSON, with the request's ID", sent);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using wcl::fuzz::require;
  const std::string_view bytes = wcl::fuzz::text_of(data, size);
  const Frames frames = frames_of(bytes, size);
  require(frames == frames_of(bytes, 1 + size % 7), "frames do not depend on the pieces");
  for (const auto& [body, problem] : frames) answer(body);
  // Few mutations keep `Content-Length` right, so the whole input is also tried as a body.
  require(frames_of(wcl::lsp::framed(bytes), 64) == Frames{{std::string(bytes), ""}},
          "a body comes back whole");
  answer(bytes);
  return 0;
}
