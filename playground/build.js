// node build.js PACKAGE FOLDER writes the page into the folder. PACKAGE is the folder of the installed wcl-wasm.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

import { build } from "esbuild";

const [engine, folder] = process.argv.slice(2);
const wcl = createRequire(import.meta.url)(engine);
await wcl.init();

function filesIn(within, prefix = "") {
  return fs.readdirSync(within, { withFileTypes: true }).flatMap((entry) => {
    const [name, source] = [prefix + entry.name, path.join(within, entry.name)];
    if (entry.isDirectory()) return filesIn(source, `${name}/`);
    return /\.(wcl|csv|json|yaml|toml)$/.test(name) ? [{ name, text: fs.readFileSync(source, "utf8") }] : [];
  });
}

function exampleOf({ title, folder, entry, variables = "", select = "", view = "json" }) {
  const depth = (file) => (file.name === entry ? 0 : file.name.split("/").length);
  const files = filesIn(path.join("..", folder)).sort((one, other) => depth(one) - depth(other));
  return { title, project: { files, variables, select, view } };
}

const examples = Object.values(wcl.parseValues(fs.readFileSync("examples.wcl")).example).map(exampleOf);
fs.rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css", "src/index.html"],
  outdir: folder,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  loader: { ".html": "copy" },
  alias: { "wcl-wasm": path.join(engine, "pkg/browser.mjs") },
  define: { EXAMPLES: JSON.stringify(examples) },
  metafile: true,
  logLevel: "warning",
  // The highlighter's rules are a script that can also be a CommonJS module.
  logOverride: { "commonjs-variable-in-esm": "silent" },
});
fs.copyFileSync(path.join(engine, "pkg/wcl_wasm_bg.wasm"), path.join(folder, "wcl.wasm"));

// The page hands on the code of these libraries, so it hands on their notices too.
const bundled = Object.keys(metafile.inputs).flatMap(
  (input) => input.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const notices = [
  ["wcl", path.join(engine, "LICENSE")],
  ...fs.readdirSync(path.join(engine, "notices")).map((name) => [name, path.join(engine, "notices", name)]),
  ...[...new Set(bundled)].map((library) => [library.replace("node_modules/", ""), path.join(library, "LICENSE")]),
];
const texts = notices.map(([name, file]) => `==== ${name} ====\n\n${fs.readFileSync(file, "utf8")}`);
fs.writeFileSync(path.join(folder, "licenses.txt"), texts.join("\n\n"));
