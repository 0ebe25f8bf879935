package wcl.eval;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * A value, laid out as in the JSON output: identifiers and symbols are strings, and sets and tables
 * are lists. A block is a map, except in the answer to a query. An accessor for another kind throws
 * {@link IllegalStateException}.
 */
public final class WclValue {
  public enum Kind {
    NULL,
    BOOL,
    INT,
    FLOAT,
    STRING,
    LIST,
    MAP,
    SET,
    BLOCK_REF
  }

  public static final WclValue NULL = new WclValue(Kind.NULL, "null");

  private final Kind kind;
  private final Object content;

  private WclValue(Kind kind, Object content) {
    this.kind = kind;
    this.content = Objects.requireNonNull(content);
  }

  public static WclValue ofBool(boolean truth) {
    return new WclValue(Kind.BOOL, truth);
  }

  public static WclValue ofInt(long number) {
    return new WclValue(Kind.INT, number);
  }

  public static WclValue ofFloat(double number) {
    return new WclValue(Kind.FLOAT, number);
  }

  public static WclValue ofString(String text) {
    return new WclValue(Kind.STRING, text);
  }

  /** Wraps the list, without a copy. */
  public static WclValue ofList(List<WclValue> items) {
    return new WclValue(Kind.LIST, Collections.unmodifiableList(items));
  }

  /** Wraps the map, without a copy. */
  public static WclValue ofMap(Map<String, WclValue> entries) {
    return new WclValue(Kind.MAP, Collections.unmodifiableMap(entries));
  }

  /** Makes a set, which a document gets as a list with no repeats. */
  public static WclValue ofSet(Collection<WclValue> items) {
    return new WclValue(Kind.SET, List.copyOf(new LinkedHashSet<>(items)));
  }

  public static WclValue ofBlockRef(BlockRef block) {
    return new WclValue(Kind.BLOCK_REF, block);
  }

  public Kind getKind() {
    return kind;
  }

  public boolean isNull() {
    return kind == Kind.NULL;
  }

  public Optional<Boolean> tryAsBool() {
    return contentIf(kind == Kind.BOOL);
  }

  public Optional<Long> tryAsInt() {
    return contentIf(kind == Kind.INT);
  }

  /** Takes an int too. */
  public Optional<Double> tryAsFloat() {
    return kind == Kind.INT ? tryAsInt().map(Long::doubleValue) : contentIf(kind == Kind.FLOAT);
  }

  public Optional<String> tryAsString() {
    return contentIf(kind == Kind.STRING);
  }

  /** Takes a set too. */
  public Optional<List<WclValue>> tryAsList() {
    return contentIf(kind == Kind.LIST || kind == Kind.SET);
  }

  /** Takes a block too, for its attributes. */
  public Optional<Map<String, WclValue>> tryAsMap() {
    return kind == Kind.BLOCK_REF
        ? tryAsBlockRef().map(BlockRef::attributes)
        : contentIf(kind == Kind.MAP);
  }

  public Optional<BlockRef> tryAsBlockRef() {
    return contentIf(kind == Kind.BLOCK_REF);
  }

  public boolean asBool() {
    return require(tryAsBool(), Kind.BOOL);
  }

  public long asInt() {
    return require(tryAsInt(), Kind.INT);
  }

  public double asFloat() {
    return require(tryAsFloat(), Kind.FLOAT);
  }

  public String asString() {
    return require(tryAsString(), Kind.STRING);
  }

  public List<WclValue> asList() {
    return require(tryAsList(), Kind.LIST);
  }

  public Map<String, WclValue> asMap() {
    return require(tryAsMap(), Kind.MAP);
  }

  /** Takes a list too. */
  public Set<WclValue> asSet() {
    return new LinkedHashSet<>(require(tryAsList(), Kind.SET));
  }

  public BlockRef asBlockRef() {
    return require(tryAsBlockRef(), Kind.BLOCK_REF);
  }

  // The kind says which type the content has.
  @SuppressWarnings("unchecked")
  private <T> Optional<T> contentIf(boolean fits) {
    return fits ? Optional.of((T) content) : Optional.empty();
  }

  private <T> T require(Optional<T> found, Kind wanted) {
    return found.orElseThrow(
        () -> new IllegalStateException("expected " + wanted + ", found " + kind));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof WclValue value && kind == value.kind && content.equals(value.content);
  }

  @Override
  public int hashCode() {
    return content.hashCode();
  }

  /** Gives a text for people to read, in which a string is bare. */
  @Override
  public String toString() {
    return content.toString();
  }
}
