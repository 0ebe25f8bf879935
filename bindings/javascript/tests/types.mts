// Compiled against the installed package, as an ES module and as CommonJS. It is never run.
import { compile, init, parse, parseValues, query, type WclBlock, type WclDiagnostic } from "wcl-wasm";

export async function use(): Promise<[number, WclDiagnostic[], WclBlock[], string]> {
  await init(new Uint8Array());
  // @ts-expect-error No option has this name.
  parse("", { allowImport: false });
  // @ts-expect-error No format has this name.
  compile("").open().write("xml");
  const { port } = parseValues<{ port: number }>("port = twice(40)", { functions: { twice: (n: number) => 2 * n } });
  return [port, parse("", { signal: AbortSignal.abort() }).diagnostics, query("", "a"), parse("").values.any.thing];
}
