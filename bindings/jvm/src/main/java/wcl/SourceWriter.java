package wcl;

import java.util.regex.Pattern;
import wcl.eval.WclValue;

/** Writes a map as source text that evaluates to it. */
final class SourceWriter {
  private static final Pattern BARE_KEY =
      Pattern.compile("(?!(true|false|null|none)$)[A-Za-z_]\\w*");

  private final StringBuilder out = new StringBuilder();
  private final String entryStart;

  private SourceWriter(String entryStart) {
    this.entryStart = entryStart;
  }

  /** {@code entryStart} goes before each entry of a nested map, and before its end. */
  static String write(WclValue map, String entryStart) {
    if (map.tryAsMap().isEmpty()) {
      throw new IllegalArgumentException("only a map or an object can be a document");
    }
    var writer = new SourceWriter(entryStart);
    map.asMap()
        .forEach(
            (key, value) -> {
              writer.entry(key, value, 0);
              writer.out.append('\n');
            });
    return writer.out.toString();
  }

  private void entry(String key, WclValue value, int depth) {
    if (BARE_KEY.matcher(key).matches()) {
      out.append(key);
    } else {
      string(key);
    }
    out.append(" = ");
    value(value, depth + 1);
  }

  private void value(WclValue value, int depth) {
    Mapper.checkDepth(depth);
    String separator = "";
    switch (value.getKind()) {
      case STRING -> string(value.asString());
      case LIST, SET -> {
        out.append('[');
        for (WclValue item : value.asList()) {
          out.append(separator);
          value(item, depth + 1);
          separator = ", ";
        }
        out.append(']');
      }
      case MAP, BLOCK_REF -> {
        out.append('{');
        for (var entry : value.asMap().entrySet()) {
          out.append(separator).append(entryStart);
          entry(entry.getKey(), entry.getValue(), depth);
          separator = ", ";
        }
        out.append(separator.isEmpty() ? "" : entryStart).append('}');
      }
      default -> {
        if (!Double.isFinite(value.tryAsFloat().orElse(0.0))) {
          throw new IllegalArgumentException("a float is not finite");
        }
        out.append(value);
      }
    }
  }

  private void string(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (letter == '"' || letter == '\\' || text.startsWith("${", i)) {
        out.append('\\').append(letter);
      } else if (Character.isISOControl(letter)) {
        out.append(letter == '\n' ? "\\n" : String.format("\\u%04X", (int) letter));
      } else {
        out.append(letter);
      }
    }
    out.append('"');
  }
}
