package dev.egret.jobs.internal;

import dev.egret.connectors.RejectedRowSink;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.RejectedRowWriter;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.flink.internal.ParseOperator;
import dev.egret.flink.internal.PartitionedShards;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.lasso.Lasso;
import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.lasso.ShardReader;
import dev.egret.internal.shards.Catalog;
import dev.egret.internal.shards.LocalShards;
import dev.egret.internal.shards.Shard;
import dev.egret.internal.shards.Shards;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.jspecify.annotations.Nullable;

/** Reads files into shards, in this JVM or on Flink, and fits them. */
final class LassoJob {
  private final Inputs inputs;
  private final Settings settings;
  private final LassoOptions options;
  private final @Nullable Location rejected;
  private final Console console;
  private long passes;

  /** A fit, and how many rows it had to skip. */
  record Outcome(Lasso lasso, long badRows) {}

  LassoJob(
      Inputs inputs,
      Settings settings,
      LassoOptions options,
      @Nullable Location rejected,
      Console console) {
    this.inputs = inputs;
    this.settings = settings;
    this.options = options;
    this.rejected = rejected;
    this.console = console;
  }

  Outcome runLocally() throws IOException {
    console.progress("reading");
    List<Shard> cut = new ArrayList<>();
    ShardReader reader = new ShardReader(options, cut::add);
    InputReport input;
    try (RejectedRowWriter rejects = rejected == null ? null : new RejectedRowWriter(rejected)) {
      SampleEncoder encoder =
          new SampleEncoder(settings.data(), reader, rejects == null ? row -> {} : rejects::write);
      inputs.readAll(
          block -> {
            encoder.accept(block);
            return true;
          });
      encoder.finish();
      input = encoder.report();
    }
    Catalog catalog = reader.finish();
    try (LocalShards shards =
        new LocalShards(cut, catalog, Runtime.getRuntime().availableProcessors())) {
      return fit(shards, catalog, input);
    }
  }

  Outcome runOnFlink(Scratch scratch, int parallelism) throws Exception {
    console.progress("starting Flink");
    return BatchSession.run(
        scratch,
        parallelism,
        env -> {
          LearnerGraph graph = new LearnerGraph(TrainingJob.NAME, settings, null);
          SingleOutputStreamOperator<Delivery> batches =
              graph.parse(inputs.stream(env, graph, Map.of()), false);
          if (rejected != null) {
            RejectedRowSink.keep(batches.getSideOutput(ParseOperator.REJECTED), rejected.address());
          }
          PartitionedShards shards =
              new PartitionedShards(
                  graph,
                  batches,
                  options,
                  parallelism,
                  () -> console.progress("solving: pass " + ++passes));
          return fit(shards, shards.catalog(), new Reports(shards.accumulators()).input());
        });
  }

  private Outcome fit(Shards shards, Catalog catalog, InputReport input) {
    input.notices().forEach(console::warn);
    console.badRows(input.badRows(), input.firstBadRows());
    console.progress("solving on " + Figures.count(catalog.rows(), "row"));
    return new Outcome(
        Lasso.fit(shards, catalog, options, settings.data().labelColumns(), catalog.rows()),
        input.badRows());
  }
}
