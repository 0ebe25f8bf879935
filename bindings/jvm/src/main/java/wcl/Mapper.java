package wcl;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import wcl.eval.WclValue;

/** Turns Java's values into a document's. {@link Binder} goes the other way. */
final class Mapper {
  private static final int MAX_DEPTH = 512;

  private Mapper() {}

  /** The engine lets a value nest no deeper. This also ends the walk of one that holds itself. */
  static void checkDepth(int depth) {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "a value nests more than 512 levels deep, or holds itself");
    }
  }

  static String snakeCase(String name) {
    return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_")
        .toLowerCase(Locale.ROOT);
  }

  /** Gives the fields that hold an object's data, those of its superclasses first. */
  static List<Field> fieldsOf(Class<?> type) {
    List<Field> fields =
        type.getSuperclass() == null ? new ArrayList<>() : fieldsOf(type.getSuperclass());
    for (Field field : type.getDeclaredFields()) {
      if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
          && !field.isSynthetic()) {
        if (!field.trySetAccessible()) {
          throw new IllegalArgumentException("the fields of " + type.getName() + " are not open");
        }
        fields.add(field);
      }
    }
    return fields;
  }

  static WclValue toValue(Object object) {
    return toValue(object, 0);
  }

  private static WclValue toValue(Object object, int depth) {
    checkDepth(depth);
    if (object == null) {
      return WclValue.NULL;
    } else if (object instanceof WclValue value) {
      return value;
    } else if (object instanceof Optional<?> maybe) {
      return toValue(maybe.orElse(null), depth);
    } else if (object instanceof Boolean truth) {
      return WclValue.ofBool(truth);
    } else if (object instanceof Number number) {
      return toNumber(number);
    } else if (object instanceof CharSequence
        || object instanceof Character
        || object instanceof Path) {
      return WclValue.ofString(object.toString());
    } else if (object instanceof Enum<?> constant) {
      return WclValue.ofString(snakeCase(constant.name()));
    } else if (object instanceof Collection<?> || object.getClass().isArray()) {
      Object array = object instanceof Collection<?> items ? items.toArray() : object;
      var items = new ArrayList<WclValue>();
      for (int i = 0; i < Array.getLength(array); i++) {
        items.add(toValue(Array.get(array, i), depth + 1));
      }
      return WclValue.ofList(items);
    }
    var entries = new LinkedHashMap<String, WclValue>();
    for (var entry : (object instanceof Map<?, ?> map ? map : entriesOf(object)).entrySet()) {
      if (!(entry.getKey() instanceof String key)) {
        throw new IllegalArgumentException("a key must be a String");
      }
      entries.put(key, toValue(entry.getValue(), depth + 1));
    }
    return WclValue.ofMap(entries);
  }

  private static WclValue toNumber(Number number) {
    if (number instanceof Double || number instanceof Float || number instanceof BigDecimal) {
      return WclValue.ofFloat(Double.parseDouble(number.toString()));
    }
    if (number instanceof BigInteger wide && wide.bitLength() >= Long.SIZE) {
      throw new IllegalArgumentException("an int needs more than 64 bits");
    }
    return WclValue.ofInt(number.longValue());
  }

  private static Map<String, Object> entriesOf(Object object) {
    var entries = new LinkedHashMap<String, Object>();
    for (Field field : fieldsOf(object.getClass())) {
      try {
        entries.put(snakeCase(field.getName()), field.get(object));
      } catch (IllegalAccessException e) {
        throw new IllegalArgumentException(e);
      }
    }
    return entries;
  }
}
