package dev.egret.jobs.internal;

import dev.egret.flink.internal.JoinGraph;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.labels.EventColumns;
import dev.egret.internal.labels.Pending;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The part of a training job that joins rows with the labels of {@code --labels}. */
record LabelJoin(
    Pending.Rules rules,
    Duration lateness,
    @Nullable Duration idle,
    EventColumns rowColumns,
    EventColumns labelColumns,
    Inputs labels) {
  void checkHeaders(Inputs rows) throws IOException {
    Preflight.checkHeaders(rows, rowColumns::require);
    Preflight.checkHeaders(labels, labelColumns::require);
  }

  DataStream<RowBlock> stream(StreamExecutionEnvironment env, LearnerGraph graph, Inputs rows) {
    return new JoinGraph(graph, rules)
        .join(
            side(env, graph, rows, rowColumns),
            side(env, new LearnerGraph(graph.prefix() + "-labels"), labels, labelColumns));
  }

  private JoinGraph.Side side(
      StreamExecutionEnvironment env, LearnerGraph graph, Inputs inputs, EventColumns columns) {
    WatermarkStrategy<RowBlock> marks = JoinGraph.watermarks(columns, lateness.toMillis());
    return new JoinGraph.Side(
        inputs.stream(env, graph, Map.of(), idle == null ? marks : marks.withIdleness(idle)),
        columns);
  }
}
