// node bench.mjs FILE WCL WORKLOADS times loading a file into values. It then compares each folder of WORKLOADS,
// from its files to compact JSON, with that native program on one thread. Each time is the least of seven.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { gzipSync } from "node:zlib";

import { compileFile, init, parseFile } from "wcl-wasm";

const [file, native, workloads] = process.argv.slice(2);

function times(work) {
  return Array.from({ length: 7 }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
}

function evaluate(path) {
  const program = compileFile(path);
  const doc = program.open();
  const text = doc.write("compact-json");
  doc.free();
  program.free();
  return text;
}

await init();
if (JSON.stringify(parseFile(file).values) !== evaluate(file).trimEnd()) throw new Error("values and JSON differ");
console.log(`${Math.min(...times(() => parseFile(file))).toFixed(0)} ms`);

const module = fs.readFileSync("node_modules/wcl-wasm/pkg/wcl_wasm_bg.wasm");
console.log(`  the module: ${module.length} bytes, and ${gzipSync(module, { level: 9 }).length} gzipped`);

for (const name of fs.readdirSync(workloads)) {
  const path = `${workloads}/${name}/main.wcl`;
  const command = ["eval", path, "--compact", "--jobs", "1"];
  const expected = execFileSync(native, command, { encoding: "utf8", maxBuffer: Infinity });
  if (evaluate(path) !== expected) throw new Error(`${name}: the output differs from the native one`);
  const here = Math.min(...times(() => evaluate(path)));
  // A child's own clock leaves out the time that Node.js takes to start it.
  const script = 'for _ in {1..7}; do a=$EPOCHREALTIME; "$@" >/dev/null; echo "$a $EPOCHREALTIME"; done';
  const spans = execFileSync("bash", ["--norc", "-c", script, "-", native, ...command], { env: { LC_ALL: "C" } });
  const lines = spans.toString().trim().split("\n");
  const there = Math.min(...lines.map((line) => 1000 * line.split(" ").reduce((start, end) => end - start)));
  console.log(`  ${name}: ${here.toFixed(1)} ms, native ${there.toFixed(1)} ms, ${(here / there).toFixed(2)} times`);
}
