package dev.egret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.egret.testing.InMemoryRun;
import dev.egret.testing.Tables;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScorerTest {
  private final Snapshot snapshot = InMemoryRun.train(Tables.regression(500, 1, 1), "loss=squared");
  private final Scorer scorer = Scorer.of(snapshot);

  @Test
  void aPredictionIsTheDotProductInTheInputsUnits() {
    Map<String, Double> weights = snapshot.weights();
    double expected =
        snapshot.intercept()
            + 3 * weights.get("a")
            - 0.5 * weights.get("b")
            + weights.get("colour=red");
    assertThat(scorer.predict(Map.of("a", 3, "b", -0.5, "colour", "red")))
        .isCloseTo(expected, within(1e-12));
    assertThat(
            scorer.predict(
                Map.of("a", " 3.0", "b", "-5e-1", "colour", "red ", "shop", "new", "label", 9)))
        .isCloseTo(expected, within(1e-12));
  }

  @Test
  void aMissingOrAbsentNumberOfATableCountsAsItsMean() {
    Scorer model =
        Scorer.of(
            InMemoryRun.train("label,x,flag\n" + "1,10,1\n0,30,0\n0,NA,0\n0,20,0\n".repeat(50)));
    double atMeans = model.predict(Map.of("x", 20, "flag", 0.25));
    assertThat(model.predict(Map.of())).isCloseTo(atMeans, within(1e-12));
    assertThat(model.predict(Map.of("x", Double.NaN, "flag", "?")))
        .isCloseTo(atMeans, within(1e-12));
    assertThat(model.predict(Collections.singletonMap("x", null)))
        .isCloseTo(atMeans, within(1e-12));
  }

  @Test
  void aNameOrACategoryFirstSeenInScoringAddsNothing() {
    Scorer scorer = Scorer.of(InMemoryRun.train(Tables.classification(200, 1)));
    assertThat(scorer.predict(Map.of("a", 1, "colour", "mauve", "height", 180, "mood", "fine")))
        .isEqualTo(scorer.predict(Map.of("a", 1)));
  }

  @Test
  void anAbsentLibsvmIndexIsZero() {
    Scorer model = Scorer.of(InMemoryRun.train("1 1:10 2:1\n0 1:30\n".repeat(50)));
    assertThat(model.predict(Map.of("2", 1))).isEqualTo(model.predict(Map.of("1", 0, "2", 1)));
  }

  @Test
  void aCodeIsTheSameCategoryAsANumberOrAsText() {
    Scorer model =
        Scorer.of(
            InMemoryRun.train("label,zip\n" + "1,94110\n0,10001\n".repeat(50), "categorical=zip"));
    assertThat(model.predict(Map.of("zip", 94110.0)))
        .isEqualTo(model.predict(Map.of("zip", "94110")))
        .isGreaterThan(0.9);
  }

  @Test
  void textInAColumnOfNumbersIsRefused() {
    assertThatThrownBy(() -> scorer.predict(Map.of("a", "tall")))
        .isInstanceOf(EgretException.class)
        .hasMessage("column 'a' is not a finite number: 'tall'");
  }

  @Test
  void threadsThatShareAScorerGetWhatOneThreadGets() throws Exception {
    Callable<double[]> scoreAll =
        () ->
            IntStream.range(0, 20_000)
                .mapToDouble(i -> scorer.predict(Map.of("a", i, "shop", "s" + i % 40)))
                .toArray();
    double[] expected = scoreAll.call();
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<double[]> result : threads.invokeAll(Collections.nCopies(4, scoreAll))) {
        assertThat(result.get()).isEqualTo(expected);
      }
    } finally {
      threads.shutdown();
    }
  }
}
