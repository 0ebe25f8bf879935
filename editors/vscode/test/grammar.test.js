// Runs the grammar in the tokenizer that VS Code uses.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const file = path.join(__dirname, "../syntaxes/wcl.tmLanguage.json");
const loading = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
}).loadGrammar("source.wcl");

// Each piece is looked for after the one before it, and all of it must have that innermost scope.
function check(name, source, ...pieces) {
  test(name, async () => {
    const grammar = await loading;
    const scopes = [];
    let stack = textmate.INITIAL;
    for (const line of `${source}\nlast = 0`.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
      for (let at = 0; at <= line.length; at++) {
        scopes.push(tokens.findLast((token) => token.startIndex <= at).scopes.at(-1));
      }
      stack = ruleStack;
    }
    let end = 0;
    for (const [piece, scope] of pieces) {
      const begin = source.indexOf(piece, end);
      assert.notEqual(begin, -1, piece);
      end = begin + piece.length;
      assert.deepEqual([piece, ...new Set(scopes.slice(begin, end))], [piece, `${scope}.wcl`]);
    }
    assert.equal(stack.depth, 1, "something is left open");
    assert.equal(scopes[source.length + 1], "variable.other.property.wcl");
  });
}

const heredoc = "string.unquoted.heredoc";
const string = "string.quoted.double";
const open = ["${", "punctuation.definition.template-expression.begin"];
const close = ["}", "punctuation.definition.template-expression.end"];

check("a heredoc ends at its own marker", 'a = <<END\n"é // x\nENDING\nEND of it\nEND',
  ["<<END", "keyword.operator.heredoc"], ['"é // x', heredoc], ["ENDING", heredoc], ["END of it", heredoc],
  ["END", "keyword.operator.heredoc"]);
check("a heredoc has interpolations, and no other escape", "a = <<-T\n  \\n ${b + 1} \\${c}\n  T",
  ["\\n", heredoc], open, ["b", "variable.other"], ["1", "constant.numeric"], close,
  ["\\${", "constant.character.escape"], ["c}", heredoc]);
check("a raw heredoc has neither", "a = <<-'T'\n  ${b} \\${c\n  T", ["${b} \\${c", heredoc]);
check("a heredoc is a block's text", "note intro <<T\n{ x\nT", ["note", "entity.name.type.block"], ["{ x", heredoc]);

check("interpolations hold strings and braces", 'a = "x${f({k = "}${y}"}).k}z"',
  ["x", string], open, ["f", "entity.name.function"], ['"}', string], open, ["y", "variable.other"], close,
  ["k", "variable.other.property"], close, ['z"', string]);
check("escapes", 'a = "\\" \\${b} \\u00e9 \\q\nmore"',
  ['\\"', "constant.character.escape"], ["\\$", "constant.character.escape"], ["{b}", string],
  ["\\u00e9", "constant.character.escape"], ["\\q", "invalid.illegal.escape"], ["more", string]);
check("an ID has interpolations", "node web-${i + 1} {\n}",
  ["node", "entity.name.type.block"], ["web-", "entity.name.section"], open, ["1", "constant.numeric"], close);

check("comments nest", '/* a /* b\n */ "c */ d = 1',
  ["a /* b", "comment.block"], ['"c */', "comment.block"], ["d", "variable.other.property"]);
check("line comments", '/// doc\n// plain "\n# hash "\na = "// no"',
  ["/// doc", "comment.line.documentation"], ['// plain "', "comment.line.double-slash"],
  ['# hash "', "comment.line.number-sign"], ["// no", string]);
check("a hash before a name is no comment", "a = [#web-1, node#1st, 2]",
  ["#web-1", "constant.other.identifier"], ["#1st", "constant.other.identifier"], ["2", "constant.numeric"]);

check("tables", 'table hosts {\n  name: string\n  up: bool @default(true)\n  | "a|b" | x || y |\n}',
  ["table", "storage.type"], ["hosts", "entity.name.type"], ["name", "variable.other.property"],
  ["string", "support.type"], ["bool", "support.type"], ["|", "punctuation.separator.table"], ['"a|b"', string],
  ["|", "punctuation.separator.table"], ["||", "keyword.operator"], ["|", "punctuation.separator.table"]);
check("decorators", '@doc("d")\nnode a @open {\n  n = 1 @validate(min = 0x1F)\n}\nmacro @tag(t) {\n}',
  ["@doc", "entity.name.function.decorator"], ["node", "entity.name.type.block"],
  ["@open", "entity.name.function.decorator"], ["@validate", "entity.name.function.decorator"],
  ["min", "variable.other.property"], ["0x1F", "constant.numeric"], ["macro", "storage.type"],
  ["@tag", "entity.name.function"]);

check("declarations", 'import <base.wcl>\nexport let n = 1e3\npartial node a {\n}\nschema "s" {\n  p: list(int)\n}',
  ["import", "keyword.control.import"], ["<base.wcl>", "string.other.library"], ["export", "storage.modifier"],
  ["let", "storage.type"], ["1e3", "constant.numeric"], ["partial", "storage.modifier"],
  ["node", "entity.name.type.block"], ["schema", "storage.type"], ["list", "support.type"], ["int", "support.type"]);
check("a keyword is a name before `=` and after a dot", "table = a.if\nfor x in xs {\n  in = :up\n}",
  ["table", "variable.other.property"], ["if", "variable.other.property"], ["for", "keyword.control"],
  ["in", "keyword.control"], ["in", "variable.other.property"], [":up", "constant.other.symbol"]);
