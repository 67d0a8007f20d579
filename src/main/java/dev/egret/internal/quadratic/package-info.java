/** Solvers for a convex quadratic with an L1 penalty: chapter 2 of Solntsev's thesis (2015). */
@NullMarked
package dev.egret.internal.quadratic;

import org.jspecify.annotations.NullMarked;
