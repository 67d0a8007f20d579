/** Files and folders through Flink's file systems, and the connectors' parts. Not API. */
@NullMarked
package dev.egret.connectors.internal;

import org.jspecify.annotations.NullMarked;
