#include "cli/platform/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <memory>

namespace wcl::cli {
namespace {

constexpr int kYes = 1;

using Address = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

// Gives null if the host is no address.
Address parse_address(const std::string& host, std::uint16_t port) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found) != 0) found = nullptr;
  return {found, freeaddrinfo};
}

std::uint16_t port_of(const addrinfo& address) {
  return ntohs(address.ai_family == AF_INET6
                   ? reinterpret_cast<const sockaddr_in6*>(address.ai_addr)->sin6_port
                   : reinterpret_cast<const sockaddr_in*>(address.ai_addr)->sin_port);
}

}  // namespace

bool Listener::is_address(const std::string& host) { return parse_address(host, 0) != nullptr; }

Listener::Listener(const std::string& host, std::uint16_t port, std::error_code& error) {
  const Address address = parse_address(host, port);
  assert(address);
  socket_ = socket(address->ai_family, SOCK_STREAM, 0);
  const bool is_listening =
      socket_ >= 0 && setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &kYes, sizeof kYes) == 0 &&
      bind(socket_, address->ai_addr, address->ai_addrlen) == 0 && listen(socket_, 1) == 0 &&
      getsockname(socket_, address->ai_addr, &address->ai_addrlen) == 0;
  error = {is_listening ? 0 : errno, std::generic_category()};
  port_ = port_of(*address);
}

Listener::~Listener() {
  if (connection_ >= 0) close(connection_);
  if (socket_ >= 0) close(socket_);
}

Stream Listener::accept_next(std::error_code& error) {
  if (connection_ >= 0) close(connection_);
  do {
    connection_ = accept(socket_, nullptr, nullptr);
  } while (connection_ < 0 && (errno == EINTR || errno == ECONNABORTED));
  error = {connection_ < 0 ? errno : 0, std::generic_category()};
  if (!error) setsockopt(connection_, IPPROTO_TCP, TCP_NODELAY, &kYes, sizeof kYes);
  return static_cast<Stream>(connection_);
}

}  // namespace wcl::cli
