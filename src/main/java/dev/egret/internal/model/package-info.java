/** The linear model, its snapshot format and its evaluation. Not API. */
@NullMarked
package dev.egret.internal.model;

import org.jspecify.annotations.NullMarked;
