/** Samples cut into shards, and the passes over them that a batch solver needs. */
@NullMarked
package dev.egret.internal.shards;

import org.jspecify.annotations.NullMarked;
