// The user's side of a compile or run: host functions, files and the signal that cancels.
import type { Signal } from "./canceller.js";
import type { Callbacks, Engine, Pointer } from "./engine.js";
import { FileError, type Files } from "./files.js";
import { type Value, WclError } from "./model.js";
import { unpack } from "./packed.js";
import { encode, refuse } from "./text.js";

export type HostFunction = (...args: Value[]) => Value;

/** What a program keeps of its options. The module knows a function by its place in the list. */
export interface Host {
  engine: Engine;
  functions: HostFunction[];
  files: Files;
  bigInts: boolean;
}

/** As `WclFileError` in <wcl.h>. */
const enum Failure {
  NotFound,
  Denied,
  Other,
}

function failureOf(error: unknown): Failure {
  const code = error instanceof FileError ? error.code : "";
  if (code === "ENOENT" || code === "ENOTDIR") return Failure.NotFound;
  return code === "EACCES" || code === "EPERM" ? Failure.Denied : Failure.Other;
}

/** What a diagnostic says of whatever a host function has thrown. */
function describe(error: unknown): string {
  try {
    if (error instanceof WclError) return error.diagnostics.map((diagnostic) => diagnostic.message).join("; ");
    return String(error instanceof Error ? error.message : error).replace(/\p{Surrogate}/gu, "\ufffd");
  } catch {
    return "it threw something that has no text";
  }
}

/** Answers the module during one call. */
class Session implements Callbacks {
  /** Exceptions of the user's code that no diagnostic can carry. They may not pass through the module. */
  readonly escaped: unknown[] = [];

  constructor(
    private readonly host: Host,
    private readonly signal: Signal | undefined,
    private readonly canceller: Pointer,
  ) {}

  call(number: number, call: Pointer): void {
    const { engine, functions, bigInts } = this.host;
    const hostFunction = functions[number];
    try {
      const values: Value[] = engine.take(engine.api.wcl_call_pack(call), (bytes) => unpack(bytes, bigInts));
      engine.api.wcl_call_return(call, engine.data(hostFunction(...values) ?? null, bigInts));
    } catch (error) {
      if (engine.isBroken) throw error;
      engine.withBytes(encode(describe(error), "a message"), (text, size) =>
        engine.api.wcl_call_fail(call, text, size),
      );
    }
    this.tick();
  }

  read(path: string, reply: Pointer): void {
    this.answer(reply, (files) => this.replyWith(reply, files.read(path)));
  }

  resolve(path: string, reply: Pointer): void {
    this.answer(reply, (files) => this.replyWith(reply, encode(files.resolve(path), "a path")));
  }

  list(path: string, reply: Pointer): void {
    const { engine } = this.host;
    this.answer(reply, (files) => {
      for (const [name, type] of files.list(path)) {
        engine.withString(name, "a path", (text) => engine.api.wcl_file_reply_entry(reply, text, type));
      }
    });
  }

  tick(): void {
    try {
      if (!this.signal?.aborted) return;
    } catch (error) {
      this.escaped.push(error);
    }
    this.host.engine.api.wcl_canceller_cancel(this.canceller);
  }

  private replyWith(reply: Pointer, bytes: Uint8Array): void {
    const { engine } = this.host;
    engine.withBytes(bytes, (data, size) => engine.api.wcl_file_reply_bytes(reply, data, size));
  }

  private answer(reply: Pointer, work: (files: Files) => void): void {
    try {
      work(this.host.files);
    } catch (error) {
      if (!(error instanceof FileError)) this.escaped.push(error);
      this.host.engine.api.wcl_file_reply_error(reply, failureOf(error));
    }
  }
}

/**
 * Does work during which the module may call the host. `work` gets a `WclCanceller` that follows the signal. If an
 * exception of the user's is to be thrown after all, `discard` first gets the result.
 */
export function withHost<Result>(
  host: Host,
  signal: Signal | undefined,
  work: (canceller: Pointer) => Result,
  discard?: (result: Result) => void,
): Result {
  if (signal != null && typeof signal.aborted !== "boolean") refuse("signal", "an AbortSignal or a Canceller", signal);
  const { engine } = host;
  return engine.using(engine.api.wcl_canceller_new(), "wcl_canceller_free", (canceller) => {
    const session = new Session(host, signal, canceller);
    session.tick();
    let result: Result;
    try {
      result = engine.serve(session, () => work(canceller));
    } catch (error) {
      throw session.escaped.length > 0 ? session.escaped[0] : error;
    }
    if (session.escaped.length === 0) return result;
    discard?.(result);
    throw session.escaped[0];
  });
}
