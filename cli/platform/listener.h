// A TCP port that takes connections one at a time.
#pragma once

#include <cstdint>
#include <string>
#include <system_error>

#include "cli/platform/streams.h"

namespace wcl::cli {

class Listener {
 public:
  // Whether the text is an IPv4 or IPv6 address. No name is ever looked up.
  static bool is_address(const std::string& host);

  // `host` must be an address. Port 0 lets the system choose one. After an error, nothing else may be called.
  Listener(const std::string& host, std::uint16_t port, std::error_code& error);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener();

  std::uint16_t port() const { return port_; }
  // Closes the connection before, and waits for the next. What is written to it is sent without delay.
  Stream accept_next(std::error_code& error);

 private:
  std::intptr_t socket_ = -1;
  std::intptr_t connection_ = -1;
  std::uint16_t port_ = 0;
};

}  // namespace wcl::cli
