package dev.egret.internal.model;

import dev.egret.internal.features.Classes;
import dev.egret.internal.features.FeatureIds;
import dev.egret.internal.features.Featurizer;
import dev.egret.internal.features.Recipe;
import dev.egret.internal.features.Vocabulary;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** A linear model in the input's units, with all that it takes to apply it to a row. */
public final class LinearModel {
  private final Loss loss;
  private final LabelColumns labelColumns;
  private final Classes classes;
  private final Recipe recipe;
  private final Vocabulary names;
  private final double[] weights;

  /**
   * Makes a model that shares its arguments. If {@code classes} are reversed, as they are when the
   * second appeared late and the first was guessed wrong, the model is turned round.
   *
   * @param recipe with no dense column: to a finished model all numbers are alike
   * @param weights by id in {@code names}; the root's is the intercept
   */
  public LinearModel(
      Loss loss,
      LabelColumns labelColumns,
      Classes classes,
      Recipe recipe,
      Vocabulary names,
      double[] weights) {
    this.loss = loss;
    this.labelColumns = labelColumns;
    this.classes = classes.ordered();
    this.recipe = recipe;
    this.names = names;
    this.weights =
        classes.isReversed() ? Arrays.stream(weights).map(weight -> 0 - weight).toArray() : weights;
  }

  public Loss loss() {
    return loss;
  }

  public LabelColumns labelColumns() {
    return labelColumns;
  }

  public Classes classes() {
    return classes;
  }

  public Recipe recipe() {
    return recipe;
  }

  Vocabulary names() {
    return names;
  }

  double weight(int id) {
    return weights[id];
  }

  /** Returns the ids of the features with a non-zero weight. */
  IntStream usedIds() {
    return IntStream.range(1, weights.length).filter(id -> weights[id] != 0);
  }

  public int nonzeros() {
    return (int) usedIds().count();
  }

  public double intercept() {
    return weights[Vocabulary.ROOT];
  }

  /** Returns a featurizer for rows of this layout, to be used by one thread. */
  public Featurizer featurizer(Layout layout, LabelColumns columns) {
    return new Featurizer(recipe, new FeatureIds(names, recipe, 0), layout, columns);
  }

  /** Returns the margin of a good row. Where there is none, the row is rejected. */
  public double margin(Featurizer featurizer, RawRow row) {
    double margin = intercept() + featurizer.apply(row).dot(weights);
    if (!Double.isFinite(margin)) {
      row.reject("the values are too large to score", "");
    }
    return margin;
  }

  /** Returns the non-zero weights by name. One that spells an earlier name too is put in quotes. */
  public Map<String, Double> weightsByName() {
    Map<String, Double> byName = new LinkedHashMap<>();
    IntStream.concat(
            usedIds().filter(id -> names.parent(id) == Vocabulary.ROOT),
            usedIds().filter(id -> names.parent(id) != Vocabulary.ROOT))
        .forEach(
            id -> {
              String quotes = "";
              while (byName.putIfAbsent(name(id, quotes), weights[id]) != null) {
                quotes += '"';
              }
            });
    return byName;
  }

  /** Returns {@code age}, {@code sex=Male}, {@code sex=Male*age} or {@code (shared)=17}. */
  public String name(int id) {
    return name(id, "");
  }

  private String name(int id, String quotes) {
    int parent = names.parent(id);
    if (parent == Vocabulary.ROOT) {
      return names.name(id);
    }
    String start = names.isReserved(parent) ? "(shared)" : names.name(parent);
    return quotes
        + start
        + quotes
        + (names.parent(parent) == Vocabulary.ROOT ? "=" : "*")
        + names.name(id);
  }
}
