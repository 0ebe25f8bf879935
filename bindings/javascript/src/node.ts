// The entry module for Node.js, where a document can read the disk and the environment.
import fs from "node:fs";
import path from "node:path";

import { EntryType, FileError } from "./files.js";
import { platform } from "./platform.js";

const MAX_FILE_SIZE = 2 ** 30;

function onDisk<Result>(work: (path: string) => Result): (path: string) => Result {
  return (name) => {
    try {
      return work(name);
    } catch (error) {
      const { code = "EIO", message } = error as NodeJS.ErrnoException;
      throw new FileError(code, message);
    }
  };
}

function read(name: string): Uint8Array {
  // Opening a pipe would otherwise wait for its writer.
  const file = fs.openSync(name, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const status = fs.fstatSync(file);
    if (!status.isFile()) throw new FileError(status.isDirectory() ? "EISDIR" : "EINVAL", `not a file: ${name}`);
    if (status.size > MAX_FILE_SIZE) throw new FileError("EFBIG", `larger than 1 GiB: ${name}`);
    return fs.readFileSync(file);
  } finally {
    fs.closeSync(file);
  }
}

function typeOf(entry: fs.Dirent): EntryType {
  if (entry.isSymbolicLink()) return EntryType.Link;
  if (entry.isDirectory()) return EntryType.Folder;
  return entry.isFile() ? EntryType.File : EntryType.Other;
}

platform.fetchModule = () => fs.promises.readFile(path.join(__dirname, "wcl_wasm_bg.wasm"));
platform.environment = process.env;
platform.disk = {
  read: onDisk(read),
  list: onDisk((folder) =>
    fs.readdirSync(folder, { withFileTypes: true }).map((entry): [string, EntryType] => [entry.name, typeOf(entry)]),
  ),
  resolve: onDisk((name) => fs.realpathSync.native(name).replaceAll(path.sep, "/")),
};

export * from "./index.js";
