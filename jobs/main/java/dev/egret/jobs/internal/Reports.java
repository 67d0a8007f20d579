package dev.egret.jobs.internal;

import dev.egret.flink.internal.LatestValue;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.gate.GateReport;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitReport;
import java.util.Map;
import java.util.Optional;

/** What a job's operators have told its client so far. */
record Reports(Map<String, Object> accumulators) {
  <T> Optional<T> of(Class<T> type) {
    return LatestValue.among(accumulators, TrainingJob.NAME, type).findFirst();
  }

  Progress progress() {
    return LatestValue.among(accumulators, TrainingJob.NAME, Progress.class)
        .reduce(Progress::plus)
        .orElse(Progress.NONE);
  }

  InputReport input() {
    return of(InputReport.class).orElse(InputReport.EMPTY);
  }

  RefitReport refits() {
    return of(RefitReport.class).orElse(RefitReport.NONE);
  }

  Optional<GateReport> refitGate() {
    return LatestValue.among(accumulators, Publishing.REFIT_GATE, GateReport.class).findFirst();
  }
}
