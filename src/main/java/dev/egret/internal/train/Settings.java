package dev.egret.internal.train;

import static java.util.Objects.requireNonNull;

import dev.egret.EgretException;
import dev.egret.internal.features.Column;
import dev.egret.internal.features.Cross;
import dev.egret.internal.features.DataOptions;
import dev.egret.internal.input.Cells;
import dev.egret.internal.input.CsvRecord;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.ValueRows;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Text;
import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.learn.GrowthSchedule;
import dev.egret.internal.learn.StoreLimit;
import dev.egret.internal.model.Loss;
import dev.egret.internal.quadratic.Solver;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The value of each {@link Option}, checked as a whole when it is made. Immutable. */
public final class Settings implements Serializable {
  /** Flink's maximum parallelism, which it can't change once there is state. */
  public static final int MOST_LEARNERS = 1024;

  private static final long serialVersionUID = 1L;
  private static final int MOST_FEATURES = 80_000_000;

  private final EnumMap<Option, String> given = new EnumMap<>(Option.class);

  /** Takes the options that the user gave, as text, and refuses a wrong one in one line. */
  public Settings(Map<Option, String> options) {
    given.putAll(options);
    data();
    step();
    schedule();
    storeLimit();
    l1();
    l2();
    standardize();
    seed();
    snapshotEvery();
    parallelism();
    for (Option option : List.of(Option.STEP, Option.SCHEDULE)) {
      if (method() == Method.AUTO && given.containsKey(option)) {
        throw new EgretException(
            option.flag() + " needs --method egr-saga or egr-sag; auto sets its own");
      }
    }
    if (!refits() && given.containsKey(Option.L1)) {
      throw new EgretException(
          "--l1 needs --refit, or the command lasso: the streaming learner has no L1 penalty");
    }
    if (loss() == Loss.SQUARED && given.containsKey(Option.POSITIVE)) {
      throw new EgretException("--positive names a class, but --loss squared predicts a number");
    }
  }

  /** Returns the settings of a lasso, which is a refit of the whole input. */
  public static Settings forLasso(Map<Option, String> options) {
    Map<Option, String> refitting = new HashMap<>(options);
    refitting.put(Option.REFIT, "true");
    return new Settings(refitting);
  }

  public DataOptions data() {
    String positive = given.get(Option.POSITIVE);
    return new DataOptions(
        new LabelColumns(given.get(Option.LABEL), given.get(Option.WEIGHT)),
        loss() == Loss.SQUARED,
        positive == null ? null : positive.strip(),
        kinds(),
        crosses(),
        absentIsMissing(),
        (int) integer(Option.MAX_FEATURES, 1, MOST_FEATURES),
        isOn(Option.STRICT));
  }

  /** Where two options name a column, the first of these wins. */
  private Map<Column.Kind, List<String>> kinds() {
    Map<Column.Kind, List<String>> kinds = new LinkedHashMap<>();
    kinds.put(Column.Kind.IGNORED, list(Option.IGNORE));
    kinds.put(Column.Kind.TEXT, list(Option.TEXT));
    kinds.put(Column.Kind.CATEGORY, list(Option.CATEGORICAL));
    kinds.put(Column.Kind.SPARSE, list(Option.NUMERIC));
    return kinds;
  }

  private List<Cross> crosses() {
    List<String> names = list(Option.CROSS);
    if (names.size() % 2 != 0) {
      throw wrong(Option.CROSS, "two names, such as site,device");
    }
    for (String name : names) {
      if (list(Option.IGNORE).contains(name)) {
        throw new EgretException(
            "--cross names " + Text.quote(name) + ", which --ignore leaves out");
      }
    }
    return IntStream.range(0, names.size() / 2)
        .mapToObj(pair -> new Cross(names.get(2 * pair), names.get(2 * pair + 1)))
        .toList();
  }

  private @Nullable Boolean absentIsMissing() {
    if (!given.containsKey(Option.ABSENT)) {
      return null;
    }
    if (!List.of("missing", "zero").contains(text(Option.ABSENT))) {
      throw wrong(Option.ABSENT, "missing or zero");
    }
    return text(Option.ABSENT).equals("missing");
  }

  public Loss loss() {
    return Text.choice(Loss.class, Option.LOSS.flag(), text(Option.LOSS));
  }

  Method method() {
    return Text.choice(Method.class, Option.METHOD.flag(), text(Option.METHOD));
  }

  OptionalDouble step() {
    return given.containsKey(Option.STEP)
        ? OptionalDouble.of(number(Option.STEP, Double.MIN_VALUE, "above 0"))
        : OptionalDouble.empty();
  }

  GrowthSchedule schedule() {
    return GrowthSchedule.parse(text(Option.SCHEDULE));
  }

