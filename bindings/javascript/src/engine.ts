// The WebAssembly module: starting it, calling it, and reading and writing its memory.
import { type WclDiagnostic, WclError } from "./model.js";
import { pack, unpack } from "./packed.js";
import { platform } from "./platform.js";
import { cString, decode, encode, refuse, typeName } from "./text.js";

/** An address in the module's memory. That is at most 2 GiB, so no address is negative. */
export type Pointer = number;

/** The functions of <wcl.h> and native/host.c that CMakeLists.txt exports. A bool is 0 or 1. */
export interface Api {
  _initialize(): void;
  malloc(size: number): Pointer;
  free(memory: Pointer): void;
  define_host_function(vm: Pointer, name: Pointer, number: number): number;
  use_host_files(vm: Pointer): number;
  wcl_call_fail(call: Pointer, message: Pointer, size: number): void;
  wcl_call_pack(call: Pointer): Pointer;
  wcl_call_return(call: Pointer, data: Pointer): void;
  wcl_canceller_cancel(canceller: Pointer): void;
  wcl_canceller_free(canceller: Pointer): void;
  wcl_canceller_new(): Pointer;
  wcl_data_unpack(bytes: Pointer, size: number): Pointer;
  wcl_diagnostics_count(list: Pointer): number;
  wcl_diagnostics_pack(list: Pointer): Pointer;
  wcl_document_diagnostics(document: Pointer): Pointer;
  wcl_document_files_read(document: Pointer): Pointer;
  wcl_document_folders_read(document: Pointer): Pointer;
  wcl_document_free(document: Pointer): void;
  wcl_document_pack(document: Pointer): Pointer;
  wcl_document_pack_blocks(document: Pointer, kind: Pointer): Pointer;
  wcl_document_pack_query(document: Pointer, pipeline: Pointer): Pointer;
  wcl_document_write(document: Pointer, format: Pointer, flags: number): Pointer;
  wcl_file_reply_bytes(reply: Pointer, bytes: Pointer, size: number): void;
  wcl_file_reply_entry(reply: Pointer, name: Pointer, type: number): void;
  wcl_file_reply_error(reply: Pointer, error: number): void;
  wcl_format_source(text: Pointer, size: number, name: Pointer): Pointer;
  wcl_last_error(): Pointer;
  wcl_output_data(output: Pointer): Pointer;
  wcl_output_diagnostics(output: Pointer): Pointer;
  wcl_output_free(output: Pointer): void;
  wcl_output_size(output: Pointer): number;
  wcl_program_diagnostics(program: Pointer): Pointer;
  wcl_program_free(program: Pointer): void;
  wcl_program_run(program: Pointer, options: Pointer): Pointer;
  wcl_program_status(program: Pointer): number;
  wcl_run_options_free(options: Pointer): void;
  wcl_run_options_new(): Pointer;
  wcl_run_options_set_canceller(options: Pointer, canceller: Pointer): number;
  wcl_run_options_set_select(options: Pointer, path: Pointer): number;
  wcl_run_options_set_variable(options: Pointer, name: Pointer, data: Pointer): number;
  wcl_version(): Pointer;
  wcl_vm_compile(vm: Pointer, text: Pointer, size: number, name: Pointer, canceller: Pointer): Pointer;
  wcl_vm_compile_file(vm: Pointer, path: Pointer, canceller: Pointer): Pointer;
  wcl_vm_free(vm: Pointer): void;
  wcl_vm_list_code(vm: Pointer, text: Pointer, size: number, name: Pointer, form: Pointer): Pointer;
  wcl_vm_new(): Pointer;
  wcl_vm_set_option(vm: Pointer, name: Pointer, data: Pointer): number;
}

/** The functions that give something back to the module. */
export type Release = Extract<keyof Api, `${string}free`>;

/** What the module may ask for while it works. No method may throw. */
export interface Callbacks {
  call(number: number, call: Pointer): void;
  read(path: string, reply: Pointer): void;
  list(path: string, reply: Pointer): void;
  resolve(path: string, reply: Pointer): void;
  /** The module reads the clock, which it does every few microseconds of work. */
  tick(): void;
}

