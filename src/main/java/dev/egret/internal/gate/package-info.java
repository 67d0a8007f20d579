/** Decides whether a snapshot may replace the one in service. */
@NullMarked
package dev.egret.internal.gate;

import org.jspecify.annotations.NullMarked;
