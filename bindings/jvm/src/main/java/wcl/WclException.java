package wcl;

import java.util.List;
import java.util.stream.Collectors;

/** A faulty document was asked for a result, or a query or an output failed. */
public final class WclException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Diagnostic[] diagnostics;

  WclException(List<Diagnostic> diagnostics) {
    super(diagnostics.stream().map(Diagnostic::toString).collect(Collectors.joining("\n\n")));
    this.diagnostics = diagnostics.toArray(Diagnostic[]::new);
  }

  /** Gives the errors, of which there is at least one. */
  public List<Diagnostic> getDiagnostics() {
    return List.of(diagnostics);
  }
}
