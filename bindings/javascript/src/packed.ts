// Reads and writes the packed values of the C API, whose layout <wcl.h> describes.
import type { Value } from "./model.js";
import { decode, encode, entriesOf, typeName } from "./text.js";

const enum Tag {
  Null,
  False,
  True,
  Int,
  Float,
  String,
  List,
  Map,
  Block,
}

const MAX_DEPTH = 512;
// Up to this many bytes, a loop makes a string sooner than a TextDecoder does.
const SHORT_TEXT = 32;
// An array of each short length, for the codes of such a string.
const codesOfLength = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => new Array<number>(length).fill(0));

/** An int becomes a BigInt if a number could not hold it exactly, or if `bigInts` is set. */
export function unpack(bytes: Uint8Array, bigInts: boolean): Value {
  return new Unpacker(bytes, bigInts).value();
}

/** A whole number becomes an int if it is exact and `bigInts` is not set. Any other number becomes a float. */
export function pack(value: unknown, bigInts: boolean): Uint8Array {
  const packer = new Packer(bigInts);
  packer.value(value, 0);
  return packer.finish();
}

class Unpacker {
  private readonly view: DataView;
  private readonly keys: string[] = [];
  private at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly bigInts: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  value(): Value {
    switch (this.bytes[this.at++]) {
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.Int:
        return this.int();
      case Tag.Float:
        return this.view.getFloat64((this.at += 8) - 8, true);
      case Tag.String:
        return this.text();
      case Tag.List:
        return this.list();
      case Tag.Map:
        return this.map();
      case Tag.Block:
        return this.block();
      default:
        return null;
    }
  }

  private count(): number {
    return this.view.getUint32((this.at += 4) - 4, true);
  }

  private int(): number | bigint {
    const at = (this.at += 8) - 8;
    if (!this.bigInts) {
      const low = this.view.getInt32(at, true);
      const high = this.view.getInt32(at + 4, true);
      if (high === low >> 31) return low;
      const number = high * 2 ** 32 + (low >>> 0);
      if (Number.isSafeInteger(number)) return number;
    }
    return this.view.getBigInt64(at, true);
  }

  private text(): string {
    const size = this.count();
    const start = (this.at += size) - size;
    if (size <= SHORT_TEXT) {
      const codes = codesOfLength[size];
      let all = 0;
      for (let i = 0; i < size; ++i) all |= codes[i] = this.bytes[start + i];
      if (all < 0x80) return String.fromCharCode.apply(null, codes);
    }
    return decode(this.bytes.subarray(start, start + size));
  }

  private list(): Value[] {
    const list: Value[] = [];
    for (let left = this.count(); left > 0; --left) list.push(this.value());
    return list;
  }

  private map(): Record<string, Value> {
    const map: Record<string, Value> = {};
    for (let left = this.count(); left > 0; --left) {
      const key = this.keys[(this.count() || this.keys.push(this.text())) - 1];
      const value = this.value();
      // Assigning to this one key would change the object's prototype.
      if (key !== "__proto__") map[key] = value;
      else Object.defineProperty(map, key, { value, writable: true, enumerable: true, configurable: true });
    }
    return map;
  }

  private block(): Value {
    const block = this.value();
    return Object.assign(block, { line: Number(block.line), column: Number(block.column) });
  }
}

class Packer {
  private bytes = new Uint8Array(64);
  private view = new DataView(this.bytes.buffer);
  private size = 0;

  constructor(private readonly bigInts: boolean) {}

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.size);
  }

  value(value: unknown, depth: number): void {
    if (depth > MAX_DEPTH) throw new RangeError(`a value holds itself, or nests more than ${MAX_DEPTH} levels deep`);
    switch (typeof value) {
      case "boolean":
        return this.tag(value ? Tag.True : Tag.False);
      case "bigint":
        return this.int(value);
      case "number":
        if (this.bigInts || !Number.isSafeInteger(value) || Object.is(value, -0)) return this.float(value);
        return this.int(BigInt(value));
      case "string":
        this.tag(Tag.String);
        return this.text(value);
      case "object":
        return value === null ? this.tag(Tag.Null) : this.container(value, depth + 1);
      default:
        throw new TypeError(`a document cannot hold a value of the type ${typeName(value)}`);
    }
  }

  private container(value: object, depth: number): void {
    const type = typeName(value);
    if ("toJSON" in value && typeof value.toJSON === "function") return this.value(value.toJSON(), depth);
    if (type === "Array" || type === "Set") {
      const items = [...(value as Iterable<unknown>)];
      this.tag(Tag.List);
      this.count(items.length);
      for (const item of items) this.value(item, depth);
    } else if (type === "Object" || type === "Map") {
      const entries = entriesOf(value, "a map");
      this.tag(Tag.Map);
      this.count(entries.length);
      for (const [key, item] of entries) {
        this.count(0);
        this.text(key);
        this.value(item, depth);
      }
    } else {
      throw new TypeError(`a document cannot hold a value of the type ${type}`);
    }
  }

  /** Gives the place of that many new bytes. It may replace `bytes` and `view`. */
  private extend(size: number): number {
    if (this.size + size > this.bytes.length) {
      const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.size + size));
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return (this.size += size) - size;
  }

  private tag(tag: Tag): void {
    const at = this.extend(1);
    this.bytes[at] = tag;
  }

  private count(count: number): void {
    const at = this.extend(4);
    this.view.setUint32(at, count, true);
  }

  private int(value: bigint): void {
    if (BigInt.asIntN(64, value) !== value) throw new RangeError(`${value} does not fit an int of 64 bits`);
    this.tag(Tag.Int);
    const at = this.extend(8);
    this.view.setBigInt64(at, value, true);
  }

  private float(value: number): void {
    if (!Number.isFinite(value)) throw new RangeError(`a document cannot hold the number ${value}`);
    this.tag(Tag.Float);
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  private text(text: string): void {
    const bytes = encode(text, "a string");
    this.count(bytes.length);
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }
}
