/**
 * Evaluate the WCL configuration language. A fault in a document is one of its diagnostics, or a `WclError` from a
 * function that gives only a result. A wrong argument is a TypeError or a RangeError.
 */
import type { OpenDocument } from "./document.js";
import { currentEngine, type Pointer } from "./engine.js";
import { type Host, withHost } from "./host.js";
import { type Value, type WclDocument, WclError } from "./model.js";
import { checked, type CompileOptions, type ParseOptions, type RunOptions, withVm } from "./options.js";
import { Program } from "./program.js";
import { contentOf, decode } from "./text.js";

export { Canceller, type Signal } from "./canceller.js";
export type { OpenDocument } from "./document.js";
export { init, type InitInput } from "./engine.js";
export type { ImportResolver } from "./files.js";
export type { HostFunction } from "./host.js";
export type { Format, Value, WclBlock, WclDecorator, WclDiagnostic, WclDocument } from "./model.js";
export { WclError } from "./model.js";
export type { CompileOptions, Named, ParseOptions, RunOptions } from "./options.js";
export type { Program } from "./program.js";

/** A text, or the bytes of a file in any encoding that `wcl` reads. */
export type Source = string | Uint8Array;

const UNREADABLE = 2;

function withSource<Result>(
  source: Source,
  name: string | undefined,
  work: (text: Pointer, size: number, name: Pointer) => Result,
): Result {
  const engine = currentEngine();
  return engine.withString(name ?? "<text>", "name", (shown) =>
    engine.withBytes(contentOf(source, "the source"), (text, size) => work(text, size, shown)),
  );
}

function compileWith(options: CompileOptions, make: (vm: Pointer, canceller: Pointer, host: Host) => Program): Program {
  return withVm(options, (vm, host) =>
    withHost(
      host,
      options.signal,
      (canceller) => make(vm, canceller, host),
      (program) => program.free(),
    ),
  );
}

/** Compiles a text with all that it imports. */
export function compile(source: Source, options?: CompileOptions): Program {
  const given = checked(options);
  return compileWith(given, (vm, canceller, host) => {
    const { engine } = host;
    return withSource(source, given.name, (text, size, name) => {
      return new Program(host, engine.check(engine.api.wcl_vm_compile(vm, text, size, name, canceller)));
    });
  });
}

/** Compiles a file. If that cannot be read, it throws an error whose `code` says why, such as "ENOENT". */
export function compileFile(path: string, options?: CompileOptions): Program {
  return compileWith(checked(options), (vm, canceller, host) => {
    const { engine } = host;
    const made = engine.withString(path, "the path", (text) =>
      engine.check(engine.api.wcl_vm_compile_file(vm, text, canceller)),
    );
    const program = new Program(host, made);
    if (engine.api.wcl_program_status(made) !== UNREADABLE) return program;
    program.free();
    host.files.read(path);
    throw new WclError(program.diagnostics);
  });
}

function once<Result>(
  options: ParseOptions | undefined,
  make: (options: CompileOptions) => Program,
  work: (program: Program, options: RunOptions) => Result,
): Result {
  const { variables, select, ...rest } = checked(options);
  const program = make(rest);
  try {
    return work(program, { variables, select, signal: rest.signal });
  } finally {
    program.free();
  }
}

function ask<Result>(source: Source, options: ParseOptions | undefined, question: (document: OpenDocument) => Result) {
  const document = once(
    options,
    (given) => compile(source, given),
    (program, given) => program.open(given),
  );
  try {
    return question(document);
  } finally {
    document.free();
  }
}

/** Compiles a text and runs it once. */
export function parse<Values = Record<string, Value>>(source: Source, options?: ParseOptions): WclDocument<Values> {
  return once(
    options,
    (given) => compile(source, given),
    (program, given) => program.run(given),
  );
}

/** Compiles a file and runs it once. Its folder is the root for imports, unless `rootDir` is given. */
export function parseFile<Values = Record<string, Value>>(path: string, options?: ParseOptions): WclDocument<Values> {
  return once(
    options,
    (given) => compileFile(path, given),
    (program, given) => program.run(given),
  );
}

/** The values of a text. Throws `WclError` if it is faulty. */
export function parseValues<Values = Record<string, Value>>(source: Source, options?: ParseOptions): Values {
  return ask(source, options, (document) => document.values());
}

/** Evaluates a text and runs a pipeline such as `service | .port` on it. Throws `WclError` if either is faulty. */
export function query(source: Source, pipeline: string, options?: ParseOptions): Value[] {
  return ask(source, options, (document) => document.query(pipeline));
}

/** The text as `wcl fmt` lays it out. Throws `WclError` for a syntax error, which shows `name`. */
export function formatSource(source: Source, name?: string): string {
  const engine = currentEngine();
  return engine.take(withSource(source, name, engine.api.wcl_format_source), decode);
}

/** What `wcl inspect --ir` or `--bytecode` prints. It is for people, and changes between releases. */
export function listCode(source: Source, form: "ir" | "bytecode", options?: Omit<CompileOptions, "signal">): string {
  const given = checked(options);
  return withVm(given, (vm, host) => {
    const { engine } = host;
    const list = (wanted: Pointer) =>
      withSource(source, given.name, (text, size, name) => engine.api.wcl_vm_list_code(vm, text, size, name, wanted));
    return withHost(host, undefined, () => engine.take(engine.withString(form, "the form", list), decode));
  });
}

/** The engine's version, as "MAJOR.MINOR.PATCH". */
export function version(): string {
  const engine = currentEngine();
  return engine.stringAt(engine.api.wcl_version());
}
