// Runs extension.js against stand-ins for the editor and its client library.
const assert = require("node:assert/strict");
const Module = require("node:module");
const test = require("node:test");

function load(settings) {
  const seen = { events: [], errors: [], commands: {} };
  const vscode = {
    commands: { registerCommand: (name, run) => (seen.commands[name] = run) },
    window: { showErrorMessage: (text) => seen.errors.push(text) },
    workspace: {
      getConfiguration: () => ({ get: (key) => settings[key] }),
      onDidChangeConfiguration: (listener) => (seen.notify = listener),
    },
  };
  class LanguageClient {
    constructor(_id, _name, { command, args }) {
      this.line = [command, ...args].join(" ");
    }
    async start() {
      if (this.line.startsWith("absent")) throw new Error("ENOENT");
      seen.events.push(`start ${this.line}`);
    }
    async dispose() {
      if (this.line.startsWith("absent")) throw new Error("not running");
      seen.events.push(`stop ${this.line}`);
    }
  }
  const modules = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const original = Module._load;
  Module._load = (name, ...rest) => modules[name] ?? original(name, ...rest);
  delete require.cache[require.resolve("../extension")];
  const extension = require("../extension");
  Module._load = original;
  return { extension, seen };
}

test("one server runs at a time", async () => {
  const { extension, seen } = load({});
  extension.activate({ subscriptions: [] });
  seen.commands[require("../package.json").contributes.commands[0].command]();
  await extension.deactivate();
  assert.deepEqual(seen.events, ["start wcl lsp", "stop wcl lsp", "start wcl lsp", "stop wcl lsp"]);
});

test("a missing program is reported, and a new path is taken up", async () => {
  const settings = { path: "absent" };
  const { extension, seen } = load(settings);
  await extension.activate({ subscriptions: [] });
  assert.match(seen.errors.join(), /"absent lsp": ENOENT.*wcl\.path/);
  settings.path = "/opt/wcl";
  await seen.notify({ affectsConfiguration: (key) => key === "wcl.path" });
  assert.deepEqual(seen.events, ["start /opt/wcl lsp"]);
});
