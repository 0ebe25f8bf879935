package wcl;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import wcl.eval.WclValue;

/**
 * Reads a document's values into users' types. An error has the path, and never the value, which
 * may be a secret.
 */
final class Binder {
  private Binder() {}

  static Object read(WclValue value, Type type, String path) {
    if (type instanceof WildcardType wildcard) {
      return read(value, wildcard.getUpperBounds()[0], path);
    }
    Type plain = type instanceof ParameterizedType generic ? generic.getRawType() : type;
    Class<?> raw = plain instanceof Class<?> known ? known : Object.class;
    if (raw == WclValue.class) {
      return value;
    } else if (raw == Optional.class) {
      return Optional.ofNullable(read(value, argument(type, 0), path));
    } else if (value.isNull() && !raw.isPrimitive()) {
      return null;
    }
    Class<?> boxed = MethodType.methodType(raw).wrap().returnType();
    Object result =
        switch (value.getKind()) {
          case NULL -> null;
          case BOOL -> value.asBool();
          case INT -> integer(value.asInt(), boxed);
          case FLOAT -> decimal(value.asFloat(), boxed);
          case STRING -> raw.isEnum() ? constant(value.asString(), raw) : value.asString();
          case LIST, SET -> list(value.asList(), type, raw, path);
          case MAP, BLOCK_REF ->
              raw.isAssignableFrom(LinkedHashMap.class)
                  ? map(value.asMap(), argument(type, 1), path)
                  : object(value.asMap(), raw, path);
        };
    if (!boxed.isInstance(result)) {
      throw misfit(path, value.getKind() + " does not fit " + raw.getSimpleName(), null);
    }
    return result;
  }

  private static IllegalArgumentException misfit(String path, String reason, Throwable cause) {
    return new IllegalArgumentException((path.isEmpty() ? "." : path) + ": " + reason, cause);
  }

  private static String within(String path, String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  private static Type argument(Type type, int index) {
    return type instanceof ParameterizedType generic
            && index < generic.getActualTypeArguments().length
        ? generic.getActualTypeArguments()[index]
        : Object.class;
  }

  /** Gives a Long where the type is another, or is too narrow. */
  private static Object integer(long number, Class<?> type) {
    if (type == Integer.class && number == (int) number) {
      return (int) number;
    } else if (type == Short.class && number == (short) number) {
      return (short) number;
    } else if (type == Byte.class && number == (byte) number) {
      return (byte) number;
    } else if (type == Double.class || type == Float.class) {
      return decimal(number, type);
    }
    return number;
  }

  private static Object decimal(double number, Class<?> type) {
    if (type == Float.class && Float.isFinite((float) number)) {
      return (float) number;
    }
    return number;
  }

  private static Object constant(String text, Class<?> type) {
    for (Object constant : type.getEnumConstants()) {
      String name = ((Enum<?>) constant).name();
      if (name.equals(text) || Mapper.snakeCase(name).equals(text)) {
        return constant;
      }
    }
    return null;
  }

  private static Object list(List<WclValue> items, Type type, Class<?> raw, String path) {
    Collection<Object> result =
        raw.isArray() || raw.isAssignableFrom(ArrayList.class)
            ? new ArrayList<>()
            : new LinkedHashSet<>();
    Type element = raw.isArray() ? raw.getComponentType() : argument(type, 0);
    for (int i = 0; i < items.size(); i++) {
      result.add(read(items.get(i), element, path + "[" + i + "]"));
    }
    if (!raw.isArray()) {
      return result;
    }
    Object array = Array.newInstance(raw.getComponentType(), result.size());
    int index = 0;
    for (Object item : result) {
      Array.set(array, index++, item);
    }
    return array;
  }

  private static Object map(Map<String, WclValue> entries, Type element, String path) {
    var result = new LinkedHashMap<String, Object>();
    entries.forEach((key, value) -> result.put(key, read(value, element, within(path, key))));
    return result;
  }

  private static String keyOf(String name, Map<String, WclValue> entries) {
    return entries.containsKey(name) ? name : Mapper.snakeCase(name);
  }

  /** A field with no key keeps its value, and a record's component with none is null. */
  private static Object object(Map<String, WclValue> entries, Class<?> type, String path) {
    if (type.isPrimitive()
        || type.isArray()
        || type.isEnum()
        || type.getName().startsWith("java.")) {
      return null;
    }
    RecordComponent[] components =
        type.isRecord() ? type.getRecordComponents() : new RecordComponent[0];
    var types = new Class<?>[components.length];
    var arguments = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      String key = keyOf(components[i].getName(), entries);
      types[i] = components[i].getType();
      arguments[i] =
          read(
              entries.getOrDefault(key, WclValue.NULL),
              components[i].getGenericType(),
              within(path, key));
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor(types);
      constructor.trySetAccessible();
      Object result = constructor.newInstance(arguments);
      for (Field field : type.isRecord() ? List.<Field>of() : Mapper.fieldsOf(type)) {
        String key = keyOf(field.getName(), entries);
        if (entries.containsKey(key)) {
          field.set(result, read(entries.get(key), field.getGenericType(), within(path, key)));
        }
      }
      return result;
    } catch (ReflectiveOperationException e) {
      throw misfit(path, "cannot make a " + type.getSimpleName(), e);
    }
  }
}
