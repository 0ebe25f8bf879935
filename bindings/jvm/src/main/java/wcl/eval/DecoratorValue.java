package wcl.eval;

import java.util.Map;

/**
 * A decorator of a block. An argument whose parameter has no name is keyed "_0", "_1" and so on.
 */
public record DecoratorValue(String name, Map<String, WclValue> args) {}
