package wcl;

/** Prints the least time that it takes to load a file into Java's values. */
final class LoadTime {
  private LoadTime() {}

  public static void main(String[] arguments) {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 7; i++) {
      long start = System.nanoTime();
      try (var doc = Wcl.parseFile(arguments[0])) {
        doc.getValues();
      }
      least = Math.min(least, System.nanoTime() - start);
    }
    System.out.println(least / 1_000_000 + " ms");
  }
}
