package wcl;

import com.sun.jna.Pointer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import wcl.eval.BlockRef;
import wcl.eval.WclValue;

/**
 * The result of a run. Threads may share it. After {@link #close}, asking it for a result throws
 * {@link IllegalStateException}.
 */
public final class WclDocument implements AutoCloseable {
  private final Handle handle;
  private final List<Diagnostic> diagnostics;
  private LinkedHashMap<String, WclValue> values;

  WclDocument(Pointer made) {
    handle = new Handle(made, Native::wcl_document_free);
    diagnostics = handle.use(doc -> Native.diagnostics(Native.wcl_document_diagnostics(doc)));
  }

  /** Gives the errors and warnings, in source order. */
  public List<Diagnostic> getDiagnostics() {
    return diagnostics;
  }

  public List<Diagnostic> getErrors() {
    return diagnostics.stream().filter(Diagnostic::isError).toList();
  }

  public boolean hasErrors() {
    return !getErrors().isEmpty();
  }

  /** Gives what {@code wcl eval} prints. It is built when it is first read. */
  public synchronized LinkedHashMap<String, WclValue> getValues() {
    values =
        handle.use(
            doc ->
                values != null
                    ? values
                    : new LinkedHashMap<>(Native.value(Native.wcl_document_pack(doc)).asMap()));
    return values;
  }

  /**
   * Reads the values as a map, a record, or a class with a constructor that takes nothing. A field
   * reads the key of its name, or of its name in snake case.
   *
   * @throws IllegalArgumentException with the path of a value that does not fit
   */
  public <T> T as(Class<T> type) {
    return type.cast(Binder.read(WclValue.ofMap(getValues()), type, ""));
  }

  /** Gives the top-level blocks. */
  public List<BlockRef> getBlocks() {
    return Packed.blocks(
        handle.use(doc -> Native.value(Native.wcl_document_pack_blocks(doc, null))));
  }

  public List<BlockRef> getBlocksOfType(String kind) {
    return Packed.blocks(
        handle.use(
            doc -> Native.value(Native.wcl_document_pack_blocks(doc, Native.cString(kind)))));
  }

  /** Runs a pipeline such as {@code service | .port}, and gives a list. */
  public WclValue query(String pipeline) {
    return handle.use(
        doc -> Native.value(Native.wcl_document_pack_query(doc, Native.cString(pipeline))));
  }

  /** Gives the text that {@code wcl eval} prints. */
  public String toText(Format format) {
    return write(format, 0);
  }

  /** Gives the same, with each {@code @sensitive} value hidden. */
  public String toRedactedText(Format format) {
    return write(format, Native.WRITE_REDACT);
  }

  private String write(Format format, int flags) {
    byte[] name = Native.cString(format.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    return handle.use(doc -> Native.text(Native.wcl_document_write(doc, name, flags)));
  }

  @Override
  public void close() {
    handle.close();
  }
}
