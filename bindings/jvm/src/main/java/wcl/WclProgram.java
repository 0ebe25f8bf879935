package wcl;

import com.sun.jna.Pointer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import wcl.eval.WclValue;

/** A compiled document. Threads may run it together, and its documents outlive it. */
public final class WclProgram implements AutoCloseable {
  private final Handle handle;
  private final List<Diagnostic> diagnostics;
  private final Map<String, WclValue> variables;
  private final Canceller canceller;

  WclProgram(Pointer made, ParseOptions options) {
    handle = new Handle(made, Native::wcl_program_free);
    diagnostics =
        handle.use(program -> Native.diagnostics(Native.wcl_program_diagnostics(program)));
    variables = options.variables;
    canceller = options.canceller;
    if (handle.use(Native::wcl_program_status) == Native.UNREADABLE) {
      handle.close();
      throw new UncheckedIOException(new IOException(diagnostics.get(0).message()));
    }
  }

  /** Gives what is known before any run. A run reports these again. */
  public List<Diagnostic> getDiagnostics() {
    return diagnostics;
  }

  public WclDocument run() {
    return run(Map.of());
  }

  /** Runs with variables, which may be {@link WclValue}s or Java's own values. */
  public WclDocument run(Map<String, ?> variables) {
    return run(variables, canceller);
  }

  public WclDocument run(Map<String, ?> variables, Canceller canceller) {
    var all = new LinkedHashMap<>(this.variables);
    all.putAll(Mapper.toValue(variables).asMap());
    Pointer options = Native.check(Native.wcl_run_options_new());
    try {
      all.forEach(
          (name, value) ->
              Native.check(
                  Native.wcl_run_options_set_variable(
                      options, Native.cString(name), Native.data(value))));
      Native.check(
          Canceller.<Byte>lend(
              canceller, pointer -> Native.wcl_run_options_set_canceller(options, pointer)));
      return new WclDocument(handle.use(program -> Native.wcl_program_run(program, options)));
    } finally {
      Native.wcl_run_options_free(options);
    }
  }

  @Override
  public void close() {
    handle.close();
  }
}
