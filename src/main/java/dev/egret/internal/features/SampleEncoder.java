package dev.egret.internal.features;

import dev.egret.EgretException;
import dev.egret.RejectedRow;
import dev.egret.internal.input.BadRows;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.input.Rows;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The reading half of training: turns blocks of rows into batches of samples, after a warm-up.
 *
 * <pre>
 * state, version 1:
 *   version, good rows, positive rows, bad rows, notices, whether the warm-up has ended, then
 *   the schema and the classes if it has, or the blocks that it holds if not
 * </pre>
 */
public final class SampleEncoder {
  private static final int STATE_VERSION = 1;

  private final DataOptions options;
  private final Consumer<byte[]> batches;
  private final Consumer<RejectedRow> rejects;
  private final BadRows badRows;
  private final List<String> notices = new ArrayList<>();
  private final RawRow row = new RawRow();
  private WarmUp warmUp;
  private @Nullable Decided decided;
  private @Nullable Binding binding;
  private long goodRows;
  private long positiveRows;

  private record Decided(BatchWriter writer, LabelReader labels) {}

  private record Binding(Rows rows, Featurizer featurizer) {}

  /** Makes an encoder whose {@code batches} are messages for a {@link BatchReader}. */
  public SampleEncoder(
      DataOptions options, Consumer<byte[]> batches, Consumer<RejectedRow> rejects) {
    this.options = options;
    this.batches = batches;
    this.rejects = rejects;
    badRows = new BadRows(options.strict());
    warmUp = new WarmUp(options);
  }

  public void accept(RowBlock block) {
    if (decided != null) {
      encode(block, decided);
      return;
    }
    options.labelColumns().requireAll(block.layout());
    warmUp.add(block);
    if (warmUp.isFull()) {
      decide();
    }
  }

  public boolean isWarmingUp() {
    return decided == null;
  }

  /** Returns whether the warm-up has a good row to decide on. */
  public boolean holdsRowsBack() {
    return warmUp.hasGoodRows();
  }

  /** Ends the warm-up early, for a slow stream, if it {@link #holdsRowsBack}. */
  public void cutWarmUpShort() {
    if (holdsRowsBack()) {
      decide();
    }
  }

  /** Sends the partial batch. */
  public void flush() {
    if (decided != null && !decided.writer.isEmpty()) {
      batches.accept(decided.writer.takeMessage(decided.labels.classes()));
    }
  }

  /** Ends a bounded input, and refuses one that no model should come from. */
  public void finish() {
    List<String> labels = warmUp.labels().labels();
    if (decided == null) {
      decide();
    }
    badRows.requireMostlyGood(goodRows);
    String positive = options.positive();
    if (positive != null && positiveRows == 0) {
      throw new EgretException(
          "no row has the label "
              + Text.quote(positive)
              + " that --positive names"
              + (labels.isEmpty() ? "" : "; the labels are " + Text.quoteAll(labels)));
    }
    if (!options.regression() && (positiveRows == 0 || positiveRows == goodRows)) {
      notices.add("every row has the same label, so the model tells no rows apart");
    }
    flush();
  }

  public InputReport report() {
    return new InputReport(badRows.count(), badRows.first(), List.copyOf(notices));
  }

  private void decide() {
    WarmUp ended = warmUp;
    warmUp = new WarmUp(options);
    Decided decision = begin(ended.decide(notices::add), ended.labels().classes());
    ended.blocks().forEach(block -> encode(block, decision));
    if (!ended.hasGoodRows()) {
      badRows.requireMostlyGood(0);
    }
  }

  private Decided begin(Schema schema, Classes classes) {
    decided =
        new Decided(new BatchWriter(schema), new LabelReader(classes, options.positive() == null));
    return decided;
  }

  private void encode(RowBlock block, Decided decision) {
    Layout layout = block.layout();
    BatchWriter writer = decision.writer;
    if (binding == null || !binding.rows.layout().equals(layout)) {
      LabelColumns columns = options.labelColumns();
      columns.requireAll(layout);
      binding =
          new Binding(
              Rows.of(layout, columns),
              new Featurizer(writer.schema().recipe(), writer.names(), true, layout, columns));
    }
    Rows rows = binding.rows;
    Featurizer featurizer = binding.featurizer;
    rows.open(block);
    while (rows.next(row)) {
      encodeRow(rows, featurizer, decision);
    }
  }

  private void encodeRow(Rows rows, Featurizer featurizer, Decided decision) {
    if (!row.isBad()) {
      Features features = featurizer.apply(row);
      double target = decision.labels.read(row);
      if (!row.isBad()) {
        goodRows++;
        positiveRows += target == 1 ? 1 : 0;
        if (decision.writer.add(features, target, row.weight)) {
          flush();
        }
        return;
      }
    }
    RejectedRow rejected = rows.rejected(row);
    rejects.accept(rejected);
    badRows.add(row, rejected);
  }

  /** Returns the state. The partial batch is no part of it, so {@link #flush} comes first. */
  public byte[][] state() {
    ByteWriter out = new ByteWriter();
    out.putInt(STATE_VERSION);
    out.putLong(goodRows);
    out.putLong(positiveRows);
    badRows.write(out);
    out.putStrings(notices);
    out.putBoolean(decided != null);
    if (decided != null) {
      decided.writer.schema().write(out);
      decided.labels.classes().write(out);
    } else {
      out.putInt(warmUp.blocks().size());
      warmUp.blocks().forEach(block -> block.write(out));
    }
    return out.toChunks();
  }

  /** Puts a new encoder into a saved state. */
  public void restore(byte[][] state) {
    ByteReader in = new ByteReader(state);
    in.getVersion("reader's state", STATE_VERSION);
    goodRows = in.getLong();
    positiveRows = in.getLong();
    badRows.restore(in);
    notices.addAll(in.getStrings());
    if (in.getBoolean()) {
      begin(Schema.read(in), Classes.read(in));
    } else {
      in.getList(RowBlock::read).forEach(warmUp::add);
    }
  }
}
