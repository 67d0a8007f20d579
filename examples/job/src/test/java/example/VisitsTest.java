package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.egret.flink.Prediction;
import example.Visits.Visit;
import java.nio.file.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VisitsTest {
  @Test
  void aCartMeansAPurchase(@TempDir Path model) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.createLocalEnvironment(1);
    Visit cart = new Visit(39, "cart", true);
    Visits.learn(env.fromData(cart, new Visit(39, "help", false)), model);
    env.execute();

    Prediction prediction = Visits.score(env.fromData(cart), model).executeAndCollect(1).get(0).f1;
    assertTrue(prediction.value() > 0.5);
    assertEquals(1, prediction.model());
  }
}
