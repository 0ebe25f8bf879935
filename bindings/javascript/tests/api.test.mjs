import assert from "node:assert/strict";
import { test } from "node:test";
import { Worker } from "node:worker_threads";

import * as wcl from "wcl-wasm";

const { Canceller, compile, formatSource, listCode, parse, parseValues, query, WclError } = wcl;
await wcl.init();

const ENDLESS = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, 90)";
const codes = (doc) => doc.diagnostics.map((diagnostic) => diagnostic.code);
const roundTrip = (value, options) => parseValues("x = v", { variables: { v: value }, ...options }).x;

test("parse gives plain data, with no values after an error", () => {
  assert.deepEqual(parse("a = [1, 0.5]"), { values: { a: [1, 0.5] }, hasErrors: false, diagnostics: [] });
  const doc = parse("a = 1\nb = nope", { name: "app.wcl" });
  assert.deepEqual([doc.values, doc.hasErrors, codes(doc)], [{}, true, ["E040"]]);
  assert.deepEqual(structuredClone(doc), doc);
  assert.match(doc.diagnostics[0].rendered, /app\.wcl:2:5/);
});

test("the functions that give only a result throw what wcl prints", () => {
  for (const call of [() => parseValues("a = 1 / 0"), () => query("a = 1 / 0", "b")]) {
    assert.throws(call, (error) => error instanceof WclError && /^error\[E051\].*\n.*<text>:1/.test(error.message));
  }
  assert.throws(() => query("a = 1", "| |"), WclError);
  assert.throws(() => formatSource("a = [", "x.wcl"), /x\.wcl/);
});

test("an int is a number only while that is exact", () => {
  const { x } = parseValues(
    "x = [2147483648, -2147483649, 9007199254740991, 9007199254740992, -9007199254740991, -9007199254740992]",
  );
  assert.deepEqual(x, [2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1, 2n ** 53n, 1 - 2 ** 53, -(2n ** 53n)]);
});

test("a number is an int if it is whole and exact", () => {
  const variables = { v: [2, 2n, 0.5, 2 ** 53, -0] };
  const types = (bigInts) => parseValues("x = map(v, n => type_of(n))", { variables, bigInts }).x.join(" ");
  assert.equal(types(false), "int int float float float");
  assert.equal(types(true), "float int float float float");
});

test("no key reaches a prototype", () => {
  const source = 'a = { "__proto__" = { polluted = 1 }, constructor = 2, toString = 3 }';
  const { a } = parseValues(source);
  assert.deepEqual(Object.keys(a), ["__proto__", "constructor", "toString"]);
  assert.equal(a.polluted, undefined);
  assert.deepEqual(roundTrip(a), a);
  assert.deepEqual(codes(parse("x = toString()", { functions: {} })), codes(parse("x = absent()")));
});

test("text of any length stays as it is", () => {
  for (const text of ["", "\ufeffa", "a\0b", "é".repeat(16), "x".repeat(32), "x".repeat(33), "😀".repeat(9999)]) {
    assert.deepEqual(roundTrip({ [text]: text }), { [text]: text });
  }
  assert.deepEqual(parseValues(Buffer.from('\ufeffa = "é"\r\n', "utf16le")), { a: "é" });
});

test("maps, sets and what has toJSON go in", () => {
  const value = new Map([["k", { set: new Set([1]), date: new Date(0), absent: undefined }]]);
  assert.deepEqual(roundTrip(value), { k: { set: [1], date: "1970-01-01T00:00:00.000Z" } });
});

test("a wrong argument is a TypeError or a RangeError", () => {
  const cycle = [];
  cycle.push(cycle);
  for (const value of [cycle, NaN, Infinity, 2n ** 63n]) assert.throws(() => roundTrip(value), RangeError);
  for (const value of [() => 1, Symbol(), [undefined], Promise.resolve(), new Map([[1, 2]]), "\ud800"]) {
    assert.throws(() => roundTrip(value), TypeError);
  }
  const wrongOptions = [
    ...[5, [], { allowImport: false }, { allowImports: "no" }, { maxIterations: -1 }, { timeout: "1" }, { bigInts: 1 }],
    ...[{ functions: { f: 1 } }, { files: { a: 1 } }, { files: [] }, { importResolver: 1 }, { variables: [] }],
    ...[{ select: 1 }, { signal: {} }, { name: "a\0b" }, { deny: ["W999"] }],
  ];
  for (const options of wrongOptions) assert.throws(() => parse("", options), TypeError, JSON.stringify(options));
  for (const source of [undefined, 1, "\udc00"]) assert.throws(() => parse(source), TypeError);
  assert.throws(() => compile("").run({ replicas: 3 }), /`replicas` is not an option of a run/);
  assert.throws(() => compile("").open().write("xml"), TypeError);
  assert.throws(() => listCode("", "ast"), TypeError);
  assert.deepEqual(parseValues("a = 1", { rootDir: undefined, timeout: 0 }), { a: 1 });
});

