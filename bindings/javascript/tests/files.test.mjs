import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { after, test } from "node:test";

import { compileFile, init, parse, parseFile, parseValues } from "wcl-wasm";

await init();
const codes = (doc) => doc.diagnostics.map((diagnostic) => diagnostic.code);

const folder = fs.realpathSync(fs.mkdtempSync(`${os.tmpdir()}/wcl-`));
after(() => fs.rmSync(folder, { recursive: true }));
fs.mkdirSync(`${folder}/root/parts`, { recursive: true });
fs.writeFileSync(`${folder}/outside.wcl`, "secret = 1");
fs.writeFileSync(`${folder}/root/main.wcl`, 'import "parts/*.wcl"\nb = a + 1');
fs.writeFileSync(`${folder}/root/parts/é.wcl`, "a = 1");
fs.symlinkSync("../outside.wcl", `${folder}/root/link.wcl`);
execFileSync("mkfifo", [`${folder}/root/pipe.wcl`]);

test("a file on the disk is read with its imports", () => {
  const doc = compileFile(`${folder}/root/main.wcl`).open();
  assert.deepEqual(doc.values(), { a: 1, b: 2 });
  assert.deepEqual(doc.filesRead().sort(), [`${folder}/root/main.wcl`, `${folder}/root/parts/é.wcl`]);
  assert.deepEqual(doc.foldersRead(), [`${folder}/root/parts`]);
});

test("an import stays in the root folder, and waits for no pipe", () => {
  const importing = (path, options) => codes(parse(`import "${path}"`, { rootDir: `${folder}/root`, ...options }));
  assert.deepEqual(importing("../outside.wcl"), ["E011"]);
  assert.deepEqual(importing("link.wcl"), ["E011"]);
  assert.deepEqual(importing("pipe.wcl"), ["E010"]);
  assert.deepEqual(importing("main.wcl", { allowImports: false }), ["E017"]);
  assert.deepEqual(importing("main.wcl", { files: {} }), ["E010"]);
});

test("an entry file that cannot be read is an error with the system's code", () => {
  assert.throws(() => parseFile(`${folder}/absent.wcl`), { code: "ENOENT" });
  assert.throws(() => parseFile(folder), { code: "EISDIR" });
  assert.throws(() => parseFile("absent.wcl", { files: {} }), { code: "ENOENT" });
});

test("files in memory have folders, and may be bytes", () => {
  const files = {
    "./app/main.wcl": 'import "lib/**/*.wcl"\nimport? "absent.wcl"\nrows = import_table("t.csv")',
    "app/lib/deep/a.wcl": Buffer.from("a = 1"),
    "/app/t.csv": "n\nx\n",
  };
  assert.deepEqual(parseFile("app/main.wcl", { files }).values, { a: 1, rows: [{ n: "x" }] });
});

test("the resolver is asked once for each file that `files` lacks", () => {
  const asked = [];
  const importResolver = (path) => (asked.push(path), { "lib/b.wcl": 'import "c.wcl"', "lib/c.wcl": "c = 3" }[path]);
  const source = 'import "a.wcl"\nimport "./lib/b.wcl"\nimport? "absent.wcl"';
  assert.deepEqual(parseValues(source, { files: { "a.wcl": "a = 1" }, importResolver }), { a: 1, c: 3 });
  assert.deepEqual(asked.sort(), ["absent.wcl", "lib/b.wcl", "lib/c.wcl"]);
  assert.deepEqual(codes(parse('import "b.wcl"', { importResolver: () => null })), ["E010"]);
});

test("the resolver's paths start with the root folder", () => {
  const importResolver = (path) => `path = "${path}"`;
  for (const rootDir of ["config", "/etc/app"]) {
    assert.deepEqual(parseValues('import "a.wcl"', { rootDir, importResolver }), { path: `${rootDir}/a.wcl` });
  }
});

test("a fault of the resolver reaches the caller", () => {
  const importResolver = () => {
    throw new SyntaxError("no network");
  };
  assert.throws(() => parse('import "a.wcl"', { importResolver }), SyntaxError);
  assert.throws(() => parse('x = import_raw("${n}.txt")', { importResolver, variables: { n: 1 } }), SyntaxError);
  assert.throws(() => parse('import "a.wcl"', { importResolver: async () => "" }), /not Promise/);
});

test("the environment is read as it is now, and only if allowed", () => {
  process.env.WCL_TEST_STAGE = "prüfung";
  assert.deepEqual(parseValues('x = env("WCL_TEST_STAGE")', { allowEnv: ["WCL_TEST_*"] }), { x: "prüfung" });
  assert.deepEqual(parseValues('x = env("toString", 1)', { allowEnv: ["*"] }), { x: 1 });
  assert.deepEqual(codes(parse('x = env("WCL_TEST_STAGE")')), ["E017"]);
});
