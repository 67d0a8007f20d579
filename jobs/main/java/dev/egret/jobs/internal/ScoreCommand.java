package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.connectors.internal.ModelStore;
import dev.egret.connectors.internal.Topic;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.flink.internal.ScoreBlocks;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.api.common.serialization.SimpleStringEncoder;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.filesystem.OutputFileConfig;
import org.apache.flink.streaming.api.functions.sink.filesystem.bucketassigners.BasePathBucketAssigner;
import org.apache.flink.streaming.api.functions.sink.filesystem.rollingpolicies.OnCheckpointRollingPolicy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code egret score}. */
@Command(
    name = "score",
    description =
        "Score a stream on Flink with the newest model, and write each prediction as JSON.")
final class ScoreCommand implements Callable<Integer> {
  private static final Duration FILE_INTERVAL = Duration.ofSeconds(10);

  private final Console console;

  @Mixin private ModelFlag model = new ModelFlag();
  @Mixin private InputFlags input = new InputFlags();

  @CommandLine.Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      description = "The folder or kafka:// topic for the predictions.")
  private String output = "";

  @CommandLine.Option(
      names = "--id",
      paramLabel = "COLUMN",
      description = "A column to repeat beside each prediction.")
  private @Nullable String id;

  @CommandLine.Option(
      names = "--parallelism",
      paramLabel = "COUNT",
      description =
          "How many scorers share the stream. Above 1, rows lose their order. Default: 1.")
  private int parallelism = 1;

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private KafkaFlag kafka = new KafkaFlag();

  ScoreCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws Exception {
    if (parallelism < 1 || parallelism > Settings.MOST_LEARNERS) {
      throw new EgretException(
          "--parallelism must be from 1 to " + Settings.MOST_LEARNERS + ", not " + parallelism);
    }
    try (Scratch scratch = new Scratch();
        Recovery recovery = run.recovery()) {
      Inputs inputs = input.open(scratch, kafka, run.follow(), console);
      ModelStore models = model.store(kafka);
      checkModel(models);
      recovery.prepare(Cluster.isEmbedded(), console);
      Sink<String> sink = Topic.isTopic(output) ? topicSink() : folderSink();
      Cluster cluster = new Cluster(scratch, recovery, console);
      StreamExecutionEnvironment env = cluster.env();
      if (run.follow() && !env.getCheckpointConfig().isCheckpointingEnabled()) {
        env.enableCheckpointing(FILE_INTERVAL.toMillis()); // Only a checkpoint publishes a file.
      }
      LearnerGraph graph = new LearnerGraph(TrainingJob.NAME);
      graph
          .place(
              inputs.stream(env, graph, Map.of())
                  .flatMap(new ScoreBlocks(models, id), Types.STRING),
              "scorer")
          .setParallelism(parallelism)
          .sinkTo(sink)
          .uid("egret-predictions")
          .name("egret-predictions")
          .setParallelism(parallelism);
      BrokerWatch brokers = new BrokerWatch(inputs, console);
      Optional<Cluster.Result> result = cluster.run("Egret: score", unused -> brokers.run());
      if (result.isPresent()) {
        if (!result.get().stopped()) {
          recovery.finished();
        }
        console.print(List.of("The predictions are in " + output));
      }
    }
    return 0;
  }

  /** A job that follows its input may start before its trainer has published. */
  private void checkModel(ModelStore models) throws IOException {
    try (models) {
      if (models.newest(0).isEmpty()) {
        if (!run.follow()) {
          throw new EgretException(
              models + " holds no snapshot; with --follow, rows wait for the first");
        }
        console.note("Waiting for a first model in " + models + "; rows wait in their source.");
      }
    }
  }

  private Sink<String> folderSink() throws IOException {
    Location folder = Location.of(output);
    new ModelFolder(folder).prepare();
    return FileSink.forRowFormat(
            new org.apache.flink.core.fs.Path(folder.uri()), new SimpleStringEncoder<String>())
        .withBucketAssigner(new BasePathBucketAssigner<>())
        .withRollingPolicy(OnCheckpointRollingPolicy.build())
        .withOutputFileConfig(new OutputFileConfig("predictions", ".jsonl"))
        .build();
  }

  private Sink<String> topicSink() throws IOException {
    Topic topic = Topic.of(output, kafka.config());
    topic.create(Map.of());
    return KafkaSink.<String>builder()
        .setKafkaProducerConfig(topic.properties())
        .setRecordSerializer(
            KafkaRecordSerializationSchema.<String>builder()
                .setTopic(topic.name())
                .setValueSerializationSchema(new SimpleStringSchema())
                .build())
        .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
        .build();
  }
}
