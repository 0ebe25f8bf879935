// Starts `wcl lsp`, and starts it again on request or when `wcl.path` changes.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;
// Restarts run one after the other, so that there are never two servers.
let lastRestart = Promise.resolve();

async function stop() {
  const running = client;
  client = undefined;
  // A server that has died or hangs cannot be stopped in order, and must not keep the next from starting.
  await running?.dispose().catch(() => {});
}

async function start() {
  const settings = vscode.workspace.getConfiguration("wcl");
  const command = settings.get("path") || "wcl";
  client = new LanguageClient("wcl", "WCL", { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "wcl" })),
    initializationOptions: () => vscode.workspace.getConfiguration("wcl"),
    synchronize: { configurationSection: "wcl" },
  });
  try {
    await client.start();
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    vscode.window.showErrorMessage(`Cannot run "${command} lsp": ${reason}. Put wcl on the PATH, or set wcl.path.`);
  }
}

function restart() {
  lastRestart = lastRestart.then(stop).then(start);
  return lastRestart;
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("wcl.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("wcl.path") && restart()),
  );
  return restart();
};

exports.deactivate = () => lastRestart.then(stop);
