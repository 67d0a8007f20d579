package dev.egret.jobs.internal;

import dev.egret.internal.features.InputReport;
import dev.egret.internal.gate.GateReport;
import dev.egret.internal.labels.JoinCounts;
import dev.egret.internal.train.Progress;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Shows a running job's accumulators as one line, and its warnings as they come. */
final class ProgressLine implements Consumer<Map<String, Object>> {
  private final Console console;
  private long firstRows;
  private long firstNanos;

  ProgressLine(Console console) {
    this.console = console;
  }

  @Override
  public void accept(Map<String, Object> accumulators) {
    InputReport input = new Reports(accumulators).input();
    input.notices().forEach(console::warn);
    console.badRows(0, input.firstBadRows());
    Progress progress = new Reports(accumulators).progress();
    Optional<JoinCounts> join = new Reports(accumulators).of(JoinCounts.class);
    String waiting =
        join.map(
                counts ->
                    "   " + Figures.count(counts.waitingRows(), "row") + " waiting for labels")
            .orElse("");
    if (progress.rows() == 0) {
      join.ifPresent(counts -> console.progress(waiting.strip()));
      return;
    }
    if (firstRows == 0) {
      firstRows = progress.rows();
      firstNanos = System.nanoTime();
    }
    StringBuilder line = new StringBuilder(Figures.count(progress.rows(), "row"));
    line.append("   loss ").append(Figures.measure(progress.progressiveLoss()));
    if (progress.rows() > firstRows) {
      double seconds = (System.nanoTime() - firstNanos) / 1e9;
      line.append("   ")
          .append(Figures.count(Math.round((progress.rows() - firstRows) / seconds)))
          .append(" rows/s");
    }
    line.append(waiting);
    new Reports(accumulators)
        .of(GateReport.class)
        .filter(gate -> gate.lastReason() != null)
        .ifPresent(gate -> line.append("   the gate is holding"));
    long bad = input.badRows();
    console.progress(bad == 0 ? line.toString() : line + "   " + Figures.count(bad) + " bad");
  }
}
