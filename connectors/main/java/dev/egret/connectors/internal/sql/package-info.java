/** The model provider for Flink SQL. */
@NullMarked
package dev.egret.connectors.internal.sql;

import org.jspecify.annotations.NullMarked;
