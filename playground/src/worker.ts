// Evaluates away from the page's thread, so that no document can freeze the page.
import { compileFile, formatSource, init, listCode, parseValues, type WclDiagnostic, WclError } from "wcl-wasm";

import { type Answer, failure, type Job, LIMITS } from "./messages.js";
import { type Project, VARIABLES } from "./project.js";

/** Gives the output, and adds the warnings that come with it. */
function evaluate({ files, variables, select, view }: Project, warnings: WclDiagnostic[]): string {
  const [entry] = files;
  // Only with `bigInts` does the variable 2.0 stay a float.
  const options = {
    ...LIMITS,
    bigInts: true,
    rootDir: "/",
    files: new Map(files.map((file) => [file.name, file.text])),
  };
  const given = parseValues(variables, { ...options, name: VARIABLES });
  const program = compileFile(entry.name, options);
  const document = program.open({ variables: given, select: select.trim() });
  try {
    warnings.push(...document.diagnostics);
    // The code of a document that fails only when it runs is still worth seeing.
    if (view === "ir" || view === "bytecode") return listCode(entry.text, view, { ...options, name: entry.name });
    return document.write(view);
  } finally {
    document.free();
    program.free();
  }
}

function answer(job: Job): Answer {
  const start = performance.now();
  const diagnostics: WclDiagnostic[] = [];
  let text;
  try {
    text = job.task === "format" ? formatSource(job.file.text, job.file.name) : evaluate(job.project, diagnostics);
  } catch (error) {
    if (!(error instanceof WclError)) throw error;
    if (!diagnostics.some(({ severity }) => severity === "error")) diagnostics.push(...error.diagnostics);
  }
  return { text, diagnostics, milliseconds: performance.now() - start };
}

let started: Promise<void>;

addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | Job>) => {
  if (!("task" in data)) {
    started = init(data);
    return;
  }
  void started
    .then(() => answer(data))
    .catch((error) => failure(String(error)))
    .then((result) => postMessage(result));
});
