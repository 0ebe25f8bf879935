// node build.mjs MODULE VERSION FOLDER fills the folder with the package, around that WebAssembly module.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

import { build } from "esbuild";

const [module, version, folder] = process.argv.slice(2);
const built = (name) => path.join(folder, "pkg", name);
const common = { bundle: true, target: "es2022", logLevel: "warning" };

await build({ ...common, entryPoints: ["src/browser.ts"], format: "esm", outfile: built("browser.mjs") });
await build({ ...common, entryPoints: ["src/node.ts"], platform: "node", outfile: built("node.cjs") });
fs.copyFileSync(module, built("wcl_wasm_bg.wasm"));
// With one copy behind both `import` and `require`, a program has one engine and one WclError.
fs.writeFileSync(built("node.mjs"), 'export * from "./node.cjs";\n');

const declarations = ["--declaration", "--emitDeclarationOnly", "--outDir", built("types")];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...declarations], { stdio: "inherit" });
fs.writeFileSync(built("index.d.mts"), 'export * from "./types/index.js";\n');

const manifest = { version, ...JSON.parse(fs.readFileSync("package.json", "utf8")) };
for (const key of ["scripts", "prettier", "devDependencies"]) delete manifest[key];
fs.writeFileSync(path.join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
