package dev.egret.internal.train;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How far learning has come.
 *
 * @param progressiveLoss the mean loss on each sample before it was learned from
 * @param positive the positive class of a classifier, once it is known
 */
public record Progress(
    long rows, double progressiveLoss, int features, int storeSize, @Nullable String positive)
    implements Serializable {
  public static final Progress NONE = new Progress(0, Double.NaN, 0, 0, null);
}
