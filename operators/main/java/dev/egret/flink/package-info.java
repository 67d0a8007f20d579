/** The DataStream API: from a stream of samples to a stream of snapshots. */
@NullMarked
package dev.egret.flink;

import org.jspecify.annotations.NullMarked;
