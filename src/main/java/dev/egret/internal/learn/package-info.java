/** The streaming learners: EGR as the papers give it, and the default built on it. Not API. */
@NullMarked
package dev.egret.internal.learn;

import org.jspecify.annotations.NullMarked;
