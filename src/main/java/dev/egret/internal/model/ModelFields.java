package dev.egret.internal.model;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.egret.EgretException;
import dev.egret.internal.features.Classes;
import dev.egret.internal.features.Recipe;
import dev.egret.internal.features.Vocabulary;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.io.Capacity;
import dev.egret.internal.io.JsonObject;
import dev.egret.internal.io.Text;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A model's weights, to and from a snapshot's {@code models}. */
final class ModelFields {
  private ModelFields() {}

  static void write(JsonGenerator json, LinearModel model) throws IOException {
    boolean buckets = WeightFields.usesBuckets(model);
    json.writeStartArray();
    json.writeStartObject();
    json.writeNullField("key");
    json.writeArrayFieldStart("outputs");
    for (int i = 0; i < model.outputs(); i++) {
      int output = i;
      // With buckets, a name that is left out would be taken for one that shares.
      IntStream listed = buckets ? IntStream.range(1, model.names().size()) : model.usedIds(output);
      new WeightFields(model, listed, id -> model.weight(output, id))
          .write(json, model.classes().ofOutput(output), buckets);
    }
    json.writeEndArray();
    json.writeEndObject();
    json.writeEndArray();
  }

  /** Returns the snapshot's model, given the recipe that was read from it. */
  static LinearModel read(JsonObject json, Recipe recipe) {
    Loss loss = Text.choice(Loss.class, "loss", json.string("loss"));
    List<JsonObject> models = json.objects("models");
    if (models.size() != 1) {
      throw new EgretException("field 'models' must have one element");
    }
    List<JsonObject> outputs = models.get(0).objects("outputs");
    if (outputs.isEmpty() || (outputs.size() > 1 && loss != Loss.SOFTMAX)) {
      throw new EgretException("field 'outputs' must have one element, or one for each class");
    }
    Vocabulary names = recipe.newVocabulary();
    double[][] weights = new double[outputs.size()][0];
    for (int i = 0; i < weights.length; i++) {
      int output = i;
      WeightFields.read(
          outputs.get(output),
          recipe,
          names,
          (id, weight) -> {
            weights[output] = Capacity.atLeast(weights[output], id + 1);
            weights[output][id] = weight;
          });
    }
    Arrays.setAll(weights, output -> Arrays.copyOf(weights[output], names.size()));
    JsonObject given = json.object("recipe");
    return new LinearModel(
        loss,
        new LabelColumns(given.optionalString("label"), given.optionalString("weight")),
        loss == Loss.SOFTMAX
            ? Classes.many(outputs.stream().map(output -> output.string("class")).toList())
            : new Classes(given.optionalString("negative"), given.optionalString("positive")),
        recipe,
        names,
        weights);
  }
}
