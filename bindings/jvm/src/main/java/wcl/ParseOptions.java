package wcl;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import wcl.eval.WclValue;

/** What a document may read and spend. Each option that is not set keeps its default. */
public final class ParseOptions {
  final Map<String, WclValue> named = new LinkedHashMap<>();
  Map<String, Function<WclValue[], WclValue>> functions = Map.of();
  Map<String, WclValue> variables = Map.of();
  Canceller canceller;

  /** Sets any option by its name in the C API, such as {@code mergeConflictMode}. */
  public ParseOptions option(String name, Object value) {
    named.put(name, Mapper.toValue(value));
    return this;
  }

  /** Sets the functions that the document may call. Whatever one throws is E056 at the call. */
  public ParseOptions functions(Map<String, Function<WclValue[], WclValue>> functions) {
    this.functions = Map.copyOf(functions);
    return this;
  }

  /** Sets variables for each run, which those of the run itself replace. */
  public ParseOptions variables(Map<String, ?> variables) {
    this.variables = Mapper.toValue(variables).asMap();
    return this;
  }

  /** Sets what cancels the compile, and each run that has no canceller of its own. */
  public ParseOptions canceller(Canceller canceller) {
    this.canceller = canceller;
    return this;
  }

  /** Sets the time for the compile and one run together. */
  public ParseOptions timeout(Duration timeout) {
    return option("timeout", timeout.getSeconds() + timeout.getNano() / 1e9);
  }

  /** Sets the folder that no import may leave: by default the entry file's, or the current one. */
  public ParseOptions rootDir(String folder) {
    return option("rootDir", folder);
  }

  public ParseOptions allowImports(boolean allowed) {
    return option("allowImports", allowed);
  }

  public ParseOptions libPaths(List<String> folders) {
    return option("libPaths", folders);
  }

  /** Sets the variables of the environment that {@code env} may read. */
  public ParseOptions allowEnv(List<String> globs) {
    return option("allowEnv", globs);
  }

  /** Sets texts by their paths, which then stand in for the disk. */
  public ParseOptions files(Map<String, String> texts) {
    return option("files", texts);
  }

  /** Makes warnings errors, but for the lints. */
  public ParseOptions strict(boolean strict) {
    return option("strict", strict);
  }

  /** Sets the warnings that become errors: each a code such as "W104", a lint's name, or "all". */
  public ParseOptions deny(List<String> warnings) {
    return option("deny", warnings);
  }

  /** Sets the warnings that are dropped, named as for {@link #deny}. */
  public ParseOptions allow(List<String> warnings) {
    return option("allow", warnings);
  }

  public ParseOptions maxImportDepth(int depth) {
    return option("maxImportDepth", depth);
  }

  public ParseOptions maxMacroDepth(int depth) {
    return option("maxMacroDepth", depth);
  }

  public ParseOptions maxLoopDepth(int depth) {
    return option("maxLoopDepth", depth);
  }

  public ParseOptions maxIterations(long count) {
    return option("maxIterations", count);
  }

  public ParseOptions maxMemory(long bytes) {
    return option("maxMemory", bytes);
  }

  public ParseOptions maxOutput(long bytes) {
    return option("maxOutput", bytes);
  }
}
