package peer;

import java.util.Arrays;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.ml.classification.logisticregression.LogisticRegressionModelData;
import org.apache.flink.ml.classification.logisticregression.LogisticRegressionModelDataUtil;
import org.apache.flink.ml.classification.logisticregression.OnlineLogisticRegression;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.ml.linalg.typeinfo.DenseVectorTypeInfo;
import org.apache.flink.ml.linalg.typeinfo.SparseVectorTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.SinkFunction;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;

/**
 * Trains on the first rows of a workload's file, and prints how long that took from its first step.
 */
public final class OnlineTraining {
  // Each step costs the whole dimension, so a large batch, far above the default of 32, favours it.
  private static final int BATCH = 10_000;
  private static final int SPARSE_DIMENSION = 1 << 19;
  private static final int TEXT_DIMENSION = 1 << 16;
  private static final int DENSE_DIMENSION = 50;

  private OnlineTraining() {}

  /** Takes the workload's name, its file, and the number of rows. */
  public static void main(String[] args) throws Exception {
    String workload = args[0];
    Configuration config = new Configuration();
    config.set(RestOptions.BIND_ADDRESS, "127.0.0.1");
    config.set(RestOptions.ADDRESS, "127.0.0.1");
    config.set(JobManagerOptions.BIND_HOST, "127.0.0.1");
    config.set(TaskManagerOptions.BIND_HOST, "127.0.0.1");
    StreamExecutionEnvironment env = StreamExecutionEnvironment.createLocalEnvironment(1, config);
    env.getConfig().enableObjectReuse();
    StreamTableEnvironment tables = StreamTableEnvironment.create(env);
    TypeInformation<?> vector =
        workload.equals("dense") ? DenseVectorTypeInfo.INSTANCE : SparseVectorTypeInfo.INSTANCE;
    DataStream<Row> rows =
        env.readTextFile(args[1])
            .filter(line -> line.charAt(0) <= '1')
            .map(
                line -> Row.of(line.charAt(0) == '1' ? 1.0 : 0.0, features(workload, line)),
                Types.ROW_NAMED(new String[] {"label", "features"}, Types.DOUBLE, vector));
    int dimension =
        workload.equals("dense")
            ? DENSE_DIMENSION
            : workload.equals("text") ? TEXT_DIMENSION : SPARSE_DIMENSION;
    Table initial =
        tables.fromDataStream(
            env.fromElements(Row.of(new DenseVector(dimension), 0L))
                .returns(
                    Types.ROW_NAMED(
                        new String[] {"coefficient", "modelVersion"},
                        DenseVectorTypeInfo.INSTANCE,
                        Types.LONG)));
    Table models =
        new OnlineLogisticRegression()
            .setGlobalBatchSize(BATCH)
            .setInitialModelData(initial)
            .fit(tables.fromDataStream(rows))
            .getModelData()[0];
    LogisticRegressionModelDataUtil.getModelDataStream(models)
        .addSink(new Clock(Integer.parseInt(args[2]) / BATCH))
        .setParallelism(1);
    env.execute();
  }

  private static Vector features(String workload, String line) {
    String[] cells = line.split(workload.equals("text") ? " " : ",");
    if (workload.equals("dense")) {
      double[] values = new double[DENSE_DIMENSION];
      Arrays.setAll(values, i -> Double.parseDouble(cells[i + 1]));
      return new DenseVector(values);
    }
    if (workload.equals("clicks")) {
      int[] ids =
          Arrays.stream(cells)
              .skip(1)
              .mapToInt(cell -> cell.hashCode() & (SPARSE_DIMENSION - 1))
              .sorted()
              .distinct()
              .toArray();
      double[] ones = new double[ids.length];
      Arrays.fill(ones, 1);
      return new SparseVector(SPARSE_DIMENSION, ids, ones);
    }
    int[] ids = new int[cells.length - 2];
    double[] values = new double[ids.length];
    for (int i = 0; i < ids.length; i++) {
      int colon = cells[i + 2].indexOf(':');
      ids[i] = Integer.parseInt(cells[i + 2], 0, colon, 10);
      values[i] = Double.parseDouble(cells[i + 2].substring(colon + 1));
    }
    return new SparseVector(TEXT_DIMENSION, ids, values);
  }

  /** Ends the program once it has timed so many steps. */
  private static final class Clock implements SinkFunction<LogisticRegressionModelData> {
    private static final long serialVersionUID = 1L;

    private final long[] nanos;
    private long firstCpu;
    private int models;

    Clock(int steps) {
      nanos = new long[steps + 1];
    }

    @Override
    public void invoke(LogisticRegressionModelData model, Context context) {
      long cpu = ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
      firstCpu = models == 0 ? cpu : firstCpu;
      nanos[models++] = System.nanoTime();
      if (models == nanos.length) {
        long end = nanos[models - 1];
        System.out.println(
            "seconds="
                + (end - nanos[0]) / 1e9
                + " steady="
                + (end - nanos[models / 2]) / 1e9
                + " cpu="
                + (cpu - firstCpu) / 1e9);
        System.exit(0);
      }
    }
  }
}
