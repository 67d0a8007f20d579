package dev.egret.internal.learn;

/** The values of {@code --method}, each as its parts. docs/methods.md gives the sources. */
public enum Method {
  /** Has parts of its own, in {@link AutoLearner}. */
  AUTO(Source.RESAMPLED, Update.PER_FEATURE, Decay.CONSTANT),
  EGR_SAGA(Source.RESAMPLED, Update.PLAIN, Decay.CONSTANT),
  EGR_SAG(Source.RESAMPLED, Update.PLAIN, Decay.CONSTANT),
  SG(Source.FRESH, Update.PLAIN, Decay.CONSTANT),
  DSS(Source.GROWING, Update.PLAIN, Decay.CONSTANT),
  ROBUST_SA(Source.FRESH, Update.PLAIN, Decay.INVERSE_ROOT),
  MOMENTUM(Source.FRESH, Update.MOMENTUM, Decay.CONSTANT),
  NESTEROV(Source.FRESH, Update.MOMENTUM, Decay.CONSTANT),
  ADAGRAD(Source.FRESH, Update.PER_FEATURE, Decay.CONSTANT),
  RMSPROP(Source.FRESH, Update.PER_FEATURE, Decay.CONSTANT),
  ADAM(Source.FRESH, Update.PER_FEATURE, Decay.CONSTANT),
  SGDR(Source.FRESH, Update.PLAIN, Decay.COSINE),
  PROX_SG(Source.FRESH, Update.PLAIN, Decay.INVERSE_ROOT),
  RDA(Source.FRESH, Update.DUAL, Decay.INVERSE_ROOT),
  PEGASOS(Source.FRESH, Update.PLAIN, Decay.CONSTANT),
  SAG(Source.STORED, Update.PLAIN, Decay.CONSTANT),
  SAGA(Source.STORED, Update.PLAIN, Decay.CONSTANT),
  SVRG(Source.ANCHORED, Update.PLAIN, Decay.CONSTANT),
  SARAH(Source.ANCHORED, Update.PLAIN, Decay.CONSTANT);

  /** Where a step's gradient comes from. */
  public enum Source {
    /** A batch of new samples. */
    FRESH,
    /** The same, growing by a schedule. */
    GROWING,
    /** New and stored samples together, by a schedule. */
    RESAMPLED,
    /** A new sample and a stored one by turns. */
    STORED,
    /** One sample, corrected by the store's gradient at an earlier point. */
    ANCHORED
  }

  /** The kind of {@link StepRule}. */
  enum Update {
    PLAIN,
    MOMENTUM,
    PER_FEATURE,
    DUAL
  }

  private final Source source;
  private final Update update;
  private final Decay decay;

  Method(Source source, Update update, Decay decay) {
    this.source = source;
    this.update = update;
    this.decay = decay;
  }

  public Source source() {
    return source;
  }

  Update update() {
    return update;
  }

  public Decay usualDecay() {
    return decay;
  }

  public boolean hasMomentum() {
    return update == Update.MOMENTUM || this == ADAM;
  }

  /** Returns whether a step visits every feature, not only those of its samples. */
  public boolean stepsAllFeatures(boolean penalized) {
    if (this == AUTO || this == RDA) {
      return false;
    }
    return penalized || hasMomentum() || (source != Source.FRESH && source != Source.GROWING);
  }
}
