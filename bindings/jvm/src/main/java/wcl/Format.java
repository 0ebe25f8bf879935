package wcl;

/** The formats in which {@code wcl eval} prints a document. */
public enum Format {
  JSON,
  COMPACT_JSON,
  YAML,
  TOML
}
