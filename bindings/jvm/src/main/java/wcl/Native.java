package wcl;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Callback;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.List;
import wcl.eval.WclValue;

/** The functions of the C API, for a 64-bit system, and ways to read what they give. */
final class Native {
  static final int UNREADABLE = 2;
  static final int WRITE_REDACT = 1;

  interface Function extends Callback {
    void invoke(long context, Pointer call);
  }

  interface Release extends Callback {
    void invoke(long context);
  }

  static {
    // By its bare name, JNA would prefer an installed engine, which may be older, to the jar's.
    String bundled = "/" + Platform.RESOURCE_PREFIX + "/" + System.mapLibraryName("wcl");
    boolean isBundled = Native.class.getResource(bundled) != null;
    com.sun.jna.Native.register(Native.class, isBundled ? bundled : "wcl");
  }

  private Native() {}

  // A `byte` result is C's `bool`, which JNA's `boolean` is too wide for.
  static native Pointer wcl_last_error();

  static native Pointer wcl_data_unpack(byte[] bytes, long size);

  static native Pointer wcl_vm_new();

  static native void wcl_vm_free(Pointer vm);

  static native byte wcl_vm_set_option(Pointer vm, byte[] name, Pointer value);

  static native byte wcl_vm_define(
      Pointer vm,
      byte[] name,
      Pointer signature,
      Pointer doc,
      Function function,
      long context,
      Release release);

  static native Pointer wcl_call_pack(Pointer call);

  static native void wcl_call_return(Pointer call, Pointer value);

  static native void wcl_call_fail(Pointer call, byte[] message, long size);

  static native Pointer wcl_canceller_new();

  static native void wcl_canceller_cancel(Pointer canceller);

  static native void wcl_canceller_free(Pointer canceller);

  static native Pointer wcl_vm_compile(
      Pointer vm, byte[] text, long size, Pointer name, Pointer canceller);

  static native Pointer wcl_vm_compile_file(Pointer vm, byte[] path, Pointer canceller);

  static native int wcl_program_status(Pointer program);

  static native Pointer wcl_program_diagnostics(Pointer program);

  static native Pointer wcl_program_run(Pointer program, Pointer options);

  static native void wcl_program_free(Pointer program);

  static native Pointer wcl_run_options_new();

  static native byte wcl_run_options_set_variable(Pointer options, byte[] name, Pointer value);

  static native byte wcl_run_options_set_canceller(Pointer options, Pointer canceller);

  static native void wcl_run_options_free(Pointer options);

  static native Pointer wcl_document_diagnostics(Pointer doc);

  static native Pointer wcl_document_pack(Pointer doc);

  static native Pointer wcl_document_pack_blocks(Pointer doc, byte[] kind);

  static native Pointer wcl_document_pack_query(Pointer doc, byte[] pipeline);

  static native Pointer wcl_document_write(Pointer doc, byte[] format, int flags);

  static native void wcl_document_free(Pointer doc);

  static native Pointer wcl_output_data(Pointer output);

  static native long wcl_output_size(Pointer output);

  static native Pointer wcl_output_diagnostics(Pointer output);

  static native void wcl_output_free(Pointer output);

  static native long wcl_diagnostics_count(Pointer list);

  static native Pointer wcl_diagnostics_pack(Pointer list);

  static native Pointer wcl_format_source(byte[] text, long size, Pointer name);

  static native Pointer wcl_list_libraries();

  /** Throws the library's reason if a call failed. */
  static void check(byte succeeded) {
    if (succeeded == 0) {
      throw new IllegalArgumentException(wcl_last_error().getString(0, "UTF-8"));
    }
  }

  static Pointer check(Pointer made) {
    check((byte) (made == null ? 0 : 1));
    return made;
  }

  /** Refuses half of a surrogate pair, which {@code getBytes} would turn into a question mark. */
  static byte[] utf8(String text) {
    try {
      ByteBuffer bytes = UTF_8.newEncoder().encode(CharBuffer.wrap(text));
      return Arrays.copyOf(bytes.array(), bytes.limit());
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("a text is not valid Unicode", e);
    }
  }

  static byte[] cString(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a name, path or query holds a zero character");
    }
    return utf8(text + '\0');
  }

  /** Gives data that the next call must take over. */
  static Pointer data(WclValue value) {
    byte[] bytes = Packed.pack(value);
    return wcl_data_unpack(bytes, bytes.length);
  }

  /** Frees an output, and gives its bytes or throws its errors. */
  private static byte[] take(Pointer output) {
    try {
      List<Diagnostic> errors = diagnostics(wcl_output_diagnostics(check(output)));
      if (!errors.isEmpty()) {
        throw new WclException(errors);
      }
      return wcl_output_data(output).getByteArray(0, Math.toIntExact(wcl_output_size(output)));
    } finally {
      wcl_output_free(output);
    }
  }

  static String text(Pointer output) {
    return new String(take(output), UTF_8);
  }

  static WclValue value(Pointer output) {
    return Packed.unpack(take(output));
  }

  static List<Diagnostic> diagnostics(Pointer list) {
    if (wcl_diagnostics_count(list) == 0) {
      return List.of();
    }
    return value(wcl_diagnostics_pack(list)).asList().stream().map(Packed::diagnostic).toList();
  }
}
