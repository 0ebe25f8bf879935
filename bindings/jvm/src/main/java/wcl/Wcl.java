package wcl;

import com.sun.jna.Pointer;
import java.util.function.BiFunction;

/**
 * Evaluates the WCL configuration language.
 *
 * <p>A fault in a document is one of its diagnostics, and asking such a document for a result
 * throws {@link WclException}. An entry file that cannot be read is an {@link
 * java.io.UncheckedIOException}. Null options mean the defaults.
 */
public final class Wcl {
  private Wcl() {}

  public static WclDocument parse(String source) {
    return parse(source, null);
  }

  /** Compiles a text and runs it once. */
  public static WclDocument parse(String source, ParseOptions options) {
    return runOnce(compile(source, options));
  }

  public static WclDocument parseFile(String path) {
    return parseFile(path, null);
  }

  /** Compiles a file and runs it once. */
  public static WclDocument parseFile(String path, ParseOptions options) {
    return runOnce(compileFile(path, options));
  }

  public static WclProgram compile(String source) {
    return compile(source, null);
  }

  public static WclProgram compile(String source, ParseOptions options) {
    byte[] text = Native.utf8(source);
    return compileWith(
        options, (vm, canceller) -> Native.wcl_vm_compile(vm, text, text.length, null, canceller));
  }

  public static WclProgram compileFile(String path) {
    return compileFile(path, null);
  }

  public static WclProgram compileFile(String path, ParseOptions options) {
    byte[] text = Native.cString(path);
    return compileWith(options, (vm, canceller) -> Native.wcl_vm_compile_file(vm, text, canceller));
  }

  /** Evaluates a text, and reads it as {@link WclDocument#as} does. */
  public static <T> T fromString(String source, Class<T> type) {
    try (WclDocument doc = parse(source)) {
      return doc.as(type);
    }
  }

  /** Writes a map, a record or an object's fields as attributes, each on one line. */
  public static String toString(Object object) {
    return SourceWriter.write(Mapper.toValue(object), "");
  }

  /** Writes the same, with a line for each entry of a nested map. */
  public static String toStringPretty(Object object) {
    return formatSource(SourceWriter.write(Mapper.toValue(object), "\n"));
  }

  /** Gives the text as {@code wcl fmt} lays it out. */
  public static String formatSource(String source) {
    byte[] text = Native.utf8(source);
    return Native.text(Native.wcl_format_source(text, text.length, null));
  }

  private static WclDocument runOnce(WclProgram program) {
    try (program) {
      return program.run();
    }
  }

  private static WclProgram compileWith(
      ParseOptions given, BiFunction<Pointer, Pointer, Pointer> compiler) {
    ParseOptions options = given == null ? new ParseOptions() : given;
    Pointer vm = Native.check(Native.wcl_vm_new());
    try {
      options.named.forEach(
          (name, value) ->
              Native.check(Native.wcl_vm_set_option(vm, Native.cString(name), Native.data(value))));
      options.functions.forEach((name, function) -> HostFunctions.define(vm, name, function));
      return new WclProgram(
          Canceller.lend(options.canceller, canceller -> compiler.apply(vm, canceller)), options);
    } finally {
      Native.wcl_vm_free(vm);
    }
  }
}
