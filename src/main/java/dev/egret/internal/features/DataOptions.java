package dev.egret.internal.features;

import dev.egret.internal.input.LabelColumns;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about the data.
 *
 * @param positive the label to learn against all others, if one was named
 * @param kinds the columns that the user gave each kind; a number column is listed as sparse
 * @param absentIsMissing whether a number that a row lacks is missing or 0; null to tell by the
 *     data
 */
public record DataOptions(
    LabelColumns labelColumns,
    boolean regression,
    boolean manyClasses,
    @Nullable String positive,
    Map<Column.Kind, List<String>> kinds,
    List<Cross> crosses,
    @Nullable Boolean absentIsMissing,
    int maxFeatures,
    boolean strict) {
  /** Returns each column or namespace that an option names, with that option's flag. */
  Map<String, String> flagsByName() {
    Map<String, String> flags = new LinkedHashMap<>();
    kinds.forEach((kind, names) -> names.forEach(name -> flags.putIfAbsent(name, flag(kind))));
    for (Cross cross : crosses) {
      flags.putIfAbsent(cross.first(), "--cross");
      flags.putIfAbsent(cross.second(), "--cross");
    }
    return flags;
  }

  private static String flag(Column.Kind kind) {
    return switch (kind) {
      case DENSE, SPARSE -> "--numeric";
      case CATEGORY -> "--categorical";
      case TEXT -> "--text";
      case KEY -> "--key";
      case IGNORED -> "--ignore";
    };
  }
}
