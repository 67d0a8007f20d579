package dev.egret.internal.lasso;

import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.quadratic.Solver;
import dev.egret.internal.shards.Catalog;
import dev.egret.internal.shards.LocalShards;
import dev.egret.internal.shards.Shard;
import dev.egret.internal.train.Settings;
import dev.egret.testing.InMemoryRun;
import java.util.ArrayList;
import java.util.List;

/** Lasso fits of text, in memory. */
final class Fits {
  private Fits() {}

  static Lasso of(String text, String options) {
    return of(text, options, true, LassoOptions.DEFAULT_TOLERANCE);
  }

  static Lasso of(String text, String options, boolean intercept, double tolerance) {
    Settings settings = InMemoryRun.settings("refit=true " + options);
    LassoOptions lasso = settings.lasso(intercept, Solver.IICG_2, tolerance);
    List<Shard> cut = new ArrayList<>();
    ShardReader reader = new ShardReader(lasso, cut::add);
    SampleEncoder encoder = new SampleEncoder(settings.data(), reader, row -> {});
    InMemoryRun.blocks(text).forEach(encoder::accept);
    encoder.finish();
    Catalog catalog = reader.finish();
    try (LocalShards shards = new LocalShards(cut, catalog, 2)) {
      return Lasso.fit(shards, catalog, lasso, settings.data().labelColumns(), catalog.rows());
    }
  }
}
