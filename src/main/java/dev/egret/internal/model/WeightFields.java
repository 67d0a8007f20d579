package dev.egret.internal.model;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.egret.EgretException;
import dev.egret.internal.features.FeatureIds;
import dev.egret.internal.features.Recipe;
import dev.egret.internal.features.Vocabulary;
import dev.egret.internal.io.Capacity;
import dev.egret.internal.io.JsonObject;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A model's weights, to and from one element of a snapshot's {@code outputs}. */
final class WeightFields {
  private final LinearModel model;
  private final Vocabulary names;

  /** The ids to write, each below its parent's, in order. */
  private final long[] byParent;

  WeightFields(LinearModel model) {
    this.model = model;
    names = model.names();
    // With buckets, a name that is left out would be taken for one that shares.
    IntStream listed = usesBuckets(model) ? IntStream.range(1, names.size()) : model.usedIds();
    byParent =
        listed
            .filter(id -> !names.isReserved(id))
            .mapToLong(id -> (long) names.parent(id) << 32 | id)
            .sorted()
            .toArray();
  }

  static boolean usesBuckets(LinearModel model) {
    int root = model.names().findReserved(FeatureIds.BUCKETS);
    return root != Vocabulary.ROOT
        && model.usedIds().anyMatch(id -> model.names().parent(id) == root);
  }

  void write(JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeStringField("class", model.classes().positive());
    json.writeNumberField("intercept", model.intercept());
    json.writeFieldName("numbers");
    writeChildren(json, Vocabulary.ROOT);
    json.writeFieldName("categories");
    writeGrandchildren(json, Vocabulary.ROOT);
    json.writeArrayFieldStart("crosses");
    for (int cross = 0; cross < model.recipe().crosses().size(); cross++) {
      writeGrandchildren(json, model.recipe().crossRoot(cross));
    }
    json.writeEndArray();
    if (usesBuckets(model)) {
      json.writeFieldName("buckets");
      writeChildren(json, names.findReserved(FeatureIds.BUCKETS));
    }
    json.writeEndObject();
  }

  private void writeGrandchildren(JsonGenerator json, int root) throws IOException {
    json.writeStartObject();
    for (int at = firstUnder(1); at < byParent.length; ) {
      int parent = (int) (byParent[at] >>> 32);
      if (names.parent(parent) == root && !names.isReserved(parent)) {
        json.writeFieldName(names.name(parent));
        writeChildren(json, parent);
      }
      at = firstUnder(parent + 1);
    }
    json.writeEndObject();
  }

  private void writeChildren(JsonGenerator json, int parent) throws IOException {
    json.writeStartObject();
    for (int at = firstUnder(parent); at < byParent.length && byParent[at] >>> 32 == parent; at++) {
      json.writeNumberField(names.name((int) byParent[at]), model.weight((int) byParent[at]));
    }
    json.writeEndObject();
  }

  private int firstUnder(int parent) {
    return -Arrays.binarySearch(byParent, (long) parent << 32) - 1;
  }

  /** Adds the output's names to the vocabulary, and returns their weights by id. */
  static double[] read(JsonObject output, Recipe recipe, Vocabulary names) {
    double[] weights =
        readChildren(
            output.object("numbers"),
            Vocabulary.ROOT,
            names,
            new double[] {output.number("intercept")});
    weights = readGrandchildren(output.object("categories"), Vocabulary.ROOT, names, weights);
    List<JsonObject> crosses = output.objects("crosses");
    if (crosses.size() != recipe.crosses().size()) {
      throw new EgretException("field 'crosses' doesn't match the recipe");
    }
    for (int cross = 0; cross < crosses.size(); cross++) {
      weights = readGrandchildren(crosses.get(cross), recipe.crossRoot(cross), names, weights);
    }
    if (recipe.buckets() > 0) {
      weights =
          readChildren(
              output.object("buckets"), names.internReserved(FeatureIds.BUCKETS), names, weights);
    }
    return Arrays.copyOf(weights, names.size());
  }

  private static double[] readGrandchildren(
      JsonObject groups, int root, Vocabulary names, double[] earlier) {
    double[] weights = earlier;
    for (String group : groups.fields().keySet()) {
      weights = readChildren(groups.object(group), names.intern(root, group), names, weights);
    }
    return weights;
  }

  private static double[] readChildren(
      JsonObject children, int parent, Vocabulary names, double[] earlier) {
    double[] weights = Capacity.atLeast(earlier, names.size() + children.fields().size());
    children
        .fields()
        .keySet()
        .forEach(name -> weights[names.intern(parent, name)] = children.number(name));
    return weights;
  }
}
