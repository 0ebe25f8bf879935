package wcl;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import wcl.eval.BlockRef;
import wcl.eval.DecoratorValue;
import wcl.eval.WclValue;

/** Packed values, whose layout the header of the C API describes. */
final class Packed {
  private static final int NULL = 0;
  private static final int FALSE = 1;
  private static final int TRUE = 2;
  private static final int INT = 3;
  private static final int FLOAT = 4;
  private static final int STRING = 5;
  private static final int LIST = 6;
  private static final int MAP = 7;

  private Packed() {}

  static byte[] pack(WclValue value) {
    var writer = new Writer();
    writer.value(value, 0);
    return writer.out.toByteArray();
  }

  static WclValue unpack(byte[] bytes) {
    return new Reader(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN), new ArrayList<>())
        .value();
  }

  static Diagnostic diagnostic(WclValue value) {
    Map<String, WclValue> fields = value.asMap();
    return new Diagnostic(
        fields.get("severity").asString(),
        fields.get("message").asString(),
        fields.get("code").asString(),
        fields.get("file").asString(),
        number(fields, "line"),
        number(fields, "column"),
        number(fields, "end_line"),
        number(fields, "end_column"),
        fields.get("notes").asList().stream().map(WclValue::asString).toList(),
        fields.get("rendered").asString());
  }

  static List<BlockRef> blocks(WclValue list) {
    return list.asList().stream().map(WclValue::asBlockRef).toList();
  }

  private static BlockRef block(Map<String, WclValue> fields) {
    List<DecoratorValue> decorators =
        fields.get("decorators").asList().stream()
            .map(WclValue::asMap)
            .map(
                entries ->
                    new DecoratorValue(entries.get("name").asString(), entries.get("args").asMap()))
            .toList();
    return new BlockRef(
        fields.get("kind").asString(),
        fields.get("id").tryAsString().orElse(null),
        fields.get("attributes").asMap(),
        blocks(fields.get("children")),
        decorators,
        fields.get("file").asString(),
        number(fields, "line"),
        number(fields, "column"));
  }

  private static int number(Map<String, WclValue> fields, String key) {
    return (int) fields.get(key).asInt();
  }

  private static final class Writer {
    final ByteArrayOutputStream out = new ByteArrayOutputStream();

    void value(WclValue value, int depth) {
      Mapper.checkDepth(depth);
      switch (value.getKind()) {
        case NULL -> tag(NULL);
        case BOOL -> tag(value.asBool() ? TRUE : FALSE);
        case INT -> tag(INT).number(value.asInt(), Long.BYTES);
        case FLOAT -> tag(FLOAT).number(Double.doubleToLongBits(value.asFloat()), Long.BYTES);
        case STRING -> tag(STRING).text(value.asString());
        case LIST, SET -> {
          tag(LIST).number(value.asList().size(), Integer.BYTES);
          value.asList().forEach(item -> value(item, depth + 1));
        }
        case MAP, BLOCK_REF -> {
          tag(MAP).number(value.asMap().size(), Integer.BYTES);
          value
              .asMap()
              .forEach((key, item) -> number(0, Integer.BYTES).text(key).value(item, depth + 1));
        }
      }
    }

    Writer tag(int tag) {
      return number(tag, 1);
    }

    Writer number(long bits, int size) {
      for (int i = 0; i < size; i++) {
        out.write((int) (bits >> 8 * i));
      }
      return this;
    }

    Writer text(String text) {
      byte[] bytes = Native.utf8(text);
      number(bytes.length, Integer.BYTES).out.writeBytes(bytes);
      return this;
    }
  }

  /** Reads what the library wrote, which needs no check. */
  private record Reader(ByteBuffer in, List<String> keys) {
    WclValue value() {
      int tag = in.get();
      return switch (tag) {
        case NULL -> WclValue.NULL;
        case FALSE, TRUE -> WclValue.ofBool(tag == TRUE);
        case INT -> WclValue.ofInt(in.getLong());
        case FLOAT -> WclValue.ofFloat(in.getDouble());
        case STRING -> WclValue.ofString(text());
        case LIST -> list();
        case MAP -> map();
        default -> WclValue.ofBlockRef(block(value().asMap()));
      };
    }

    WclValue list() {
      int count = in.getInt();
      var items = new ArrayList<WclValue>(count);
      for (int i = 0; i < count; i++) {
        items.add(value());
      }
      return WclValue.ofList(items);
    }

    WclValue map() {
      int count = in.getInt();
      var entries = new LinkedHashMap<String, WclValue>(count + count / 3 + 1);
      for (int i = 0; i < count; i++) {
        entries.put(key(), value());
      }
      return WclValue.ofMap(entries);
    }

    String key() {
      int repeated = in.getInt();
      if (repeated == 0) {
        keys.add(text());
      }
      return keys.get((repeated == 0 ? keys.size() : repeated) - 1);
    }

    String text() {
      int size = in.getInt();
      in.position(in.position() + size);
      return new String(in.array(), in.position() - size, size, UTF_8);
    }
  }
}
