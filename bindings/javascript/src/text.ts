// Text on its way to the engine and back, and the checks that turn a wrong argument into a TypeError.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function typeName(value: unknown): string {
  if (typeof value !== "object") return typeof value;
  return value === null ? "null" : Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function refuse(what: string, wanted: string, value: unknown): never {
  throw new TypeError(`${what} must be ${wanted}, not ${typeName(value)}`);
}

/** Half a surrogate pair has no UTF-8, and would silently become another character. */
export function encode(text: string, what: string): Uint8Array {
  const bytes = encoder.encode(text);
  if (bytes.length !== text.length && /\p{Surrogate}/u.test(text)) {
    throw new TypeError(`${what} holds half a surrogate pair`);
  }
  return bytes;
}

export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** The bytes of a source text or a file. */
export function contentOf(content: unknown, what: string): Uint8Array {
  if (typeof content === "string") return encode(content, what);
  return typeName(content) === "Uint8Array" ? (content as Uint8Array) : refuse(what, "a string or bytes", content);
}

/** A string that C can take whole. */
export function cString(text: unknown, what: string): string {
  if (typeof text !== "string") refuse(what, "a string", text);
  if (text.includes("\0")) throw new TypeError(`${what} holds a null character`);
  return text;
}

/** The entries of an object or a Map, without those whose value is undefined. */
export function entriesOf(value: unknown, what: string): [string, unknown][] {
  const type = typeName(value);
  if (type !== "Object" && type !== "Map") refuse(what, "an object or a Map", value);
  const entries = type === "Map" ? [...(value as Map<string, unknown>)] : Object.entries(value as object);
  for (const [key] of entries) if (typeof key !== "string") refuse(`a key of ${what}`, "a string", key);
  return entries.filter(([, item]) => item !== undefined);
}
