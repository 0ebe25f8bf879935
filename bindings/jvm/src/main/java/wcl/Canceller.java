package wcl;

import com.sun.jna.Pointer;
import java.util.function.Function;

/** Ends each compile and run that is given it, now and later, with E057. Any thread may cancel. */
public final class Canceller {
  private final Handle handle = new Handle(Native.wcl_canceller_new(), Native::wcl_canceller_free);

  public void cancel() {
    handle.use(
        pointer -> {
          Native.wcl_canceller_cancel(pointer);
          return null;
        });
  }

  static <T> T lend(Canceller canceller, Function<Pointer, T> work) {
    return canceller == null ? work.apply(null) : canceller.handle.use(work);
  }
}
