// The options of a compile and of a run, and how they reach the engine.
import type { Signal } from "./canceller.js";
import { currentEngine, type Pointer } from "./engine.js";
import { type Files, type ImportResolver, MemoryFiles } from "./files.js";
import type { Host, HostFunction } from "./host.js";
import { platform } from "./platform.js";
import { cString, entriesOf, refuse, typeName } from "./text.js";

/** An object, or a Map with string keys. */
export type Named<Item> = Readonly<Record<string, Item>> | ReadonlyMap<string, Item>;

/** What a program is compiled with, and keeps for each run. An option that is not listed here is a TypeError. */
export interface CompileOptions {
  /** What diagnostics call a text. If it names a file, imports are relative to its folder. */
  name?: string;
  /** Functions that the document can call. What one throws becomes the error E056 at the call. */
  functions?: Named<HostFunction>;
  /** Paths and their contents, which stand in for the disk. */
  files?: Named<string | Uint8Array>;
  /** Stands in for the disk too, and is asked for what `files` lacks. It gets a path such as "lib/net.wcl". */
  importResolver?: ImportResolver;
  /** Every int is a BigInt and every number is a float, in both directions, so that 2 and 2.0 stay apart. */
  bigInts?: boolean;
  /** No import may leave this folder. By default it is the entry file's, or for a text the current one. */
  rootDir?: string;
  /** If false, the document reads no file. */
  allowImports?: boolean;
  /** Globs of the variables of the environment that `env` may read. */
  allowEnv?: readonly string[];
  /** Where `import <name.wcl>` looks, before the default folders. */
  libPaths?: readonly string[];
  noDefaultLibPaths?: boolean;
  /** Read as if the entry file imported them last. */
  schemaFiles?: readonly string[];
  /** Warnings are errors. */
  strict?: boolean;
  /** The warnings that become errors, by code or name, or "all". */
  deny?: readonly string[];
  /** The warnings that are dropped. */
  allow?: readonly string[];
  mergeConflictMode?: "strict" | "lastWins";
  /** Loop rounds and macro calls, all together. */
  maxIterations?: number;
  /** The rounds of one loop. */
  maxLoopIterations?: number;
  maxImportDepth?: number;
  maxMacroDepth?: number;
  maxLoopDepth?: number;
  /** In bytes. */
  maxMemory?: number;
  /** In bytes. It also bounds the values that are built. */
  maxOutput?: number;
  /** In seconds, for the compile and one run together. */
  timeout?: number;
  /** Cancels the compile. */
  signal?: Signal;
}

export interface RunOptions {
  /** Each replaces the top-level `let` of its name, or else defines that name. */
  variables?: Named<unknown>;
  /** A path such as `service.api.port`. Only what that value needs is evaluated and checked. */
  select?: string;
  /** Cancels the run. */
  signal?: Signal;
}

export interface ParseOptions extends CompileOptions, RunOptions {}

// The engine reads the clock only if it has a timeout, and a signal is looked at only when it does.
const ENDLESS_SECONDS = 1e12;

export function checked<Options extends object>(options: Options | undefined): Partial<Options> {
  if (options == null) return {};
  return typeName(options) === "Object" ? options : refuse("the options", "an object", options);
}

function filesFor({ files, importResolver, rootDir, name }: CompileOptions): Files {
  if (importResolver != null && typeof importResolver !== "function") {
    refuse("importResolver", "a function", importResolver);
  }
  if (files == null && importResolver == null && platform.disk) return platform.disk;
  const root = rootDir ?? cString(name ?? "", "name").replace(/[^/]*$/, "");
  return new MemoryFiles(files ?? {}, importResolver, cString(root, "rootDir"));
}

/** Lends `work` a `WclVm` that has the options, and the host that goes with it. */
export function withVm<Result>(options: CompileOptions, work: (vm: Pointer, host: Host) => Result): Result {
  const engine = currentEngine();
  const { api } = engine;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- The rest are the options of the C API.
  const { name, signal, files, importResolver, functions, bigInts, ...rest } = options;
  if (bigInts != null && typeof bigInts !== "boolean") refuse("bigInts", "a boolean", bigInts);
  if ((rest.timeout ?? 0) === 0) rest.timeout = ENDLESS_SECONDS;
  const host: Host = { engine, functions: [], files: filesFor(options), bigInts: bigInts ?? false };

  return engine.using(api.wcl_vm_new(), "wcl_vm_free", (vm) => {
    engine.check(api.use_host_files(vm));
    for (const [option, value] of entriesOf(rest, "the options")) {
      engine.withString(option, "an option", (text) =>
        engine.check(api.wcl_vm_set_option(vm, text, engine.data(value, false))),
      );
    }
    for (const [called, value] of entriesOf(functions ?? {}, "functions")) {
      if (typeof value !== "function") refuse(`the function ${called}`, "a function", value);
      const number = host.functions.push(value as HostFunction) - 1;
      engine.withString(called, "a function's name", (text) =>
        engine.check(api.define_host_function(vm, text, number)),
      );
    }
    return work(vm, host);
  });
}

/** Lends `work` the `WclRunOptions` for a run. */
export function withRunOptions<Result>(host: Host, options: RunOptions, work: (options: Pointer) => Result): Result {
  const { engine, bigInts } = host;
  const { api } = engine;
  const unknown = Object.keys(options).find((key) => !["variables", "select", "signal"].includes(key));
  if (unknown)
    throw new TypeError(`\`${unknown}\` is not an option of a run, which takes variables, select and signal`);

  return engine.using(api.wcl_run_options_new(), "wcl_run_options_free", (made) => {
    for (const [name, value] of entriesOf(options.variables ?? {}, "variables")) {
      engine.withString(name, "a variable's name", (text) =>
        engine.check(api.wcl_run_options_set_variable(made, text, engine.data(value, bigInts))),
      );
    }
    engine.withString(options.select ?? "", "select", (path) =>
      engine.check(api.wcl_run_options_set_select(made, path)),
    );
    return work(made);
  });
}
