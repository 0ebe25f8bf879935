import type { Engine, Pointer, Release } from "./engine.js";

const unreachable = new FinalizationRegistry<() => void>((release) => release());

// A closure that a constructor made would share its scope, and so keep the handle reachable.
function releaser(engine: Engine, release: Release, pointer: Pointer): () => void {
  return () => engine.release(release, pointer);
}

/** Owns something in the module's memory. It is released by `free`, or some time after it has become unreachable. */
export class Handle {
  private readonly release: () => void;
  private isFreed = false;
  private users = 0;

  constructor(
    engine: Engine,
    private readonly pointer: Pointer,
    release: Release,
    private readonly what: string,
  ) {
    this.release = releaser(engine, release, pointer);
    unreachable.register(this, this.release, this);
  }

  /** A host function may free the handle during the work, and it is then released afterwards. */
  use<Result>(work: (pointer: Pointer) => Result): Result {
    if (this.isFreed) throw new Error(`this ${this.what} has been freed`);
    ++this.users;
    try {
      return work(this.pointer);
    } finally {
      if (--this.users === 0 && this.isFreed) this.release();
    }
  }

  free(): void {
    if (this.isFreed) return;
    this.isFreed = true;
    unreachable.unregister(this);
    if (this.users === 0) this.release();
  }
}
