import type { Pointer } from "./engine.js";
import { Handle } from "./handle.js";
import { type Host, withHost } from "./host.js";
import { type Format, isError, type Value, type WclBlock, type WclDiagnostic } from "./model.js";
import { checked } from "./options.js";
import { unpack } from "./packed.js";
import { decode } from "./text.js";

/**
 * The result of a run, kept in the engine so that it can be queried and written. Asking a faulty one for a result
 * throws `WclError`. It may outlive its program.
 */
export class OpenDocument {
  /** The errors and warnings, in source order. */
  readonly diagnostics: WclDiagnostic[];
  readonly hasErrors: boolean;
  readonly #host: Host;
  readonly #handle: Handle;

  /** @internal */
  constructor(host: Host, document: Pointer) {
    const { engine } = host;
    this.#host = host;
    this.#handle = new Handle(engine, document, "wcl_document_free", "document");
    this.diagnostics = engine.diagnostics(engine.api.wcl_document_diagnostics(document));
    this.hasErrors = this.diagnostics.some(isError);
  }

  /** What `wcl eval` prints, or the selected value. Each call builds it anew. */
  values(): Value {
    return this.#unpacked(this.#host.engine.api.wcl_document_pack);
  }

  /** The top-level blocks, or those of one kind. */
  blocks(kind?: string): WclBlock[] {
    const { engine } = this.#host;
    const packed = (text: Pointer) => this.#unpacked((document) => engine.api.wcl_document_pack_blocks(document, text));
    return kind === undefined ? packed(0) : engine.withString(kind, "the kind", packed);
  }

  /** Runs a pipeline such as `service | .port > 1024`. An item that is a block is a `WclBlock`. */
  query(pipeline: string): Value[] {
    const { engine } = this.#host;
    return engine.withString(pipeline, "the query", (text) =>
      withHost(this.#host, undefined, () =>
        this.#unpacked((document) => engine.api.wcl_document_pack_query(document, text)),
      ),
    );
  }

  /** The text that `wcl eval` prints. `redact` hides each `@sensitive` value. */
  write(format: Format = "json", options?: { redact?: boolean }): string {
    const { engine } = this.#host;
    const flags = checked(options).redact ? 1 : 0;
    return engine.withString(format, "the format", (text) =>
      this.#text((document) => engine.api.wcl_document_write(document, text, flags)),
    );
  }

  /** The resolved paths of the files that were read. */
  filesRead(): string[] {
    return this.#text(this.#host.engine.api.wcl_document_files_read).split("\0").slice(0, -1);
  }

  /** The folders in which a new file could change the result. */
  foldersRead(): string[] {
    return this.#text(this.#host.engine.api.wcl_document_folders_read).split("\0").slice(0, -1);
  }

  /** Gives its memory back now. The garbage collector would too, but never within a synchronous loop. */
  free(): void {
    this.#handle.free();
  }

  #unpacked(make: (document: Pointer) => Pointer): Value {
    return this.#host.engine.take(this.#handle.use(make), (bytes) => unpack(bytes, this.#host.bigInts));
  }

  #text(make: (document: Pointer) => Pointer): string {
    return this.#host.engine.take(this.#handle.use(make), decode);
  }
}
