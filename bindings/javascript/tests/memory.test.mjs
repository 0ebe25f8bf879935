import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import v8 from "node:v8";
import vm from "node:vm";

import { compile, init, parse } from "wcl-wasm";

// The package does not show its module's memory, so this notes it on its way out.
let memory;
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...values) {
    super(...values);
    memory = this.exports.memory;
  }
};
await init();
v8.setFlagsFromString("--expose-gc");
const collect = vm.runInNewContext("gc");

// The module starts with some memory to spare. What has been written to shows a leak of a few bytes a run.
function bytesInUse() {
  collect();
  return new Uint32Array(memory.buffer).findLastIndex((word) => word !== 0) * 4 + process.memoryUsage().heapUsed;
}

test("memory stays flat over 100,000 runs, with nothing freed by hand", () => {
  const options = { functions: { twice: (n) => 2 * n }, files: { "a.wcl": "a = 1" } };
  const program = compile('import "a.wcl"\nb = twice(n) / (n % 100)', options);
  const runs = (count) => {
    for (let n = 0; n < count; ++n) {
      assert.equal(program.run({ variables: { n } }).hasErrors, n % 100 === 0);
      if (n % 4 === 0) assert.equal(parse('import "a.wcl"\nb = twice(a)', options).values.b, 2);
      if (n % 100 === 0) assert.throws(() => parse("", { variables: { n, bad: NaN } }), RangeError);
    }
  };
  runs(5000);
  const before = bytesInUse();
  runs(100000);
  assert.ok(bytesInUse() - before < 400000, `${bytesInUse() - before} more bytes`);
});

test("programs and documents that are dropped are released", async () => {
  const before = memory.buffer.byteLength;
  for (let round = 0; round < 40; ++round) {
    assert.equal(compile('let n = 0\nx = repeat("x", n)').open({ variables: { n: 8e6 } }).hasErrors, false);
    collect();
    await setTimeout(1);
  }
  assert.ok(memory.buffer.byteLength - before < 100e6);
});
