package wcl;

import com.sun.jna.Pointer;
import java.lang.ref.Cleaner;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Owns a pointer of the C API. It is freed once it is closed and no call uses it, or else when this
 * is collected.
 */
final class Handle {
  private static final Cleaner CLEANER = Cleaner.create();

  private final Pointer pointer;
  private final Cleaner.Cleanable freeing;
  // The owner is one, until it closes.
  private int users = 1;
  private boolean closed;

  Handle(Pointer made, Consumer<Pointer> free) {
    pointer = Native.check(made);
    freeing = CLEANER.register(this, () -> free.accept(made));
  }

  <T> T use(Function<Pointer, T> work) {
    synchronized (this) {
      if (closed) {
        throw new IllegalStateException("used after close()");
      }
      users++;
    }
    try {
      return work.apply(pointer);
    } finally {
      leave();
    }
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      leave();
    }
  }

  private synchronized void leave() {
    if (--users == 0) {
      freeing.clean();
    }
  }
}