  StoreLimit storeLimit() {
    return given.containsKey(Option.STORE_SIZE)
        ? StoreLimit.ofSamples((int) integer(Option.STORE_SIZE, 1, StoreLimit.LARGEST))
        : StoreLimit.DEFAULT;
  }

  public boolean refits() {
    return isOn(Option.REFIT);
  }

  public LassoOptions lasso(boolean intercept, Solver solver, double tolerance) {
    return new LassoOptions(
        loss(), l1(), l2(), standardize(), intercept, solver, tolerance, seed());
  }

  private @Nullable Double l1() {
    return given.containsKey(Option.L1) ? number(Option.L1, 0, "of 0 or more") : null;
  }

  public double l2() {
    return number(Option.L2, 0, "of 0 or more");
  }

  public boolean standardize() {
    return !isOn(Option.NO_STANDARDIZE);
  }

  public long seed() {
    return integer(Option.SEED, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  public int parallelism() {
    return (int) integer(Option.PARALLELISM, 1, MOST_LEARNERS);
  }

  public Interval snapshotEvery() {
    return Interval.parse(Option.SNAPSHOT_EVERY.flag(), text(Option.SNAPSHOT_EVERY));
  }

  /** Returns each option in force, by name, for a snapshot to record. */
  public Map<String, String> describe() {
    return describe(EnumSet.allOf(Option.class));
  }

  /** Returns those of {@link #describe()} that shape a batch fit. */
  public Map<String, String> describeLasso() {
    Map<String, String> described = describe(Option.ofLasso());
    described.put(Text.spelling(Option.METHOD), "lasso");
    return described;
  }

  private Map<String, String> describe(Set<Option> options) {
    Map<String, String> described = new LinkedHashMap<>();
    for (Option option : options) {
      String value = given.getOrDefault(option, option.defaultValue());
      if (value != null && !(option == Option.SCHEDULE && method() == Method.AUTO)) {
        described.put(Text.spelling(option), value);
      }
    }
    return described;
  }

  /** Writes the options that a restored run must share with this one. */
  void writeStateShaping(ByteWriter out) {
    List<Option> shaping = Arrays.stream(Option.values()).filter(Option::shapesState).toList();
    out.putStrings(shaping.stream().map(Text::spelling).toList());
    shaping.forEach(option -> out.putString(comparable(option)));
  }

  /** Refuses a state that was learned under options which contradict these. */
  void requireSameStateShaping(ByteReader in) {
    for (String name : in.getStrings()) {
      Option option = Text.choice(Option.class, "a saved option", name);
      String saved = in.getString();
      if (!saved.equals(comparable(option))) {
        throw new EgretException(
            "the saved state was learned with %s %s, so it can't go on with %s"
                .formatted(option.flag(), Text.quote(saved), Text.quote(comparable(option))));
      }
    }
  }

  /** Returns one spelling for each meaning of the option. */
  private String comparable(Option option) {
    return switch (option) {
      case LOSS -> Text.spelling(loss());
      case METHOD -> Text.spelling(method());
      case L2 -> ValueRows.text(l2());
      case NO_STANDARDIZE -> String.valueOf(isOn(option));
      case MAX_FEATURES -> String.valueOf(data().maxFeatures());
      case IGNORE, CATEGORICAL, NUMERIC, TEXT ->
          CsvRecord.join(list(option).stream().sorted().toList());
      default -> given.getOrDefault(option, "");
    };
  }

  private String text(Option option) {
    return requireNonNull(given.getOrDefault(option, option.defaultValue()));
  }

  private boolean isOn(Option option) {
    String value = given.getOrDefault(option, "false");
    if (!value.equals("true") && !value.equals("false")) {
      throw wrong(option, "true or false");
    }
    return value.equals("true");
  }

  private List<String> list(Option option) {
    return given.containsKey(option)
        ? CsvRecord.split(text(option)).stream().filter(name -> !name.isEmpty()).toList()
        : List.of();
  }

  private double number(Option option, double least, String range) {
    double value = Cells.number(text(option));
    if (!(value >= least && Double.isFinite(value))) {
      throw wrong(option, "a number " + range);
    }
    return value;
  }

  private long integer(Option option, long least, long most) {
    String expected =
        least == Long.MIN_VALUE ? "a whole number" : "a whole number from " + least + " to " + most;
    long value;
    try {
      value = Long.parseLong(text(option));
    } catch (NumberFormatException e) {
      throw wrong(option, expected);
    }
    if (value < least || value > most) {
      throw wrong(option, expected);
    }
    return value;
  }

  private EgretException wrong(Option option, String expected) {
    return new EgretException(
        option.flag() + " must be " + expected + ", not " + Text.quote(text(option)));
  }
}
