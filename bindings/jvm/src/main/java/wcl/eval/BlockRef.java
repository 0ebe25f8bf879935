package wcl.eval;

import java.util.List;
import java.util.Map;

/**
 * A block as it was written, merged and expanded, with its place in the source. Its ID is null if
 * it has none.
 */
public record BlockRef(
    String kind,
    String id,
    Map<String, WclValue> attributes,
    List<BlockRef> children,
    List<DecoratorValue> decorators,
    String file,
    int line,
    int column) {

  /** Gives an attribute, or null. */
  public WclValue get(String key) {
    return attributes.get(key);
  }

  /** Gives the first decorator of that name, or null. */
  public DecoratorValue getDecorator(String name) {
    return decorators.stream()
        .filter(decorator -> decorator.name().equals(name))
        .findFirst()
        .orElse(null);
  }

  public boolean hasDecorator(String name) {
    return getDecorator(name) != null;
  }

  public String getKind() {
    return kind;
  }

  public String getId() {
    return id;
  }

  public Map<String, WclValue> getAttributes() {
    return attributes;
  }

  public List<BlockRef> getChildren() {
    return children;
  }

  public List<DecoratorValue> getDecorators() {
    return decorators;
  }
}