/** The module itself, its bytes, or where to fetch them. */
export type InitInput = WebAssembly.Module | ArrayBuffer | ArrayBufferView | Response | URL | string;

// A host function may call the package again. Each level takes some of the module's stack, which cannot grow.
const MAX_NESTED_CALLS = 16;
const ENOSYS = 52;

/** One instance of the module. If a call into it ever ends with an exception, it is not used again. */
export class Engine {
  readonly api: Api;
  isBroken = false;
  private readonly memory: WebAssembly.Memory;
  private heap = new Uint8Array();
  private readonly calls: Callbacks[] = [];
  private readonly variables = new Map<string, { value: string; copy: Pointer }>();

  constructor(module: WebAssembly.Module) {
    const { exports } = new WebAssembly.Instance(module, this.importsOf(module));
    const functions = Object.entries(exports).filter(([, value]) => typeof value === "function");
    this.memory = exports.memory as WebAssembly.Memory;
    this.api = Object.fromEntries(functions.map(([name, value]) => [name, this.guarded(value)])) as unknown as Api;
    this.api._initialize();
  }

  /** Does work during which the module may call back. */
  serve<Result>(callbacks: Callbacks, work: () => Result): Result {
    if (this.calls.length === MAX_NESTED_CALLS) {
      throw new RangeError(`host functions nest more than ${MAX_NESTED_CALLS} evaluations`);
    }
    this.calls.push(callbacks);
    try {
      return work();
    } finally {
      this.calls.pop();
    }
  }

  /** Passes on a pointer or a bool. For null or false it throws the reason that the C API gives. */
  check(result: number): number {
    if (result !== 0) return result;
    const reason = this.stringAt(this.api.wcl_last_error());
    throw /out of memory/.test(reason) ? new RangeError(reason) : new TypeError(reason);
  }

  release(release: Release, pointer: Pointer): void {
    if (!this.isBroken) this.api[release](pointer);
  }

  /** Checks what a function of the module has just made, lends it to `work`, and releases it. */
  using<Result>(made: Pointer, release: Release, work: (made: Pointer) => Result): Result {
    this.check(made);
    try {
      return work(made);
    } finally {
      this.release(release, made);
    }
  }

  withBytes<Result>(bytes: Uint8Array, work: (data: Pointer, size: number) => Result): Result {
    const data = this.copyIn(bytes);
    if (data === 0) throw new RangeError("the WebAssembly module is out of memory");
    return this.using(data, "free", () => work(data, bytes.length));
  }

  withString<Result>(text: unknown, what: string, work: (text: Pointer) => Result): Result {
    return this.withBytes(encode(cString(text, what), what), work);
  }

  /** A `WclData`, which the function that it is passed to takes over. */
  data(value: unknown, bigInts: boolean): Pointer {
    return this.withBytes(pack(value, bigInts), (bytes, size) => this.check(this.api.wcl_data_unpack(bytes, size)));
  }

  /** Reads and releases a `WclOutput`, or throws its errors. `read` may neither keep the bytes nor call the module. */
  take<Result>(made: Pointer, read: (bytes: Uint8Array) => Result): Result {
    return this.using(made, "wcl_output_free", (output) => {
      const errors = this.diagnostics(this.api.wcl_output_diagnostics(output));
      if (errors.length > 0) throw new WclError(errors);
      const data = this.api.wcl_output_data(output);
      return read(this.bytes().subarray(data, data + this.api.wcl_output_size(output)));
    });
  }

  diagnostics(list: Pointer): WclDiagnostic[] {
    if (this.api.wcl_diagnostics_count(list) === 0) return [];
    type Packed = Omit<WclDiagnostic, "endLine" | "endColumn"> & { end_line: number; end_column: number };
    const packed: Packed[] = this.take(this.api.wcl_diagnostics_pack(list), (bytes) => unpack(bytes, false));
    return packed.map(({ end_line, end_column, ...rest }) => ({ ...rest, endLine: end_line, endColumn: end_column }));
  }

  stringAt(text: Pointer): string {
    const bytes = this.bytes();
    return decode(bytes.subarray(text, bytes.indexOf(0, text)));
  }

