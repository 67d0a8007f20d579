package dev.egret.testing;

import dev.egret.Scorer;
import dev.egret.Snapshot;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;

/**
 * Generated rows of many stores, each of which bends one logistic model by up to {@code spread}.
 */
public record Stores(int count, double spread) {
  public static final String HEADER = "label,store,price,colour\n";

  /** Returns rows whose stores are Zipf-distributed, so that most stores are rare. */
  public String zipf(int rows, long seed) {
    Random random = new Random(seed);
    return rows(rows, random, row -> (int) Math.pow(count + 1.0, random.nextDouble()) - 1);
  }

  public String rows(int rows, Random random, IntUnaryOperator stores) {
    StringBuilder text = new StringBuilder(HEADER);
    for (int row = 0; row < rows; row++) {
      int store = stores.applyAsInt(row);
      SplittableRandom own = new SplittableRandom(store);
      double price = Math.round(100 * random.nextGaussian()) / 100.0;
      boolean red = random.nextBoolean();
      double margin =
          spread * own.nextGaussian()
              + (spread * own.nextGaussian() - 1) * price
              + (spread * own.nextGaussian() + 0.5) * (red ? 1 : 0);
      text.append(random.nextDouble() < 1 / (1 + Math.exp(-margin)) ? 1 : 0);
      text.append(",s" + store + "," + (10 + price) + (red ? ",red\n" : ",blue\n"));
    }
    return text.toString();
  }

  /** Returns the mean log loss on rows of this kind, worked out apart from Egret's evaluation. */
  public static double loss(Snapshot snapshot, String rows) {
    Scorer scorer = Scorer.of(snapshot);
    return rows.lines()
        .skip(1)
        .map(line -> line.split(","))
        .mapToDouble(
            cells -> {
              double positive =
                  scorer.predict(Map.of("store", cells[1], "price", cells[2], "colour", cells[3]));
              return -Math.log(cells[0].equals("1") ? positive : 1 - positive);
            })
        .average()
        .orElseThrow();
  }
}
