/** Ends a compile or run with E057 once `aborted` is true. An `AbortSignal` is one, and so is a `Canceller`. */
export interface Signal {
  readonly aborted: boolean;
}

/**
 * A signal that another thread can raise. The engine runs synchronously, so no event reaches its thread meanwhile;
 * this one lies in shared memory. Send `buffer` to the other thread, and make a `Canceller` of it there.
 */
export class Canceller implements Signal {
  readonly #flag: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(4)) {
    if (!(buffer instanceof SharedArrayBuffer)) throw new TypeError("the buffer must be a SharedArrayBuffer");
    this.#flag = new Int32Array(buffer, 0, 1);
  }

  get aborted(): boolean {
    return Atomics.load(this.#flag, 0) !== 0;
  }

  cancel(): void {
    Atomics.store(this.#flag, 0, 1);
  }
}
