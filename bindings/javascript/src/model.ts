// What the package gives to its users. All of it is plain data, but for the error.

/** A document's values have no type that is known in advance, as with `JSON.parse`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Value = any;

/**
 * An error or a warning. Lines and columns count from 1, columns in code points, and the end is just past the last
 * character. With no place, the file is empty and the numbers are 0.
 */
export interface WclDiagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  notes: string[];
  /** As `wcl` prints it, with the source line. */
  rendered: string;
}

/** The result of a run. It holds nothing that must be freed. */
export interface WclDocument<Values = Record<string, Value>> {
  /** What `wcl eval` prints, or the selected value. After an error it is an empty object. */
  values: Values;
  hasErrors: boolean;
  /** The errors and warnings, in source order. */
  diagnostics: WclDiagnostic[];
}

/** A decorator of a block. An argument whose parameter has no name is keyed "_0", "_1" and so on. */
export interface WclDecorator {
  name: string;
  args: Record<string, Value>;
}

/** A block as it was written, merged and expanded, with its place in the source. */
export interface WclBlock {
  kind: string;
  id: string | null;
  attributes: Record<string, Value>;
  children: WclBlock[];
  decorators: WclDecorator[];
  file: string;
  line: number;
  column: number;
}

/** The last three need a selected value: a list, a string and a list of maps. */
export type Format = "json" | "compact-json" | "yaml" | "toml" | "yaml-stream" | "text" | "csv";

/** A faulty document was asked for a result, or a query or an output failed. Its message is what `wcl` prints. */
export class WclError extends Error {
  override name = "WclError";

  constructor(readonly diagnostics: WclDiagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.rendered.trimEnd()).join("\n\n"));
  }
}

export function isError(diagnostic: WclDiagnostic): boolean {
  return diagnostic.severity === "error";
}
