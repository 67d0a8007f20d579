package dev.egret.internal.features;

import dev.egret.internal.io.Capacity;
import java.util.Arrays;

/**
 * The names of one row, to be looked up together. One at a time, each look-up in a large vocabulary
 * would wait out its own cache miss; together, the misses overlap.
 */
final class NameLookups {
  int count;
  int[] parents = new int[32];
  int[] starts = new int[32];
  int[] ends = new int[32];
  long[] keys = new long[32];

  int[] tags = new int[32];
  long[] differences = new long[32];

  /** The names that were not in their first slot, or are too long to be settled by it. */
  int[] unsettled = new int[32];

  /** Each name's first slot during the look-up, and its id afterwards. */
  int[] ids = new int[32];

  void add(int parent, int start, int end) {
    if (count == parents.length) {
      parents = Capacity.atLeast(parents, count + 1);
      starts = Arrays.copyOf(starts, parents.length);
      ends = Arrays.copyOf(ends, parents.length);
      keys = new long[parents.length];
      tags = new int[parents.length];
      differences = new long[parents.length];
      unsettled = new int[parents.length];
      ids = new int[parents.length];
    }
    parents[count] = parent;
    starts[count] = start;
    ends[count++] = end;
  }
}
