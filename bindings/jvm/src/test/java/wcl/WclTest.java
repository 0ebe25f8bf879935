package wcl;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import wcl.eval.WclValue;

/** What is particular to the JVM. */
class WclTest {
  enum Mode {
    FAST,
    VERY_SAFE
  }

  record Server(List<Short> ports, Mode mode, Optional<String> host) {}

  static class Config {
    String name;
    long maxBytes;
    boolean debug = true;
    Map<String, Server> server;
  }

  @Test
  void valuesAndBlocks() {
    try (var doc =
        Wcl.parse("z = set([2, 1])\n@deprecated dock d1 { @sensitive depth = 4 }\na { }")) {
      assertEquals(List.of("z", "dock", "a"), List.copyOf(doc.getValues().keySet()));
      assertEquals(Set.of(WclValue.ofInt(1), WclValue.ofInt(2)), doc.getValues().get("z").asSet());
      assertEquals(Optional.empty(), doc.getValues().get("z").tryAsString());
      assertThrows(IllegalStateException.class, doc.getValues().get("z")::asInt);
      var dock = doc.getBlocks().get(0);
      assertEquals(
          List.of(2, 4L, true),
          List.of(dock.line(), dock.get("depth").asInt(), dock.hasDecorator("deprecated")));
      assertNull(dock.get("width"));
      assertFalse(doc.hasErrors() || doc.getDiagnostics().isEmpty());
      assertTrue(doc.toRedactedText(Format.COMPACT_JSON).contains("\"depth\":\"<redacted>\""));
    }
  }

  @Test
  void readingIntoTypes() {
    Config config =
        Wcl.fromString(
            "name = \"n\"\nmax_bytes = 9007199254740993\nserver a { ports = [80], mode = :very_safe }",
            Config.class);
    assertEquals(
        List.of("n", 9007199254740993L, true), List.of(config.name, config.maxBytes, config.debug));
    assertEquals(
        new Server(List.of((short) 80), Mode.VERY_SAFE, Optional.empty()), config.server.get("a"));
    assertEquals(Map.of("a", List.of(1L, 0.5)), Wcl.fromString("a = [1, 0.5]", Map.class));
    var misfit =
        assertThrows(
            IllegalArgumentException.class,
            () -> Wcl.fromString("server a { ports = [1, 40000] }", Config.class));
    assertEquals("server.a.ports[1]: INT does not fit Short", misfit.getMessage());
    assertTrue(
        assertThrows(WclException.class, () -> Wcl.fromString("x = 1 / 0", Map.class))
            .getMessage()
            .startsWith("error[E051]"));
  }

  @Test
  void writingSourceKeepsTextAsText() {
    assertEquals(
        "ports = [1]\nmode = \"fast\"\nhost = null\n",
        Wcl.toString(new Server(List.of((short) 1), Mode.FAST, Optional.empty())));
    assertEquals(
        "a = {\n  b = 1\n}\n", Wcl.toStringPretty(Map.of("a", Map.of("b", 1))).replace(",", ""));
    Map<String, ?> odd =
        Map.of(
            "a b",
            "${x} \"\\\n\0é",
            "let",
            Map.of("true", Long.MIN_VALUE, "if", 1e-20, "", Map.of()),
            "null",
            List.of(1e300));
    assertEquals(odd, Wcl.fromString(Wcl.toString(odd), Map.class));
    assertEquals(odd, Wcl.fromString(Wcl.toStringPretty(odd), Map.class));
  }

  @Test
  void filesAndLibraries() throws IOException {
    Path folder = Files.createDirectories(Path.of(System.getenv("XDG_DATA_HOME"), "wcl/lib"));
    assertEquals(
        Files.writeString(folder.resolve("mine.wcl"), "a = v"), LibraryManager.list().get(0));
    try (var doc =
        Wcl.parse(
            "import \"mine.wcl\"",
            new ParseOptions().rootDir(folder.toString()).variables(Map.of("v", 3)))) {
      assertEquals(3, doc.getValues().get("a").asInt());
    }
    assertThrows(UncheckedIOException.class, () -> Wcl.parseFile("none.wcl"));
  }

  @Test
  void denyAndAllow() {
    var options = new ParseOptions().deny(List.of("all")).allow(List.of("W002"));
    try (var doc = Wcl.parse("let a = 1\nb = \"${null}\"", options)) {
      assertEquals(List.of("W104"), doc.getDiagnostics().stream().map(Diagnostic::code).toList());
      assertTrue(doc.hasErrors());
    }
  }

  @Test
  void theDeepestDocumentsFitTheStackOfAUsualThread() {
    String blocks = "a {".repeat(500) + "x = y" + "}".repeat(500);
    String lambdas = "let f = " + "p => ".repeat(500) + "1";
    Supplier<Boolean> load =
        () -> Wcl.parse("y = 1\n" + lambdas + "\n" + blocks).getValues().containsKey("a");
    assertTrue(CompletableFuture.supplyAsync(load, work -> new Thread(work).start()).join());
  }

  @Test
  void wrongArguments() {
    var cyclic = new ArrayList<Object>();
    cyclic.add(cyclic);
    assertThrows(NullPointerException.class, () -> Wcl.parse(null));
    assertThrows(IllegalArgumentException.class, () -> Wcl.parse("x = \"\ud800\""));
    assertThrows(IllegalArgumentException.class, () -> Wcl.parseFile("a\0b"));
    assertThrows(
        IllegalArgumentException.class, () -> Wcl.parse("", new ParseOptions().maxMemory(-1)));
    assertThrows(
        IllegalArgumentException.class, () -> new ParseOptions().variables(Map.of("v", cyclic)));
  }

  @Test
  void closing() {
    var doc = Wcl.parse("x = 1");
    doc.getValues();
    doc.close();
    doc.close();
    assertThrows(IllegalStateException.class, doc::getValues);
    assertThrows(IllegalStateException.class, () -> doc.query("a"));
  }

  @Test
  void threadsShareAProgramAndCancelIt() {
    var canceller = new Canceller();
    try (var program =
        Wcl.compile(
            "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, size)", null)) {
      var endless =
          CompletableFuture.supplyAsync(
              () -> program.run(Map.of("size", 90), canceller), work -> new Thread(work).start());
      assertEquals(
          8 * 55,
          IntStream.range(0, 8)
              .parallel()
              .mapToLong(i -> program.run(Map.of("size", 10)).getValues().get("x").asInt())
              .sum());
      canceller.cancel();
      assertEquals("E057", endless.join().getErrors().get(0).code());
    }
  }

  private static long residentAfter(int runs, WclProgram program) throws IOException {
    for (int i = 0; i < runs; i++) {
      try (var doc = program.run(Map.of("v", "text".repeat(20), "n", i % 10))) {
        assertTrue(doc.hasErrors() || doc.getValues().containsKey("a"));
      }
    }
    return Long.parseLong(Files.readString(Path.of("/proc/self/statm")).split(" ")[1]) * 4096;
  }

  @Test
  void memoryStaysFlat() throws IOException {
    try (var program =
        Wcl.compile(
            "a b { x = f(v), y = 1 / n }",
            new ParseOptions().functions(Map.of("f", args -> args[0])))) {
      long before = residentAfter(20_000, program);
      long growth = residentAfter(100_000, program) - before;
      assertTrue(growth < 8_000_000, growth + " bytes more");
    }
  }
}
