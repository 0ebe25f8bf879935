package wcl;

import java.io.Serializable;
import java.util.List;

/**
 * An error or a warning about a document. It prints as {@code wcl} prints it.
 *
 * <p>Lines and columns count from 1, columns in code points, and the end is just past the last
 * character. With no place, the file is empty and the numbers are 0.
 */
public record Diagnostic(
    String severity,
    String message,
    String code,
    String file,
    int line,
    int column,
    int endLine,
    int endColumn,
    List<String> notes,
    String rendered)
    implements Serializable {

  public boolean isError() {
    return severity.equals("error");
  }

  @Override
  public String toString() {
    return rendered.stripTrailing();
  }
}