test("whatever a host function throws or gives, the document gets a diagnostic", () => {
  const raise = (thrown) => () => {
    throw thrown;
  };
  const overflow = () => overflow();
  const faulty = [raise("text"), raise(Object.create(null)), raise(new Error("\ud800")), overflow, async () => 1];
  for (const f of faulty) assert.deepEqual(codes(parse("x = f()", { functions: { f } })), ["E056"]);
  assert.deepEqual(parseValues("x = f()", { functions: { f() {} } }), { x: null });
});

test("a host function may evaluate, but not without end", () => {
  const inner = (n) => parseValues("x = map(range(0, 500000), i => i + n)[1]", { variables: { n } }).x;
  assert.deepEqual(parseValues("a = inner(1)\nb = twice(a)", { functions: { inner, twice: (n) => 2 * n } }), {
    a: 2,
    b: 4,
  });
  const functions = { again: () => parseValues("x = again()", { functions }) };
  assert.match(parse("x = again()", { functions }).diagnostics[0].message, /nest more than 16/);
});

test("a program runs many times, and a document outlives it", () => {
  const program = compile('let n = 1\nsite a { port = n }\n@sensitive\nkey = "k"');
  assert.deepEqual(program.run({ variables: { n: 5 }, select: "site.a.port" }).values, 5);
  const doc = program.open();
  program.free();
  assert.equal(doc.write("compact-json", { redact: true }), '{"site":{"a":{"port":1}},"key":"<redacted>"}\n');
  assert.deepEqual(doc.blocks(), [
    {
      kind: "site",
      id: "a",
      attributes: { port: 1 },
      children: [],
      decorators: [],
      file: "<text>",
      line: 2,
      column: 1,
    },
  ]);
  doc.free();
  doc.free();
  assert.throws(() => doc.values(), /has been freed/);
  assert.throws(() => program.run(), /has been freed/);
});

test("a host function may free the program that calls it", () => {
  const program = compile("a = f()\nb = [a, f()]", { functions: { f: () => program.free() } });
  assert.deepEqual(program.run().values, { a: null, b: [null, null] });
});

test("values past maxOutput are an error of the document", () => {
  const doc = parse("let r = range(0, 100)\nx = map(r, n => r)", { maxOutput: 1000 });
  assert.deepEqual([doc.hasErrors, codes(doc)], [true, ["E057"]]);
});

test("more memory than the module can have is a diagnostic", () => {
  const doc = parse('let a = repeat("x", 1500000000)\nx = len(upper(a))');
  assert.deepEqual(codes(doc), ["E057"]);
  assert.deepEqual(parseValues("a = 1"), { a: 1 });
});

test("the deepest nesting fits the stack", () => {
  const nested = (depth) => `x = ${"[".repeat(depth)}1${"]".repeat(depth)}`;
  assert.equal(JSON.stringify(parseValues(nested(500)).x).length, 1001);
  assert.deepEqual(codes(parse(nested(100000))), ["E005"]);
});

test("the engine works again after a caller has used up the stack", () => {
  const source = `x = ${"(".repeat(400)}1${")".repeat(400)}`;
  let failures = 0;
  const descend = () => {
    try {
      return descend();
    } catch {
      ++failures;
      return parseValues(source);
    }
  };
  assert.deepEqual(descend(), { x: 1 });
  assert.ok(failures > 1);
  assert.deepEqual(parseValues("a = f()", { functions: { f: () => 1 } }), { a: 1 });
});

test("a signal cancels before a run, from a host function, and from another thread", () => {
  assert.deepEqual(codes(parse(ENDLESS, { signal: AbortSignal.abort() })), ["E057"]);

  const controller = new AbortController();
  const functions = { stop: () => (controller.abort(), 90) };
  assert.deepEqual(codes(parse(ENDLESS.replace("90", "stop()"), { functions, signal: controller.signal })), ["E057"]);

  const signal = new Canceller();
  const script = `const { Canceller } = require("wcl-wasm");
    setTimeout(() => new Canceller(require("node:worker_threads").workerData).cancel(), 50);`;
  new Worker(script, { eval: true, workerData: signal.buffer });
  assert.match(compile(ENDLESS, { timeout: 100 }).run({ signal }).diagnostics[0].message, /cancelled/);
});

test("the code is listed in both forms", () => {
  const source = "let n = 1\nanswer = n * 6";
  const [ir, bytecode] = ["ir", "bytecode"].map((form) => listCode(source, form));
  assert.match(ir, /answer/);
  assert.match(bytecode, /answer/);
  assert.notEqual(ir, bytecode);
  assert.throws(() => listCode("a = [", "ir"), WclError);
  assert.match(wcl.version(), /^\d+\.\d+\.\d+$/);
});
