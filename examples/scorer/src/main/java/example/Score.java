package example;

import dev.egret.LiveScorer;
import dev.egret.SnapshotFeed;
import java.nio.file.Path;
import java.util.Map;

/** Scores one visit with the newest model of a folder, without Flink. */
public final class Score {
  private Score() {}

  public static void main(String[] args) throws InterruptedException {
    try (LiveScorer model = LiveScorer.follow(SnapshotFeed.folder(Path.of(args[0])))) {
      System.out.println(model.await().predict(Map.of("age", 39, "page", "cart")));
    }
  }
}
