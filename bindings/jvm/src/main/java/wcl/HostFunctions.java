package wcl;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Pointer;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import wcl.eval.WclValue;

/**
 * The functions that documents may call. The library knows each by a number, until it releases
 * that.
 */
final class HostFunctions {
  private static final Map<Long, Function<WclValue[], WclValue>> DEFINED =
      new ConcurrentHashMap<>();
  private static final AtomicLong LAST_NUMBER = new AtomicLong();
  private static final Native.Function ANSWER = HostFunctions::answer;
  private static final Native.Release RELEASE = DEFINED::remove;

  private HostFunctions() {}

  static void define(Pointer vm, String name, Function<WclValue[], WclValue> function) {
    byte[] text = Native.cString(name);
    long number = LAST_NUMBER.incrementAndGet();
    DEFINED.put(number, function);
    Native.check(Native.wcl_vm_define(vm, text, null, null, ANSWER, number, RELEASE));
  }

  private static void answer(long number, Pointer call) {
    try {
      WclValue[] arguments =
          Native.value(Native.wcl_call_pack(call)).asList().toArray(WclValue[]::new);
      WclValue result = DEFINED.get(number).apply(arguments);
      Native.wcl_call_return(call, Native.data(Objects.requireNonNullElse(result, WclValue.NULL)));
    } catch (WclException e) {
      fail(call, e.getDiagnostics().get(0).message());
    } catch (Throwable e) {
      // Nothing can pass through C, and JNA would drop it and let the call seem to give null.
      fail(call, e.toString());
    }
  }

  private static void fail(Pointer call, String message) {
    byte[] bytes = message.getBytes(UTF_8);
    Native.wcl_call_fail(call, bytes, bytes.length);
  }
}
