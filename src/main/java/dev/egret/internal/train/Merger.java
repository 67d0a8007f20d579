package dev.egret.internal.train;

import static java.util.Objects.requireNonNull;

import dev.egret.Snapshot;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.learn.Estimate;
import dev.egret.internal.model.LinearModel;
import dev.egret.internal.model.Provenance;
import dev.egret.internal.model.SnapshotContent;
import dev.egret.internal.model.SnapshotEnvelope;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Turns the learners' answers to each mark into one snapshot. It has no state to save, because each
 * learner answers a mark before it passes on the checkpoint barrier that follows it.
 */
public final class Merger {
  private final Settings settings;
  private final int learners;
  private final Consumer<Snapshot> snapshots;
  private final NavigableMap<Long, List<LocalModel>> waiting = new TreeMap<>();

  public Merger(Settings settings, int learners, Consumer<Snapshot> snapshots) {
    this.settings = settings;
    this.learners = learners;
    this.snapshots = snapshots;
  }

  public void accept(LocalModel part) {
    List<LocalModel> parts =
        waiting.computeIfAbsent(part.mark.sequence(), unused -> new ArrayList<>());
    parts.add(part);
    if (parts.size() == learners) {
      waiting.headMap(part.mark.sequence(), true).clear();
      // In a fixed order, so that the sums don't depend on who came first.
      parts.sort(Comparator.comparingInt(each -> each.learner));
      if (part.mark.newRows() || parts.stream().anyMatch(each -> each.changedAtEnd)) {
        snapshots.accept(Snapshot.fromBytes(merge(parts, part.mark).toBytes()));
      }
    }
  }

  private SnapshotContent merge(List<LocalModel> parts, Mark mark) {
    BatchReader batches = requireNonNull(parts.get(0).batches);
    // A class is merged among the learners that have met it.
    List<Estimate> merged =
        IntStream.range(
                0, parts.stream().mapToInt(part -> part.estimates.size()).max().orElseThrow())
            .mapToObj(
                output ->
                    Estimate.merge(
                        parts.stream()
                            .flatMap(part -> part.estimates.stream().skip(output).limit(1))
                            .toList()))
            .toList();
    Tally tally = parts.stream().map(part -> part.tally).reduce(Tally.NONE, Tally::plus);
    return new SnapshotContent(
        new LinearModel(
            settings.loss(),
            settings.data().labelColumns(),
            batches.classes(),
            batches.schema().recipe().forScoring(merged.get(0)::denseMean),
            batches.names(),
            merged.stream().map(Estimate::weights).toArray(double[][]::new)),
        new Provenance(
            new SnapshotEnvelope(mark.sequence(), mark.run(), Instant.now(), tally.rows()),
            tally.meanLoss(),
            settings.describe(),
            null));
  }
}
