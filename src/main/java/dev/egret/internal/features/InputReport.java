package dev.egret.internal.features;

import java.io.Serializable;
import java.util.List;

/**
 * What the reading side has to tell the user so far.
 *
 * @param firstBadRows the first few bad rows, each as its place and cause
 */
public record InputReport(long badRows, List<String> firstBadRows, List<String> notices)
    implements Serializable {
  public static final InputReport EMPTY = new InputReport(0, List.of(), List.of());
}
