#include "cli/platform/listener.h"

#include <cassert>
#include <cerrno>
#include <memory>

#ifdef _WIN32
#include "cli/platform/windows/streams.h"
#include "runtime/platform/windows/win32.h"
// This must follow the settings of win32.h.
#include <ws2tcpip.h>
#else
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>
#endif

namespace wcl::cli {
namespace {

#ifdef _WIN32
using Socket = SOCKET;
// A port is free again at once without asking. What other systems ask for would let a second program share
// it.
constexpr int kHowToBind = SO_EXCLUSIVEADDRUSE;
void start_sockets() {
  WSADATA details;
  WSAStartup(MAKEWORD(2, 2), &details);
}
std::error_code last_error() { return core::win32::last_error(); }
bool is_passing_error() { return WSAGetLastError() == WSAECONNRESET; }
void close_socket(Socket socket) { closesocket(socket); }
#else
using Socket = int;
constexpr int kHowToBind = SO_REUSEADDR;
void start_sockets() {}
std::error_code last_error() { return {errno, std::generic_category()}; }
bool is_passing_error() { return errno == EINTR || errno == ECONNABORTED; }
void close_socket(Socket socket) { close(socket); }
Stream stream_of_socket(std::intptr_t socket) { return static_cast<Stream>(socket); }
#endif

Socket native(std::intptr_t socket) { return static_cast<Socket>(socket); }

bool turn_on(std::intptr_t socket, int level, int option) {
  constexpr int kYes = 1;
  return setsockopt(native(socket), level, option, reinterpret_cast<const char*>(&kYes), sizeof kYes) == 0;
}

using Address = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

// Gives null if the host is no address.
Address parse_address(const std::string& host, std::uint16_t port) {
  start_sockets();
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
  socket_ = static_cast<std::intptr_t>(socket(address->ai_family, SOCK_STREAM, 0));
  auto size = static_cast<socklen_t>(address->ai_addrlen);
  const bool is_listening = socket_ >= 0 && turn_on(socket_, SOL_SOCKET, kHowToBind) &&
                            bind(native(socket_), address->ai_addr, size) == 0 &&
                            listen(native(socket_), 1) == 0 &&
                            getsockname(native(socket_), address->ai_addr, &size) == 0;
  error = is_listening ? std::error_code() : last_error();
  port_ = port_of(*address);
}

Listener::~Listener() {
  if (connection_ >= 0) close_socket(native(connection_));
  if (socket_ >= 0) close_socket(native(socket_));
}

Stream Listener::accept_next(std::error_code& error) {
  if (connection_ >= 0) close_socket(native(connection_));
  do {
    connection_ = static_cast<std::intptr_t>(accept(native(socket_), nullptr, nullptr));
  } while (connection_ < 0 && is_passing_error());
  error = connection_ < 0 ? last_error() : std::error_code();
  if (!error) turn_on(connection_, IPPROTO_TCP, TCP_NODELAY);
  return stream_of_socket(connection_);
}

}  // namespace wcl::cli
