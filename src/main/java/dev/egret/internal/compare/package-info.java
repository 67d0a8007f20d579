/** Methods side by side, by the protocol of the EGR paper. */
@NullMarked
package dev.egret.internal.compare;

import org.jspecify.annotations.NullMarked;
