package dev.egret.internal.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.egret.RejectedRow;
import dev.egret.Scorer;
import dev.egret.Snapshot;
import dev.egret.testing.InMemoryRun;
import dev.egret.testing.Tables;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LabelsTest {
  private static final String TABLE = Tables.classification(400, 1);

  private static String relabel(String table, String negative, String positive) {
    return table.replace("\nno,", "\n" + negative + ",").replace("\nyes,", "\n" + positive + ",");
  }

  @ParameterizedTest
  @CsvSource({"0,1", "-1,+1", "0.0,1.0", "1,2", "9,10", "FALSE,True", "ham,Spam"})
  void everyUsualSpellingGivesTheSameModel(String negative, String positive) {
    assertThat(InMemoryRun.train(relabel(TABLE, negative, positive)).weights())
        .isEqualTo(InMemoryRun.train(TABLE).weights());
  }

  @Test
  void aClassThatFirstAppearsAfterTheWarmUpStillFollowsTheRule() {
    String sorted = "label,x\n" + "no,a\n".repeat(WarmUp.MOST_ROWS + 5) + "yes,b\n".repeat(500);
    Snapshot guessedRight = InMemoryRun.train(sorted);
    Snapshot guessedWrong = InMemoryRun.train(relabel(sorted, "1", "2"));
    assertThat(guessedWrong.weights()).isEqualTo(guessedRight.weights());
    assertThat(Scorer.of(guessedWrong).predict(Map.of("x", "b"))).isGreaterThan(0.9);
  }

  @Test
  void positiveTurnsTheModelRound() {
    assertThat(InMemoryRun.train(TABLE, "positive=NO").intercept())
        .isEqualTo(-InMemoryRun.train(TABLE).intercept());
  }

  @Test
  void aThirdSpellingAndAMissingLabelAreBadRows() {
    InMemoryRun run = new InMemoryRun().read(TABLE + "yes.,1,1,red,s0\n,1,1,red,s0\n");
    assertThat(run.finish().samples()).isEqualTo(400);
    assertThat(run.rejected)
        .extracting(RejectedRow::toString)
        .containsExactly(
            "data:402: the label is not one of 'no', 'yes': 'yes.'",
            "data:403: the label is missing");
  }

  @Test
  void labelsThatDoNotFitTheLossAreRefusedWithTheFlagThatHelps() {
    assertThatThrownBy(() -> InMemoryRun.train(Tables.regression(50, 1, 1)))
        .hasMessageContaining("--loss squared");
    assertThatThrownBy(() -> InMemoryRun.train(TABLE, "label=colour"))
        .hasMessageContaining("pick one with --positive");
    assertThatThrownBy(() -> InMemoryRun.train(TABLE, "loss=squared"))
        .hasMessageContaining("needs numbers");
    assertThatThrownBy(() -> InMemoryRun.train(TABLE, "positive=yse"))
        .hasMessageContaining("the labels are 'yes', 'no'");
  }

  @Test
  void weightsCountAsRepeats() {
    Snapshot model = InMemoryRun.train("label,w,x\n" + "1,3,a\n-1,1,a\n".repeat(2000), "weight=w");
    assertThat(Scorer.of(model).predict(Map.of("x", "a"))).isCloseTo(0.75, within(0.01));
  }

  @Test
  void aZeroWeightHasNoEffectAndANegativeOneIsBad() {
    String rows = "label,w,x\n" + "1,1,2\n0,1,5\n1,1,3\n".repeat(20);
    InMemoryRun run = new InMemoryRun("weight=w").read(rows + "0,0,99\n0,-1,2\n");
    assertThat(run.finish().weights()).isEqualTo(InMemoryRun.train(rows, "weight=w").weights());
    assertThat(run.rejected).extracting(RejectedRow::line).containsExactly(63L);
  }
}