  /** The whole memory. Growing it leaves the earlier view empty. */
  private bytes(): Uint8Array {
    if (this.heap.length === 0) this.heap = new Uint8Array(this.memory.buffer);
    return this.heap;
  }

  /** Gives a copy from `malloc` that a zero byte follows, or null. */
  private copyIn(bytes: Uint8Array): Pointer {
    const data = bytes.length < 2 ** 31 ? this.api.malloc(bytes.length + 1) : 0;
    if (data !== 0) {
      this.bytes().set(bytes, data);
      this.bytes()[data + bytes.length] = 0;
    }
    return data;
  }

  /** The engine may ask for another variable while it still reads this one, so each keeps a copy of its own. */
  private variable(name: string): Pointer {
    const value = platform.environment?.[name];
    if (typeof value !== "string") return 0;
    let known = this.variables.get(name);
    if (known?.value !== value || known.copy === 0) {
      this.api.free(known?.copy ?? 0);
      this.variables.set(name, (known = { value, copy: this.copyIn(encode(value, "the environment")) }));
    }
    return known.copy;
  }

  private guarded(exported: WebAssembly.ExportValue): (...values: number[]) => number {
    return (...values) => {
      if (this.isBroken) throw new Error("this belongs to a WebAssembly instance that has failed; compile it again");
      try {
        return (exported as (...values: number[]) => number)(...values);
      } catch (error) {
        this.isBroken = true;
        throw error;
      }
    };
  }

  private importsOf(module: WebAssembly.Module): WebAssembly.Imports {
    const innermost = () => this.calls.at(-1);
    const answer = (question: "read" | "list" | "resolve") => (_: Pointer, path: Pointer, reply: Pointer) =>
      innermost()?.[question](this.stringAt(path), reply);
    const imports: WebAssembly.Imports = {
      host: {
        call: (number: number, call: Pointer) => innermost()?.call(number, call),
        read: answer("read"),
        list: answer("list"),
        resolve: answer("resolve"),
        environment: (name: Pointer) => this.variable(this.stringAt(name)),
      },
      env: { emscripten_notify_memory_growth: () => {} },
      wasi_snapshot_preview1: {
        clock_time_get: (_clock: number, _precision: bigint, result: Pointer) => {
          innermost()?.tick();
          new DataView(this.memory.buffer).setBigUint64(result, BigInt(Math.round(performance.now() * 1e6)), true);
          return 0;
        },
      },
    };
    // The C library has more system calls, which nothing here needs. Those of WASI give an error as a positive number.
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      (imports[from] ??= {})[name] ??= () => (from === "env" ? -ENOSYS : ENOSYS);
    }
    return imports;
  }
}

let starting: Promise<void> | undefined;
let started: { module: WebAssembly.Module; engine: Engine } | undefined;

async function compileModule(given: InitInput | PromiseLike<InitInput> | undefined): Promise<WebAssembly.Module> {
  let input: unknown = await (given ?? platform.fetchModule?.());
  if (typeof input === "string" || input instanceof URL) input = await fetch(input);
  if (typeName(input) === "WebAssembly.Module") return input as WebAssembly.Module;
  if (ArrayBuffer.isView(input) || input instanceof ArrayBuffer) return WebAssembly.compile(input as BufferSource);
  const response = input as Response | undefined;
  if (typeof response?.arrayBuffer !== "function") refuse("the argument of init", "a module, bytes or a URL", input);
  if (!response.ok) throw new Error(`cannot fetch ${response.url}: status ${response.status}`);
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/**
 * Starts the engine, which every other function needs. With no argument it loads the module that lies in the package.
 * Once it has succeeded, calling it again does nothing.
 */
export function init(input?: InitInput | PromiseLike<InitInput>): Promise<void> {
  starting ??= compileModule(input)
    .then((module) => void (started = { module, engine: new Engine(module) }))
    .catch((error) => {
      starting = undefined;
      throw error;
    });
  return starting;
}

/** The instance for new work. */
export function currentEngine(): Engine {
  if (!started) throw new Error("wcl-wasm is not initialized: call `await init()` first");
  if (started.engine.isBroken) started.engine = new Engine(started.module);
  return started.engine;
}
