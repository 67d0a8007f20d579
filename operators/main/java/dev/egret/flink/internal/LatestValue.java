package dev.egret.flink.internal;

import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.accumulators.SimpleAccumulator;

/** An accumulator that keeps the last value given. Heartbeats carry it to the job's client. */
public final class LatestValue<T extends Serializable> implements SimpleAccumulator<T> {
  private static final long serialVersionUID = 1L;

  private volatile T value;

  LatestValue(T value) {
    this.value = value;
  }

  /**
   * Returns the name under which a subtask of the learner with this prefix reports values of a
   * type.
   */
  static String name(String prefix, Class<?> type, int subtask) {
    return prefix + "-" + type.getSimpleName() + "-" + subtask;
  }

  /** Picks what each subtask has reported from a job's accumulators. */
  public static <T> Stream<T> among(
      Map<String, Object> accumulators, String prefix, Class<T> type) {
    return new TreeMap<>(accumulators)
        .entrySet().stream()
            .filter(each -> each.getKey().startsWith(prefix + "-" + type.getSimpleName() + "-"))
            .map(each -> type.cast(each.getValue()));
  }

  @Override
  public void add(T latest) {
    value = latest;
  }

  @Override
  public T getLocalValue() {
    return value;
  }

  @Override
  public void resetLocal() {
    // The last value stays true until the next.
  }

  @Override
  public void merge(Accumulator<T, T> other) {
    value = other.getLocalValue();
  }

  @Override
  public LatestValue<T> clone() {
    return new LatestValue<>(value);
  }
}
