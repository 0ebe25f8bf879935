package wcl;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import wcl.eval.BlockRef;
import wcl.eval.DecoratorValue;
import wcl.eval.WclValue;

/** Runs bindings/cases.wcl, whose head says how. */
class SharedCasesTest {
  record Options(
      Long maxIterations,
      Long maxMemory,
      Long maxOutput,
      Double timeout,
      Boolean strict,
      Boolean allowImports,
      Map<String, String> files) {
    ParseOptions toParseOptions() {
      var options = new ParseOptions().files(files);
      options = maxIterations == null ? options : options.maxIterations(maxIterations);
      options = maxMemory == null ? options : options.maxMemory(maxMemory);
      options = maxOutput == null ? options : options.maxOutput(maxOutput);
      options =
          timeout == null ? options : options.timeout(Duration.ofMillis((long) (timeout * 1000)));
      options = strict == null ? options : options.strict(strict);
      return allowImports == null ? options : options.allowImports(allowImports);
    }
  }

  static class Case {
    String source;
    String ask = "values";
    String argument;
    String expect;
    String contains;
    Options options;
    Map<String, Object> variables = Map.of();

    Object answer() {
      ParseOptions all = options == null ? new ParseOptions() : options.toParseOptions();
      all.functions(
          Map.of(
              "echo",
              args -> WclValue.ofList(List.of(args)),
              "fail",
              args -> {
                throw new IllegalStateException("broken on purpose");
              }));
      try (var program = Wcl.compile(source, all);
          var doc = program.run(variables)) {
        return switch (ask) {
          case "query" -> doc.query(argument);
          case "blocks" -> doc.getBlocksOfType(argument);
          case "write" -> doc.toText(Format.valueOf(argument.toUpperCase(Locale.ROOT)));
          case "format" -> Wcl.formatSource(source);
          case "rendered" -> doc.getDiagnostics().get(0).rendered();
          case "diagnostics" -> doc.getDiagnostics();
          default -> doc.getValues();
        };
      }
    }

    void check() {
      String outcome;
      try {
        outcome = spell(answer());
      } catch (WclException e) {
        outcome = "error " + e.getDiagnostics().get(0).code();
      }
      if (expect != null) {
        assertEquals(expect, outcome);
      } else {
        assertTrue(outcome.contains(contains), outcome);
      }
    }
  }

  record CaseFile(Map<String, Case> Case) {}

  static String spell(Object object) {
    if (object instanceof Collection<?> items) {
      return items.stream().map(SharedCasesTest::spell).collect(Collectors.joining(",", "[", "]"));
    } else if (object instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> entry.getKey() + ":" + spell(entry.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    } else if (object instanceof BlockRef b) {
      return "<%s#%s %s %s %s>"
          .formatted(
              b.getKind(),
              b.getId() == null ? "" : b.getId(),
              spell(b.getAttributes()),
              spell(b.getChildren()),
              spell(b.getDecorators()));
    } else if (object instanceof DecoratorValue decorator) {
      return "@" + decorator.name() + spell(decorator.args());
    } else if (object instanceof Diagnostic d) {
      return "'%s %s %s %d:%d-%d:%d'"
          .formatted(
              d.severity(), d.code(), d.file(), d.line(), d.column(), d.endLine(), d.endColumn());
    } else if (object instanceof WclValue value) {
      return switch (value.getKind()) {
        case FLOAT -> String.format(Locale.ROOT, "%.3f", value.asFloat());
        case STRING -> spell(value.asString());
        case LIST -> spell(value.asList());
        case MAP -> spell(value.asMap());
        case BLOCK_REF -> spell(value.asBlockRef());
        default -> value.toString();
      };
    }
    return "'" + object + "'";
  }

  @TestFactory
  Stream<DynamicTest> cases() {
    try (var doc = Wcl.parseFile("../cases.wcl")) {
      Map<String, Case> cases = doc.as(CaseFile.class).Case();
      assertTrue(cases.size() > 25);
      return cases.entrySet().stream()
          .map(entry -> DynamicTest.dynamicTest(entry.getKey(), entry.getValue()::check));
    }
  }
}
