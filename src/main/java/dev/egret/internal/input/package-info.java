/** From the bytes of a file to rows of cells. Not API. */
@NullMarked
package dev.egret.internal.input;

import org.jspecify.annotations.NullMarked;
