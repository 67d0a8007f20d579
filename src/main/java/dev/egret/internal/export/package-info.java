/** A model in formats other than a snapshot. What a format can't express is refused by name. */
@NullMarked
package dev.egret.internal.export;

import org.jspecify.annotations.NullMarked;
