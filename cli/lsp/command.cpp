// `wcl lsp`.
#include <fmt/core.h>
#include <malloc.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <memory>

#include "cli/lsp/connection.h"
#include "cli/options/arguments.h"

namespace wcl::cli {
namespace {

// Each edit frees and takes again some megabytes. Fresh from the system, they would cost more in page faults
// than the work that is done in them.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);   // NOLINT(concurrency-mt-unsafe)
  mallopt(M_TRIM_THRESHOLD, 128 << 20);  // NOLINT(concurrency-mt-unsafe)
#endif
}

int listen_on(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  const std::string port = address.substr(colon + 1);
  std::string host = colon == std::string::npos ? "" : address.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (host.empty() || host == "localhost") host = "127.0.0.1";

  std::uint16_t number = 0;
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), number);
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (error != std::errc() || *end != '\0' || getaddrinfo(host.c_str(), port.c_str(), &hints, &found) != 0) {
    throw Failure{fmt::format("`--tcp` takes a port, or an IP address and a port, not `{}`", address),
                  "such as `9257`, `127.0.0.1:9257` or `[::1]:9257`"};
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  const int listener = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int yes = 1;
  if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(listener, found->ai_addr, found->ai_addrlen) != 0 || listen(listener, 1) != 0 ||
      getsockname(listener, found->ai_addr, &found->ai_addrlen) != 0) {
    throw io_failure("listen on", address);
  }
  char chosen[NI_MAXSERV] = "";
  getnameinfo(found->ai_addr, found->ai_addrlen, nullptr, 0, chosen, sizeof chosen, NI_NUMERICSERV);
  print_error(
      fmt::format("listening on {}:{}\n", found->ai_family == AF_INET6 ? '[' + host + ']' : host, chosen));
  return listener;
}

// One editor at a time, until one of them ends the session.
lsp::Ending serve_tcp(const std::string& address) {
  const int listener = listen_on(address);
  for (;;) {
    const int editor = accept4(listener, nullptr, nullptr, SOCK_CLOEXEC);
    if (editor < 0 && (errno == EINTR || errno == ECONNABORTED)) continue;
    if (editor < 0) throw io_failure("accept a connection on", address);
    const int yes = 1;
    setsockopt(editor, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    const lsp::Ending ending = lsp::serve(editor, editor, lsp::Channel::Socket);
    close(editor);
    if (ending != lsp::Ending::Lost) return ending;
  }
}

Exit run(const Arguments& arguments) {
  arguments.exclude("--tcp", "--stdio");
  // The input ends when the editor does. Its process may be in another container, so it is not watched.
  arguments.count("--clientProcessId", 0);
  keep_freed_memory();
  const lsp::Ending ending = arguments.has("--tcp")
                                 ? serve_tcp(arguments.value("--tcp"))
                                 : lsp::serve(STDIN_FILENO, STDOUT_FILENO, lsp::Channel::Pipe);
  return ending == lsp::Ending::Orderly ? Exit::Success : Exit::Invalid;
}

constexpr Flag kFlags[] = {
    {"--tcp", "ADDR", "Listen on IP:PORT, or on a PORT of loopback"},
    {"--stdio", "", "Use standard input and output (the default)"},
    {"--clientProcessId", "PID", "Ignored; some editors pass it"},
};

constexpr std::string_view kExamples[] = {"wcl lsp", "wcl lsp --tcp 9257"};

}  // namespace

constexpr Command kLsp{"lsp", "", "Run the language server, for an editor", kFlags, kExamples, run};

}  // namespace wcl::cli
