package dev.egret.internal.train;

/** The values of {@code --method}. */
public enum Method {
  AUTO,
  EGR_SAGA,
  EGR_SAG
}
