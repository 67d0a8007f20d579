package dev.egret.internal.train;

import dev.egret.internal.keys.KeyGroup;
import dev.egret.internal.model.Loss;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Trains the groups of keys that it is handed, and answers a mark once every learner has passed it
 * on. It has no state of its own to save, since all those come before a checkpoint's barrier.
 */
public final class KeyTrainer {
  private final Loss loss;
  private final int learners;
  private final Map<List<Long>, Integer> marksHeard = new HashMap<>();

  public KeyTrainer(Settings settings) {
    loss = settings.loss();
    learners = settings.parallelism();
  }

  /** Takes a delivery whose lane is the group that {@code state} belongs to. */
  public void accept(Delivery delivery, KeyGroup.State state, Consumer<ModelPart> answers)
      throws Exception {
    KeyGroup group = new KeyGroup(state, loss);
    Mark mark = delivery.mark;
    if (mark == null) {
      group.learn(delivery.batch);
      return;
    }
    List<Long> asked = List.of(mark.sequence(), (long) delivery.learner());
    if (marksHeard.merge(asked, 1, Integer::sum) == learners) {
      marksHeard.remove(asked);
      answers.accept(new KeyPart(mark.sequence(), delivery.learner(), group.copy()));
    }
  }
}
