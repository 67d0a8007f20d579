/**
 * Training from end to end without Flink: the options, and the state that an operator holds. Not
 * API.
 */
@NullMarked
package dev.egret.internal.train;

import org.jspecify.annotations.NullMarked;
