package dev.egret.internal.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a model was made.
 *
 * @param progressiveLoss the mean loss on each sample before it was learned from
 * @param options each option's name and value
 * @param certificate for a batch fit, how near the optimum it is
 */
public record Provenance(
    SnapshotEnvelope envelope,
    double progressiveLoss,
    Map<String, String> options,
    @Nullable Certificate certificate) {}
