// Each way to load the package, in a process of its own.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { test } from "node:test";

import * as wcl from "wcl-wasm";

function printed(script) {
  const head = `import fs from "node:fs";
    import { init, parse } from "wcl-wasm";
    const bytes = fs.readFileSync("node_modules/wcl-wasm/pkg/wcl_wasm_bg.wasm");`;
  return execFileSync(process.execPath, ["--input-type=module", "-e", head + script], { encoding: "utf8" });
}

test("a call before init says what to do", () => {
  assert.throws(() => wcl.parse("a = 1"), /await init\(\)/);
});

test("require gives the same functions as import", () => {
  const required = createRequire(import.meta.url)("wcl-wasm");
  assert.ok(Object.keys(required).includes("parse"));
  for (const name of Object.keys(required)) assert.equal(wcl[name], required[name], name);
});

for (const input of ["bytes", "WebAssembly.compile(bytes)", "new Response(bytes)"]) {
  test(`init takes ${input}`, () => {
    assert.equal(printed(`await init(${input}); console.log(parse("a = 6 * 7").values.a)`), "42\n");
  });
}

test("init can be tried again after it has failed", () => {
  const script = `await init(5).catch((error) => console.log(error.name));
    await Promise.all([init(), init()]);
    console.log(parse("a = 1").values.a)`;
  assert.equal(printed(script), "TypeError\n1\n");
});
