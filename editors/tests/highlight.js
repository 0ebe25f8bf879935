// node highlight.js TOOL FILE prints the file as one of the highlighters that run in Node.js sees it: HTML for
// highlight.js, and for vscode-textmate a JSON list of each token's text and innermost scope.
const fs = require("node:fs");
const path = require("node:path");

function withHighlightJs(name, text) {
  const hljs = require(`${name}/lib/core`);
  // Without this, a fault in the language gives plain text and no error.
  hljs.debugMode();
  hljs.registerLanguage("wcl", require("../highlightjs/wcl.js"));
  return (name === "highlight.js" ? hljs.highlight(text, { language: "wcl" }) : hljs.highlight("wcl", text)).value;
}

async function withTextMate(text) {
  const oniguruma = require("vscode-oniguruma");
  const textmate = require("vscode-textmate");
  const file = path.join(__dirname, "../vscode/syntaxes/wcl.tmLanguage.json");
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
  }).loadGrammar("source.wcl");

  const pieces = [];
  let stack = textmate.INITIAL;
  for (const line of text.split(/\r?\n/)) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    for (const token of tokens) pieces.push([line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]);
    pieces.push(["\n", ""]);
    stack = ruleStack;
  }
  return JSON.stringify(pieces.slice(0, -1));
}

async function main(tool, file) {
  const text = fs.readFileSync(file, "utf8");
  process.stdout.write(tool === "vscode-textmate" ? await withTextMate(text) : withHighlightJs(tool, text));
}

main(...process.argv.slice(2));
