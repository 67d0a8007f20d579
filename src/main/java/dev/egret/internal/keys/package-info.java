/** A model for each key, as an offset from the model that all keys share. */
@NullMarked
package dev.egret.internal.keys;

import org.jspecify.annotations.NullMarked;
