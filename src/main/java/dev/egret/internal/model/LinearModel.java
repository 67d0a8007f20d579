package dev.egret.internal.model;

import dev.egret.internal.features.Classes;
import dev.egret.internal.features.FeatureIds;
import dev.egret.internal.features.Features;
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
  private final double[][] weights;

  /**
   * Makes a model that shares its arguments. Classes that came out of order are put in order, and
   * their weights with them.
   *
   * @param recipe with no dense column: to a finished model all numbers are alike
   * @param weights by output, then by id in {@code names}; the root's is the intercept
   */
  public LinearModel(
      Loss loss,
      LabelColumns labelColumns,
      Classes classes,
      Recipe recipe,
      Vocabulary names,
      double[]... weights) {
    this.loss = loss;
    this.labelColumns = labelColumns;
    this.classes = classes.first(weights.length).ordered();
    this.recipe = recipe;
    this.names = names;
    this.weights =
        Arrays.stream(classes.first(weights.length).order())
            .mapToObj(
                output ->
                    classes.isReversed()
                        ? Arrays.stream(weights[output]).map(weight -> 0 - weight).toArray()
                        : weights[output])
            .toArray(double[][]::new);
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

  public Vocabulary names() {
    return names;
  }

  /** Returns 1, or for softmax the number of classes. */
  public int outputs() {
    return weights.length;
  }

  public double weight(int output, int id) {
    return weights[output][id];
  }

  /** Returns the ids of the features with a non-zero weight in this output. */
  public IntStream usedIds(int output) {
    return IntStream.range(1, weights[output].length).filter(id -> weights[output][id] != 0);
  }

  public int nonzeros() {
    return (int) IntStream.range(0, outputs()).flatMap(this::usedIds).count();
  }

  public double intercept(int output) {
    return weights[output][Vocabulary.ROOT];
  }

  /** Returns a featurizer for rows of this layout, to be used by one thread. */
  public Featurizer featurizer(Layout layout, LabelColumns columns) {
    return new Featurizer(recipe, new FeatureIds(names, recipe, 0), layout, columns);
  }

  /** Fills in each output's margin for a good row. Where there is none, the row is rejected. */
  public void margins(Featurizer featurizer, RawRow row, double[] margins) {
    Features features = featurizer.apply(row);
    for (int output = 0; output < weights.length; output++) {
      margins[output] = intercept(output) + features.dot(weights[output]);
      if (!Double.isFinite(margins[output])) {
        row.reject("the values are too large to score", "");
      }
    }
  }

  /** Returns a single output's prediction, or the probability of the likeliest class. */
  public double prediction(double[] margins) {
    return loss.prediction(loss.ownMargin(margins, Softmax.likeliest(margins)));
  }

  /** Returns the probability of each class of a softmax model, in the classes' order. */
  public Map<String, Double> probabilities(double[] margins) {
    double[] probabilities = new double[margins.length];
    Softmax.probabilities(margins, probabilities);
    Map<String, Double> byClass = new LinkedHashMap<>();
    classes.all().forEach(name -> byClass.put(name, probabilities[byClass.size()]));
    return byClass;
  }

  /** Returns the non-zero weights by name. One that spells an earlier name too is put in quotes. */
  public Map<String, Double> weightsByName(int output) {
    Map<String, Double> byName = new LinkedHashMap<>();
    IntStream.concat(
            usedIds(output).filter(id -> names.parent(id) == Vocabulary.ROOT),
            usedIds(output).filter(id -> names.parent(id) != Vocabulary.ROOT))
        .forEach(
            id -> {
              String quotes = "";
              while (byName.putIfAbsent(name(id, quotes), weights[output][id]) != null) {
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
