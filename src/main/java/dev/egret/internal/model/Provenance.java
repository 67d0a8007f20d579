package dev.egret.internal.model;

import java.util.Map;

/**
 * How a model was made.
 *
 * @param progressiveLoss the mean loss on each sample before it was learned from
 * @param options each option's name and value
 */
public record Provenance(
    SnapshotEnvelope envelope, double progressiveLoss, Map<String, String> options) {}
