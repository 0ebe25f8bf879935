// `wcl lsp`.
#include <fmt/core.h>

#include <charconv>

#include "cli/lsp/connection.h"
#include "cli/options/arguments.h"
#include "cli/platform/allocator.h"
#include "cli/platform/listener.h"

namespace wcl::cli {
namespace {

// Serves one editor at a time, until one of them ends the session.
lsp::Ending serve_tcp(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  const std::string port = address.substr(colon + 1);
  std::string host = colon == std::string::npos ? "" : address.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (host.empty() || host == "localhost") host = "127.0.0.1";

  std::uint16_t number = 0;
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), number);
  if (error != std::errc() || *end != '\0' || !Listener::is_address(host)) {
    throw Failure{fmt::format("`--tcp` takes a port, or an IP address and a port, not `{}`", address),
                  "such as `9257`, `127.0.0.1:9257` or `[::1]:9257`"};
  }
  std::error_code failure;
  Listener listener(host, number, failure);
  if (failure) throw io_failure("listen on", address, failure);
  const bool is_ipv6 = host.find(':') != std::string::npos;
  print_error(fmt::format("listening on {}:{}\n", is_ipv6 ? '[' + host + ']' : host, listener.port()));
  for (;;) {
    const Stream editor = listener.accept_next(failure);
    if (failure) throw io_failure("accept a connection on", address, failure);
    const lsp::Ending ending = lsp::serve(editor, editor, lsp::Channel::Socket);
    if (ending != lsp::Ending::Lost) return ending;
  }
}

Exit run(const Arguments& arguments) {
  arguments.exclude("--tcp", "--stdio");
  // The input ends when the editor does. Its process may be in another container, so it is not watched.
  arguments.count("--clientProcessId", 0);
  tune_allocator_for_serving();
  const lsp::Ending ending = arguments.has("--tcp")
                                 ? serve_tcp(arguments.value("--tcp"))
                                 : lsp::serve(Stream::Input, Stream::Output, lsp::Channel::Pipe);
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
