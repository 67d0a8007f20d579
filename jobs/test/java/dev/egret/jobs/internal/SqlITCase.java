package dev.egret.jobs.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.egret.internal.input.ValueRows;
import dev.egret.testing.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class SqlITCase {
  @TempDir Path folder;

  private List<Row> query(String sql, String outputs, List<Row> rows) throws Exception {
    Configuration config = MiniClusters.config();
    config.set(PipelineOptions.AUTO_GENERATE_UIDS, true);
    StreamExecutionEnvironment env = MiniClusters.env(config);
    StreamTableEnvironment tables = StreamTableEnvironment.create(env);
    tables.createTemporaryView(
        "visits",
        env.fromData(
            rows,
            Types.ROW_NAMED(
                new String[] {"a", "b", "colour"}, Types.INT, Types.STRING, Types.STRING)));
    tables.executeSql(
        "CREATE MODEL buyers INPUT (a INT, b STRING, colour STRING) OUTPUT (%s) WITH ('provider' = 'egret', 'model' = '%s')"
            .formatted(outputs, folder.resolve("model")));
    List<Row> results = new ArrayList<>();
    try (CloseableIterator<Row> answer =
        tables
            .executeSql(
                sql + " FROM ML_PREDICT(TABLE visits, MODEL buyers, DESCRIPTOR(a, b, colour))")
            .collect()) {
      answer.forEachRemaining(results::add);
    }
    return results;
  }

  @Test
  void mlPredictAgreesWithPredict() throws Exception {
    Path table =
        Files.writeString(
            folder.resolve("rows.csv"),
            Tables.classification(500, 1) + "no,,1,,\nno,1,tall,red,\n");
    Cli.ok(
        "train --ignore shop --snapshot-every 300 --input",
        table,
        "--output",
        folder.resolve("model"));
    List<Row> rows =
        Files.readString(table)
            .lines()
            .skip(1)
            .map(line -> line.split(",", -1))
            .map(
                cells ->
                    Row.of(
                        cells[1].isEmpty() ? null : Integer.valueOf(cells[1]), cells[2], cells[3]))
            .toList();

    List<Row> scored =
        query(
            "SELECT chance, snapshot, `error`",
            "chance DOUBLE, snapshot BIGINT, `error` STRING",
            rows);

    assertThat(scored)
        .map(row -> row.getField(0) == null ? "\"\"" : ValueRows.text(row.getField(0)))
        .isEqualTo(
            Cli.ok("predict --model", folder.resolve("model"), "--input", table)
                .out()
                .lines()
                .skip(1)
                .toList());
    assertThat(scored).allMatch(row -> row.getField(1).equals(2L));
    assertThat(scored.get(scored.size() - 1).getField(2))
        .isEqualTo("column 'b' is not a finite number: 'tall'");
  }

  @Test
  void softmaxGivesItsClassAndMistakesAreNamed() throws Exception {
    List<Row> rows = List.of(Row.of(2, "0", "red"));
    assertThatThrownBy(() -> query("SELECT p", "p DOUBLE", rows))
        .rootCause()
        .hasMessageContaining("holds no snapshot");
    assertThatThrownBy(() -> query("SELECT p", "p INT", rows))
        .hasStackTraceContaining("the output 'p' is INT");

    Path table =
        Files.writeString(
            folder.resolve("rows.csv"), "label,colour\n" + "x,red\ny,blue\nz,green\n".repeat(100));
    Cli.ok("train --loss softmax --input", table, "--output", folder.resolve("model"));
    assertThat(
            query(
                "SELECT kind, ABS(shares['x'] - p) < 1e-12",
                "kind STRING, p DOUBLE, shares MAP<STRING, DOUBLE>",
                rows))
        .containsExactly(Row.of("x", true));
  }
}
