package dev.egret.jobs.internal;

import dev.egret.connectors.internal.ModelStore;
import dev.egret.connectors.internal.RejectedRowWriter;
import dev.egret.internal.gate.GateReport;
import dev.egret.internal.labels.Fate;
import dev.egret.internal.labels.JoinCounts;
import dev.egret.internal.model.Certificate;
import dev.egret.internal.model.Loss;
import dev.egret.internal.train.KeyReport;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code egret train} prints. */
record TrainReport(TrainingJob.Outcome outcome, Loss loss, Outputs outputs) {
  Map<String, @Nullable Object> fields() {
    Reports reports = outcome.reports();
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("rows", reports.progress().rows());
    fields.put("bad_rows", reports.input().badRows());
    fields.put("progressive_loss", progressiveLoss());
    fields.put("seconds", outcome.seconds());
    fields.put("positive", reports.progress().positive());
    fields.put("snapshot", outcome.snapshot());
    fields.put("stopped", outcome.stopped());
    lastRefit()
        .ifPresent(
            certificate -> {
              Map<String, Object> refit = certificate.fields();
              refit.put("nonzeros", reports.refits().nonzeros());
              fields.put("refit", refit);
            });
    reports
        .of(KeyReport.class)
        .ifPresent(
            keys ->
                fields.put(
                    "keys",
                    new TreeMap<>(
                        Map.of("seen", keys.keys(), "with_own_model", keys.withOwnModel()))));
    reports.of(JoinCounts.class).ifPresent(counts -> fields.put("labels", fields(counts)));
    reports.of(GateReport.class).ifPresent(gate -> fields.put("gate", fields(gate)));
    reports.refitGate().ifPresent(gate -> fields.put("refit_gate", fields(gate)));
    return fields;
  }

  private static Map<String, Long> fields(JoinCounts counts) {
    Map<String, Long> fields = new LinkedHashMap<>();
    Arrays.stream(Fate.values()).forEach(fate -> fields.put(fate.key(), counts.of(fate)));
    fields.put("waiting_rows", counts.waitingRows());
    return fields;
  }

  private static Map<String, @Nullable Object> fields(GateReport gate) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("passed", gate.passed());
    fields.put("held", gate.held());
    fields.put("served_loss", gate.servedLoss());
    fields.put("reason", gate.lastReason());
    return fields;
  }

  private double progressiveLoss() {
    return outcome
        .reports()
        .of(KeyReport.class)
        .filter(keys -> keys.keys() > 0)
        .map(KeyReport::progressiveLoss)
        .orElse(outcome.reports().progress().progressiveLoss());
  }

  private Optional<Certificate> lastRefit() {
    RefitReport refits = outcome.reports().refits();
    return Optional.ofNullable(refits.failure() == null ? refits.certificate() : null);
  }

  List<String> lines() {
    Reports reports = outcome.reports();
    Progress progress = reports.progress();
    List<String> lines = new ArrayList<>();
    BiConsumer<String, String> add =
        (name, text) -> lines.add(Figures.format("  %-17s %s", name, text));
    lines.add(
        Figures.format(
            "%s %s in %.1f s.",
            outcome.stopped() ? "Stopped after" : "Learned from",
            Figures.count(progress.rows(), "row"),
            outcome.seconds()));
    if (progress.positive() != null) {
      add.accept("positive class", progress.positive());
    }
    add.accept(
        "progressive loss",
        Figures.measure(progressiveLoss())
            + (loss == Loss.SQUARED
                ? " (RMSE " + Figures.measure(Math.sqrt(2 * progressiveLoss())) + ")"
                : ""));
    if (reports.input().badRows() > 0) {
      add.accept("bad rows", badRows(reports.input().badRows()));
    }
    reports.of(JoinCounts.class).ifPresent(counts -> add.accept("join", joined(counts)));
    reports
        .of(KeyReport.class)
        .ifPresent(
            keys ->
                add.accept(
                    "keys",
                    Figures.count(keys.keys())
                        + ", of which "
                        + Figures.count(keys.withOwnModel())
                        + " have a model of their own"));
    ModelStore store = outputs.stores().get(0);
    ModelStore refits = store.beside(ModelStore.REFITS);
    reports.of(GateReport.class).ifPresent(gate -> add.accept("gate", gated(gate, store)));
    add.accept("model", outcome.snapshot());
    lastRefit()
        .ifPresent(
            last ->
                add.accept(
                    "refit",
                    Figures.format(
                        "%s: %s at l1 = %.4g, on %s; gap %s",
                        refits,
                        Figures.count(reports.refits().nonzeros(), "weight"),
                        last.l1(),
                        Figures.count(last.rows(), "row"),
                        Figures.gap(last.gap()))));
    reports.refitGate().ifPresent(gate -> add.accept("refit's gate", gated(gate, refits)));
    return lines;
  }

  private String badRows(long count) {
    String kept =
        count > RejectedRowWriter.ROWS_KEPT
            ? ", skipped; the first are kept in "
            : ", skipped and kept in ";
    return Figures.count(count)
        + outputs
            .rejected()
            .map(folder -> kept + folder)
            .orElse(", skipped; add a folder as an --output to keep them");
  }

  private static String joined(JoinCounts counts) {
    return fields(counts).entrySet().stream()
        .filter(count -> count.getValue() > 0)
        .map(
            count ->
                Figures.count(
                    count.getValue(), count.getKey().replace('_', ' ').replaceFirst("s$", "")))
        .collect(Collectors.joining(", "));
  }

  private static String gated(GateReport gate, ModelStore store) {
    return Figures.count(gate.passed())
        + " passed, "
        + Figures.count(gate.held())
        + " held"
        + (gate.held() > 0 ? " in " + store.beside(ModelStore.HELD) : "")
        + (gate.passed() > 0
            ? "; the model's loss on its rows is " + Figures.measure(gate.servedLoss())
            : "");
  }
}
