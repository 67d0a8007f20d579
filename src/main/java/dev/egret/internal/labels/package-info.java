/** Joins rows with labels that come later, in event time. */
@NullMarked
package dev.egret.internal.labels;

import org.jspecify.annotations.NullMarked;
