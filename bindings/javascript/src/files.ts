// Where a document's files come from. The engine asks, and judges by itself whether a path may be read.
import { contentOf, cString, entriesOf } from "./text.js";

/** As `WclEntryType` in <wcl.h>. */
export const enum EntryType {
  File,
  Folder,
  Link,
  Other,
}

/** Paths use `/`. Each method throws a `FileError` if it fails, and any other exception ends the call for the user. */
export interface Files {
  read(path: string): Uint8Array;
  list(folder: string): Iterable<[name: string, type: EntryType]>;
  /** The absolute path of something that exists, with no link, `.` or `..` in it. */
  resolve(path: string): string;
}

/** Its `code` is that of the system, such as "ENOENT". */
export class FileError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Gives a file's content, or null if there is no such file. */
export type ImportResolver = (path: string) => string | Uint8Array | null | undefined;

function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return `/${parts.join("/")}`;
}

function missing(path: string): never {
  throw new FileError("ENOENT", `no such file or folder: ${path}`);
}

/** Files that the user has given, and behind them the user's resolver. A relative path starts at `/`. */
export class MemoryFiles implements Files {
  private readonly files = new Map<string, Uint8Array>();
  private readonly folders = new Map<string, Map<string, EntryType>>([["/", new Map()]]);
  // The engine resolves a path before it reads it, and the resolver is asked only once for both.
  private readonly resolved = new Map<string, Uint8Array>();

  /** `root` is the folder of the entry text, which exists even if it holds no file. */
  constructor(
    files: unknown,
    private readonly resolver: ImportResolver | undefined,
    private readonly root: string,
  ) {
    this.addFolder(normalize(root));
    for (const [name, content] of entriesOf(files, "files")) {
      const path = normalize(cString(name, "a path"));
      this.files.set(path, contentOf(content, `the file ${name}`));
      this.addEntry(path, EntryType.File);
    }
  }

  read(path: string): Uint8Array {
    const whole = normalize(path);
    if (this.folders.has(whole)) throw new FileError("EISDIR", `not a file but a folder: ${path}`);
    const content = this.files.get(whole) ?? this.resolved.get(whole) ?? this.ask(whole) ?? missing(path);
    this.resolved.delete(whole);
    return content;
  }

  list(folder: string): Iterable<[string, EntryType]> {
    return this.folders.get(normalize(folder)) ?? missing(folder);
  }

  resolve(path: string): string {
    const whole = normalize(path);
    if (!this.files.has(whole) && !this.folders.has(whole)) this.resolved.set(whole, this.ask(whole) ?? missing(path));
    return whole;
  }

  private ask(path: string): Uint8Array | undefined {
    const content = this.resolver?.call(undefined, this.root.startsWith("/") ? path : path.slice(1));
    return content == null ? undefined : contentOf(content, "the result of importResolver");
  }

  private addFolder(path: string): Map<string, EntryType> {
    let entries = this.folders.get(path);
    if (!entries) {
      this.folders.set(path, (entries = new Map()));
      this.addEntry(path, EntryType.Folder);
    }
    return entries;
  }

  private addEntry(path: string, type: EntryType): void {
    const slash = path.lastIndexOf("/");
    this.addFolder(path.slice(0, slash) || "/").set(path.slice(slash + 1), type);
  }
}
