package dev.egret.internal.features;

import dev.egret.internal.input.Format;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about the data.
 *
 * @param positive the label to learn against all others, if one was named
 */
public record DataOptions(
    LabelColumns labelColumns,
    boolean regression,
    @Nullable String positive,
    List<String> ignore,
    List<String> categorical,
    boolean strict) {

  /** Refuses a CSV file that lacks a column which these options name. */
  void requireColumns(List<Layout> layouts) {
    if (layouts.stream().allMatch(layout -> layout.format() == Format.CSV)) {
      requireInAny(layouts, "--ignore", ignore);
      requireInAny(layouts, "--categorical", categorical);
    }
  }

  private static void requireInAny(List<Layout> layouts, String flag, List<String> names) {
    for (String name : names) {
      if (!layouts.isEmpty()
          && layouts.stream().allMatch(layout -> LabelColumns.indexOf(layout, name) < 0)) {
        throw LabelColumns.unknown(layouts.get(0), flag, name);
      }
    }
  }
}
