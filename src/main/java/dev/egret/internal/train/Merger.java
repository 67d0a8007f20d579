package dev.egret.internal.train;

import static java.util.Objects.requireNonNull;

import dev.egret.Snapshot;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.keys.KeyDealer;
import dev.egret.internal.keys.ServedKeys;
import dev.egret.internal.learn.Estimate;
import dev.egret.internal.model.LinearModel;
import dev.egret.internal.model.Provenance;
import dev.egret.internal.model.SnapshotContent;
import dev.egret.internal.model.SnapshotEnvelope;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Turns the answers to each mark into one snapshot. It has no state to save, because a mark is
 * answered before the checkpoint barrier that follows it is passed on.
 */
public final class Merger {
  private final Settings settings;
  private final int learners;
  private final Consumer<Snapshot> snapshots;
  private final NavigableMap<Long, Answers> waiting = new TreeMap<>();
  private KeyReport keyReport = KeyReport.NONE;

  /** In a fixed order, so that the sums don't depend on who came first. */
  private record Answers(
      SortedMap<Integer, LocalModel> models, SortedMap<Integer, byte[]> keyGroups) {}

  public Merger(Settings settings, int learners, Consumer<Snapshot> snapshots) {
    this.settings = settings;
    this.learners = learners;
    this.snapshots = snapshots;
  }

  public void accept(ModelPart part) {
    Answers answers =
        waiting.computeIfAbsent(
            part.sequence(), unused -> new Answers(new TreeMap<>(), new TreeMap<>()));
    if (part instanceof LocalModel model) {
      answers.models.put(model.learner, model);
    } else if (part instanceof KeyPart keys) {
      answers.keyGroups.put(keys.group, keys.models);
    }
    if (answers.models.size() == learners
        && answers.keyGroups.size() == (settings.isKeyed() ? KeyDealer.GROUPS : 0)) {
      waiting.headMap(part.sequence(), true).clear();
      List<LocalModel> models = List.copyOf(answers.models.values());
      if (models.stream().anyMatch(each -> each.mark.newRows() || each.changedAtEnd)) {
        snapshots.accept(Snapshot.fromBytes(merge(models, answers.keyGroups.values()).toBytes()));
      }
    }
  }

  public KeyReport keyReport() {
    return keyReport;
  }

  private static List<Estimate> estimates(List<LocalModel> parts, int output) {
    return parts.stream().flatMap(part -> part.estimates.stream().skip(output).limit(1)).toList();
  }

  private SnapshotContent merge(List<LocalModel> parts, Collection<byte[]> keyGroups) {
    Mark mark = parts.get(0).mark;
    BatchReader batches = requireNonNull(parts.get(0).batches);
    // A class is merged among the learners that have met it.
    List<Estimate> merged =
        IntStream.range(
                0, parts.stream().mapToInt(part -> part.estimates.size()).max().orElseThrow())
            .mapToObj(output -> Estimate.merge(estimates(parts, output)))
            .toList();
    ServedKeys keys =
        keyGroups.isEmpty()
            ? ServedKeys.NONE
            : ServedKeys.of(
                keyGroups,
                batches,
                settings.loss(),
                (output, key) ->
                    output < merged.size()
                        ? merged.get(output).weights()[key]
                            - Estimate.meanWeight(estimates(parts, output), key)
                        : 0);
    Tally tally =
        parts.stream()
            .map(part -> part.curve.total())
            .reduce(new Tally(0, keys.lossChange(), 0), Tally::plus);
    keyReport = new KeyReport(keys.keys(), keys.offsets().size(), tally.meanLoss());
    return new SnapshotContent(
        new LinearModel(
            settings.loss(),
            settings.data().labelColumns(),
            batches.classes(),
            batches.schema().recipe().forScoring(merged.get(0)::denseMean),
            batches.names(),
            merged.stream().map(Estimate::weights).toArray(double[][]::new),
            keys.offsets()),
        new Provenance(
            new SnapshotEnvelope(mark.sequence(), mark.run(), Instant.now(), tally.rows()),
            tally.meanLoss(),
            parts.get(0).curve.points(tally.rows()),
            settings.describe(),
            null,
            null));
  }
}
