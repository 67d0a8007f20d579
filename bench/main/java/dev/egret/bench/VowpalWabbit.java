package dev.egret.bench;

import common.Native;
import dev.egret.internal.model.Loss;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vowpalWabbit.learner.VWLearners;
import vowpalWabbit.learner.VWScalarLearner;

/** Vowpal Wabbit through its JNI binding, with its lines already in memory. */
final class VowpalWabbit {
  private final String[] lines;

  /** Rewrites the clicks as VW reads them fastest: one namespace, and each value as a word. */
  VowpalWabbit(Path clicks) throws IOException {
    Native.load();
    try (Stream<String> rows = Files.lines(clicks)) {
      // The fields' values hardly ever coincide, so VW is spared the fields' names.
      lines =
          rows.skip(1)
              .map(
                  row ->
                      (row.charAt(0) == '1' ? "1 |" : "-1 |") + row.substring(1).replace(',', ' '))
              .toArray(String[]::new);
    }
  }

  /** Makes one pass, and returns the progressive log loss. Start-up is not timed. */
  Timed<Double> learn(String options) throws Exception {
    float[] margins = new float[lines.length];
    try (VWScalarLearner learner =
        VWLearners.create("--quiet --loss_function logistic " + options)) {
      Timed<float[]> pass =
          Timed.of(
              () -> {
                for (int row = 0; row < lines.length; row++) {
                  margins[row] = learner.learn(lines[row]);
                }
                return margins;
              });
      double loss =
          IntStream.range(0, lines.length)
              .mapToDouble(
                  row -> Loss.LOGISTIC.value(margins[row], lines[row].charAt(0) == '1' ? 1 : 0))
              .average()
              .orElseThrow();
      return new Timed<>(loss, pass.seconds(), pass.cpuSeconds());
    }
  }
}
