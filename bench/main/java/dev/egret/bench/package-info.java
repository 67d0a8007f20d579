/** Benchmarks beside the peers. Not shipped; docs/benchmarks.md has the method and the figures. */
@NullMarked
package dev.egret.bench;

import org.jspecify.annotations.NullMarked;
