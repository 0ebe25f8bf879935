import type { Files } from "./files.js";

/** What differs between Node.js and a browser. The entry module for each fills it in. */
export const platform: {
  /** Gets the package's own WebAssembly module. */
  fetchModule?: () => Promise<Response | Uint8Array>;
  disk?: Files;
  environment?: Record<string, string | undefined>;
} = {};
