// Runs bindings/cases.wcl, whose head says how. Only with `bigInts` can JavaScript tell 2 from 2.0, so the cases run
// with that option, and again without it wherever they have no whole float.
import assert from "node:assert/strict";
import { test } from "node:test";

import { compile, formatSource, init, parseFile, WclError } from "wcl-wasm";

await init();
const casesFile = `${process.env.WCL}/bindings/cases.wcl`;

const functions = {
  echo: (...values) => values,
  fail() {
    throw new Error("broken on purpose");
  },
};

function spell(value, bigInts) {
  const inner = (item) => spell(item, bigInts);
  if (typeof value === "string") return `'${value}'`;
  if (typeof value === "number" && (bigInts || !Number.isInteger(value))) return value.toFixed(3);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  if ("decorators" in value) {
    const decorators = value.decorators.map(({ name, args }) => `@${name}${inner(args)}`);
    return `<${value.kind}#${value.id ?? ""} ${inner(value.attributes)} ${inner(value.children)} [${decorators}]>`;
  }
  return `{${Object.entries(value).map(([key, item]) => `${key}:${inner(item)}`)}}`;
}

function answer({ source, options = {}, variables, ask = "values", argument }, bigInts) {
  const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const given = Object.fromEntries(Object.entries(options).map(([name, value]) => [camelCase(name), value]));
  const doc = compile(source, { ...given, functions, bigInts }).open({ variables });
  return {
    values: () => doc.values(),
    query: () => doc.query(argument),
    blocks: () => doc.blocks(argument),
    write: () => doc.write(argument),
    format: () => formatSource(source),
    rendered: () => doc.diagnostics[0].rendered,
    diagnostics: () =>
      doc.diagnostics.map((d) => `${d.severity} ${d.code} ${d.file} ${d.line}:${d.column}-${d.endLine}:${d.endColumn}`),
  }[ask]();
}

for (const bigInts of [true, false]) {
  const cases = Object.entries(parseFile(casesFile, { bigInts }).values.case);
  assert.ok(cases.length > 25);
  for (const [name, given] of cases) {
    if (!bigInts && /\d\.000|'float'/.test(given.expect)) continue;
    test(`${name}${bigInts ? ", with bigInts" : ""}`, () => {
      let outcome;
      try {
        outcome = spell(answer(given, bigInts), bigInts);
      } catch (error) {
        if (!(error instanceof WclError)) throw error;
        outcome = `error ${error.diagnostics[0].code}`;
      }
      if ("expect" in given) assert.equal(outcome, given.expect);
      else assert.ok(outcome.includes(given.contains), outcome);
    });
  }
}
