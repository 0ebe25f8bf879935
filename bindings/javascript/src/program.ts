import { OpenDocument } from "./document.js";
import type { Pointer } from "./engine.js";
import { Handle } from "./handle.js";
import { type Host, withHost } from "./host.js";
import { isError, type Value, type WclDiagnostic, type WclDocument, WclError } from "./model.js";
import { checked, type RunOptions, withRunOptions } from "./options.js";

/** A compiled document, which can be run any number of times. One with errors reports them again at each run. */
export class Program {
  /** What is known before any run. */
  readonly diagnostics: WclDiagnostic[];
  readonly hasErrors: boolean;
  readonly #host: Host;
  readonly #handle: Handle;

  /** @internal */
  constructor(host: Host, program: Pointer) {
    const { engine } = host;
    this.#host = host;
    this.#handle = new Handle(engine, program, "wcl_program_free", "program");
    this.diagnostics = engine.diagnostics(engine.api.wcl_program_diagnostics(program));
    this.hasErrors = this.diagnostics.some(isError);
  }

  /** Runs it, and gives plain data. */
  run<Values = Record<string, Value>>(options?: RunOptions): WclDocument<Values> {
    const document = this.open(options);
    const { diagnostics, hasErrors } = document;
    try {
      return { values: hasErrors ? {} : document.values(), hasErrors, diagnostics };
    } catch (error) {
      if (!(error instanceof WclError)) throw error;
      return { values: {} as Values, hasErrors: true, diagnostics: [...diagnostics, ...error.diagnostics] };
    } finally {
      document.free();
    }
  }

  /** Runs it, and keeps the result in the engine for queries and output. */
  open(options?: RunOptions): OpenDocument {
    const host = this.#host;
    const { api } = host.engine;
    const given = checked(options);
    const run = (made: Pointer, canceller: Pointer) => {
      host.engine.check(api.wcl_run_options_set_canceller(made, canceller));
      const document = this.#handle.use((program) => host.engine.check(api.wcl_program_run(program, made)));
      return new OpenDocument(host, document);
    };
    return withRunOptions(host, given, (made) =>
      withHost(
        host,
        given.signal,
        (canceller) => run(made, canceller),
        (document) => document.free(),
      ),
    );
  }

  /** Gives its memory back now. The garbage collector would too, but never within a synchronous loop. */
  free(): void {
    this.#handle.free();
  }
}
