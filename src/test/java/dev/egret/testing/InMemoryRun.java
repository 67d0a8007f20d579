package dev.egret.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.RejectedRow;
import dev.egret.Snapshot;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.BlockReader;
import dev.egret.internal.input.ReadOptions;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.io.Text;
import dev.egret.internal.keys.KeyGroup;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.Feeder;
import dev.egret.internal.train.KeyTrainer;
import dev.egret.internal.train.Merger;
import dev.egret.internal.train.Option;
import dev.egret.internal.train.RefitRequest;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Share;
import dev.egret.internal.train.Trainer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Training without Flink: a feeder, learners and a merger that call each other directly. */
public final class InMemoryRun {
  public final List<Snapshot> snapshots = new ArrayList<>();
  public final List<RejectedRow> rejected = new ArrayList<>();
  public final List<RefitRequest> refitRequests = new ArrayList<>();
  public final List<Trainer> trainers = new ArrayList<>();
  public final Map<Integer, Map<Integer, byte[]>> keyStates = new TreeMap<>();
  public final Feeder feeder;
  public final SampleEncoder encoder;

  /** Takes options as on the command line, without dashes: {@code "loss=squared"}. */
  public InMemoryRun(String... options) {
    Settings settings = settings(options);
    int count = settings.parallelism();
    Merger merger = new Merger(settings, count, snapshots::add);
    KeyTrainer keys = new KeyTrainer(settings);
    for (int index = 0; index < count; index++) {
      trainers.add(
          new Trainer(
              settings,
              new Share(index, count),
              new Trainer.Outputs(
                  merger::accept,
                  rows -> learnKeys(keys, rows, merger),
                  refitRequests::add,
                  state -> {})));
    }
    feeder =
        new Feeder(
            settings,
            count,
            delivery -> trainers.get(delivery.learner()).accept(delivery),
            rejected::add);
    encoder = feeder.encoder();
  }

  private record KeyState(Map<Integer, byte[]> models) implements KeyGroup.State {
    @Override
    public byte[] get(int id) {
      return models.get(id);
    }

    @Override
    public void put(int id, byte[] bytes) {
      models.put(id, bytes);
    }

    @Override
    public Iterable<Map.Entry<Integer, byte[]>> entries() {
      return models.entrySet();
    }
  }

  private void learnKeys(KeyTrainer keys, Delivery rows, Merger merger) {
    try {
      keys.accept(
          rows,
          new KeyState(keyStates.computeIfAbsent(rows.learner(), group -> new TreeMap<>())),
          merger::accept);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  public static Settings settings(String... options) {
    Map<Option, String> given = new HashMap<>();
    Arrays.stream(options)
        .flatMap(option -> Arrays.stream(option.split(" +")))
        .filter(option -> !option.isEmpty())
        .map(option -> option.split("=", 2))
        .forEach(pair -> given.put(Text.choice(Option.class, "option", pair[0]), pair[1]));
    return new Settings(given);
  }

  public static Snapshot train(String text, String... options) {
    return new InMemoryRun(options).read(text).finish();
  }

  public static List<RowBlock> blocks(String text) {
    List<RowBlock> blocks = new ArrayList<>();
    try (BlockReader reader =
        new BlockReader(
            new ByteArrayInputStream(text.getBytes(UTF_8)), "data", ReadOptions.DETECTED)) {
      for (RowBlock block = reader.next(); block != null; block = reader.next()) {
        blocks.add(block);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return blocks;
  }

  /** Reads the text as one file. */
  public InMemoryRun read(String text) {
    blocks(text).forEach(feeder::accept);
    return this;
  }

  /** Returns a new run that goes on from this one's state, which is dealt out as Flink would. */
  public InMemoryRun restored(String... options) {
    encoder.flush();
    InMemoryRun restored = new InMemoryRun(options);
    restored.feeder.restore(feeder.state());
    keyStates.forEach((group, models) -> restored.keyStates.put(group, new TreeMap<>(models)));
    restored.keyStates.values().forEach(models -> models.replaceAll((key, bytes) -> bytes.clone()));
    for (int index = 0; index < trainers.size(); index++) {
      restored.trainers.get(index % restored.trainers.size()).restore(trainers.get(index).state());
    }
    return restored;
  }

  /** Ends the input, and returns the last snapshot. */
  public Snapshot finish() {
    feeder.finish();
    return snapshots.get(snapshots.size() - 1);
  }
}
