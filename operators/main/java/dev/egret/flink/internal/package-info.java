/** The operators behind the DataStream API, with their state and serializers. Not API. */
@NullMarked
package dev.egret.flink.internal;

import org.jspecify.annotations.NullMarked;
