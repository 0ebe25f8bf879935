#include "cli/lsp/server.h"

#include <algorithm>

#include "cli/lsp/protocol/uri.h"
#include "runtime/fault/fault.h"

namespace wcl::lsp {
namespace {

struct Feature {
  std::string_view method;
  Data (*answer)(Request&);
};

constexpr Feature kFeatures[] = {
    {"textDocument/hover", hover},
    {"textDocument/definition", definition},
    {"textDocument/references", references},
    {"textDocument/prepareRename", prepare_rename},
    {"textDocument/rename", rename},
    {"textDocument/completion", completion},
    {"textDocument/signatureHelp", signature_help},
    {"textDocument/semanticTokens/full", semantic_tokens},
    {"textDocument/semanticTokens/range", semantic_tokens},
    {"textDocument/documentSymbol", document_symbols},
    {"textDocument/foldingRange", folding_ranges},
    {"textDocument/formatting", formatting},
    {"textDocument/codeAction", code_actions},
};

Data capabilities(const Client& client) {
  constexpr int kIncremental = 2;
  const Data folders = Data::map({{"supported", true}, {"changeNotifications", true}});
  Data::Map offered{
      {"positionEncoding", client.unit == Unit::Utf8 ? "utf-8" : "utf-16"},
      {"textDocumentSync", Data::map({{"openClose", true}, {"change", kIncremental}, {"save", true}})},
      {"hoverProvider", true},
      {"definitionProvider", true},
      {"referencesProvider", true},
      {"renameProvider", client.prepares_rename ? Data::map({{"prepareProvider", true}}) : Data(true)},
      {"completionProvider",
       Data::map({{"triggerCharacters", Data::list({".", "@", "#", ":", "/", "\"", "<"})}})},
      {"signatureHelpProvider", Data::map({{"triggerCharacters", Data::list({"(", ","})}})},
      {"semanticTokensProvider",
       Data::map({{"legend", semantic_token_legend()}, {"full", true}, {"range", true}})},
      {"documentSymbolProvider", true},
      {"foldingRangeProvider", true},
      {"documentFormattingProvider", true},
      {"codeActionProvider", client.takes_action_literals
                                 ? Data::map({{"codeActionKinds", Data::list({"quickfix"})}})
                                 : Data(client.applies_edits)},
      {"workspace", Data::map({{"workspaceFolders", folders}})},
  };
  if (!client.takes_action_literals && client.applies_edits)
    offered.emplace_back("executeCommandProvider",
                         Data::map({{"commands", Data::list({kApplyEditCommand})}}));
  return offered;
}

// Whatever goes wrong with one message, the session goes on.
template <typename Work>
std::optional<Refusal> attempt(const Work& work) {
  try {
    work();
    return std::nullopt;
  } catch (const Refusal& refusal) {
    return refusal;
  } catch (const TypeError& error) {
    return Refusal{ErrorCode::InvalidParams, error.what()};
  } catch (const core::Fault& fault) {
    return Refusal{ErrorCode::InternalError, fault.message};
  } catch (const std::exception& error) {
    return Refusal{ErrorCode::InternalError, error.what()};
  }
}

}  // namespace

Server::Server(Send send, std::function<void(JobResult)> deliver)
    : send_(std::move(send)),
      checks_(workspace_, client_, std::move(deliver),
              [this](const Data& params) { send_(notification("textDocument/publishDiagnostics", params)); }),
      watchers_(workspace_, client_,
                [this](std::string_view method, const Data& params) { ask(method, params); }) {}

void Server::ask(std::string_view method, const Data& params) {
  send_(request(++request_count_, method, params));
}

// A request's positions count in its own buffer, so that one must stand for the file.
void Server::turn_to_buffer_of(const Message& message) {
  const auto uri = message.params()["textDocument"]["uri"].get_if<std::string_view>();
  if (!uri || !workspace_.is_set_aside(*uri)) return;
  answer_waiting(false);
  if (workspace_.make_current(*uri)) checks_.note_change(workspace_.path_of(*uri));
}

void Server::warn(std::string_view method, std::string_view text) {
  constexpr int kWarning = 2;
  send_(notification(method, Data::map({{"type", kWarning}, {"message", core::scrub(text, {})}})));
}

void Server::handle(Message message) {
  if (message.type() == Message::Type::Malformed) {
    send_(response(message.id(), message.refusal()));
  } else if (message.type() == Message::Type::Request) {
    turn_to_buffer_of(message);
    rest();
    if (!answer(message, true)) waiting_.push_back(std::move(message));
  } else if (message.type() == Message::Type::Notification && stage_ == Stage::Running) {
    if (const auto refusal = attempt([&] { take_notice(message); })) {
      warn("window/logMessage", fmt::format("{}: {}", message.method(), refusal->message));
    }
  }
}

void Server::finish(const JobResult& result) {
  const auto refusal = attempt([&] {
    checks_.finish(result);
    if (stage_ == Stage::Running && client_.watches_files) watchers_.watch(checks_.reads());
  });
  if (refusal) warn("window/logMessage", refusal->message);
  answer_waiting(true);
}

bool Server::answer(const Message& message, bool may_wait) {
  try {
    const auto refusal = attempt([&] { send_(response(message.id(), result_of(message, may_wait))); });
    if (refusal) send_(response(message.id(), *refusal));
    return true;
  } catch (const NotYet&) {
    return false;
  }
}

void Server::answer_waiting(bool may_wait) {
  for (Message& message : std::exchange(waiting_, {})) {
    if (!answer(message, may_wait)) waiting_.push_back(std::move(message));
  }
}

Data Server::result_of(const Message& message, bool may_wait) {
  const std::string_view method = message.method();
  if (stage_ == Stage::ShutDown) throw Refusal{ErrorCode::InvalidRequest, "the server is shut down"};
  if (method == "initialize") return initialize(message.params());
  if (stage_ == Stage::New) throw Refusal{ErrorCode::ServerNotInitialized, "`initialize` must come first"};
  if (method == "shutdown") {
    answer_waiting(false);
    checks_.note_change_to_all();
    stage_ = Stage::ShutDown;
    return {};
  }
  if (method == "workspace/executeCommand") return execute_command(message.params());
  const auto* feature = std::ranges::find(kFeatures, method, &Feature::method);
  if (feature == std::end(kFeatures)) {
    throw Refusal{ErrorCode::MethodNotFound, fmt::format("there is no method `{}`", method)};
  }
  Request request(workspace_, checks_, client_, message.params(), may_wait);
  return feature->answer(request);
}

Data Server::initialize(const Value& params) {
  if (stage_ != Stage::New) throw Refusal{ErrorCode::InvalidRequest, "the server is initialized already"};
  client_ = Client(params["capabilities"]);
  workspace_.set_unit(client_.unit);
  if (const Value folders = params["workspaceFolders"]; folders.is_list() && folders.size() > 0) {
    for (const Value folder : folders) workspace_.add_folder(folder["uri"].as_string());
  } else if (const auto uri = params["rootUri"].get_if<std::string_view>()) {
    workspace_.add_folder(*uri);
  } else if (const auto path = params["rootPath"].get_if<std::string_view>()) {
    workspace_.add_folder(uri_for_path(*path));
  }
  configure(params["initializationOptions"]);
  first_settings_ = workspace_.settings();
  stage_ = Stage::Running;
  return Data::map({{"capabilities", capabilities(client_)},
                    {"serverInfo", Data::map({{"name", "wcl"}, {"version", version()}})}});
}

Data Server::execute_command(const Value& params) {
  const Value edit = params["arguments"][0];
  if (params["command"].as_string() != kApplyEditCommand || !edit.is_map() || !client_.applies_edits)
    throw Refusal{ErrorCode::InvalidParams,
                  fmt::format("the only command is `{}`, with an edit", kApplyEditCommand)};
  ask("workspace/applyEdit", Data::map({{"edit", edit}}));
  return {};
}

void Server::configure(const Value& settings) {
  Settings updated = first_settings_;
  try {
    for (const std::string& warning : updated.update(settings, workspace_.home())) {
      if (settings_warnings_.insert(warning).second) warn("window/showMessage", "wcl: " + warning);
    }
    workspace_.configure(std::move(updated));
  } catch (const TypeError& error) {
    warn("window/showMessage", fmt::format("wcl ignores its settings: {}", error.what()));
  }
}

// Not every editor reports changes on the disk, so they are also looked for when a file is opened or closed.
void Server::rescan(const std::string& path) {
  checks_.note_change(path);
  if (workspace_.rescan()) checks_.note_change_to_all();
}

void Server::take_notice(const Message& message) {
  const std::string_view method = message.method();
  const Value params = message.params();
  if (method == "$/cancelRequest") {
    const auto found = std::ranges::find(waiting_, spell_id(params["id"]), &Message::id);
    if (found == waiting_.end()) return;
    send_(response(found->id(), cancellation()));
    waiting_.erase(found);
    return;
  }
  if (method == "initialized") watchers_.watch_sources();
  if (!method.starts_with("textDocument/did") && !method.starts_with("workspace/did")) return;

  // A waiting request's position holds only for the text as it is now.
  answer_waiting(false);
  if (method == "textDocument/didChange") return checks_.note_change(workspace_.change(params));
  if (method == "textDocument/didOpen") return rescan(workspace_.open(params));
  if (method == "textDocument/didClose") return rescan(workspace_.close(params));
  if (method == "workspace/didChangeConfiguration") configure(params["settings"]);
  if (method == "workspace/didChangeWorkspaceFolders") {
    for (const Value folder : params["event"]["removed"]) workspace_.remove_folder(folder["uri"].as_string());
    for (const Value folder : params["event"]["added"]) workspace_.add_folder(folder["uri"].as_string());
  }
  workspace_.rescan();
  checks_.note_change_to_all();
}

}  // namespace wcl::lsp
