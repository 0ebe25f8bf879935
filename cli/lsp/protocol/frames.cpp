#include "cli/lsp/protocol/frames.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>

#include <algorithm>

namespace wcl::lsp {
namespace {

constexpr std::string_view kLength = "Content-Length:";

bool starts_with_length(std::string_view text) {
  return absl::StartsWithIgnoreCase({text.data(), text.size()}, {kLength.data(), kLength.size()});
}

bool is_header(std::string_view line) {
  const std::string_view name = line.substr(0, line.find(':'));
  const auto fits = [](unsigned char byte) { return absl::ascii_isalnum(byte) || byte == '-'; };
  return !name.empty() && name.size() < line.size() && std::ranges::all_of(name, fits);
}

}  // namespace

void FrameReader::feed(std::string_view bytes) {
  if (read_ > 0) bytes_ = std::string(unread());
  read_ = 0;
  bytes_ += bytes;
}

bool FrameReader::find_frame() {
  for (; unread().size() >= kLength.size(); ++read_) {
    if (starts_with_length(unread())) return true;
  }
  return false;
}

Frame FrameReader::refuse(std::string_view problem, std::size_t skipped) {
  read_ += skipped;
  is_lost_ = true;
  return {"", problem};
}

std::optional<Frame> FrameReader::next() {
  if (is_lost_ && !find_frame()) return std::nullopt;
  is_lost_ = false;
  const std::string_view headers = unread().substr(0, kMaxHeaders);
  std::optional<std::size_t> length;
  bool has_header = false;
  std::size_t at = 0;
  for (;;) {
    const std::size_t end = headers.find('\n', at);
    if (end == std::string_view::npos) {
      if (headers.size() < kMaxHeaders) return std::nullopt;
      return refuse("the headers are too long", std::max<std::size_t>(at, 1));
    }
    std::string_view line = headers.substr(at, end - at);
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (!line.empty() && !is_header(line)) return refuse("a header is not `Name: value`", at + 1);
    at = end + 1;
    if (line.empty() && has_header) break;
    has_header |= !line.empty();
    if (!starts_with_length(line)) continue;
    line.remove_prefix(kLength.size());
    if (!absl::SimpleAtoi({line.data(), line.size()}, &length.emplace())) {
      return refuse("`Content-Length` is not a number of bytes", at);
    }
    if (*length > kMaxBody) return refuse("the message is larger than 256 MiB", at);
  }
  if (!length) return refuse("the message has no `Content-Length`", at);
  if (unread().size() - at < *length) return std::nullopt;
  Frame frame{std::string(unread().substr(at, *length))};
  read_ += at + *length;
  return frame;
}

std::string framed(std::string_view body) {
  return std::string(kLength).append(" ").append(std::to_string(body.size())).append("\r\n\r\n").append(body);
}

}  // namespace wcl::lsp
