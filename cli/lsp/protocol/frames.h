// The protocol's framing: headers, an empty line, and `Content-Length` bytes.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace wcl::lsp {

struct Frame {
  std::string body;
  std::string_view problem{};  // If not empty, the headers were malformed and there is no body.
};

// The frames do not depend on how the bytes are cut into pieces. After malformed headers it goes on at the
// next `Content-Length:`.
class FrameReader {
 public:
  static constexpr std::size_t kMaxHeaders = 4096;
  static constexpr std::size_t kMaxBody = std::size_t{256} << 20;

  void feed(std::string_view bytes);
  // The next frame, or nothing if more bytes must be fed first.
  std::optional<Frame> next();

 private:
  std::string_view unread() const { return std::string_view(bytes_).substr(read_); }
  bool find_frame();
  Frame refuse(std::string_view problem, std::size_t skipped);

  std::string bytes_;
  std::size_t read_ = 0;
  bool is_lost_ = false;
};

std::string framed(std::string_view body);

}  // namespace wcl::lsp
