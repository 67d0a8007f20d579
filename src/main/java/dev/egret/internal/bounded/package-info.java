/** The papers' methods for a problem that is all in memory. Each returns its last or best point. */
@NullMarked
package dev.egret.internal.bounded;

import org.jspecify.annotations.NullMarked;
