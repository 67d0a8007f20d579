/** From rows of cells to samples: the one path that training and scoring share. Not API. */
@NullMarked
package dev.egret.internal.features;

import org.jspecify.annotations.NullMarked;
