package wcl;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** The libraries that {@code import <name.wcl>} finds. */
public final class LibraryManager {
  private LibraryManager() {}

  /** Gives the files in the default folders, in the order of search. */
  public static List<Path> list() {
    String[] paths = Native.text(Native.wcl_list_libraries()).split("\0");
    return Arrays.stream(paths).filter(path -> !path.isEmpty()).map(Path::of).toList();
  }
}
