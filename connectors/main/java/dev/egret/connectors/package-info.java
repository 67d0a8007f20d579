/** The source of rows from files, and the sinks for snapshots and rejected rows. */
@NullMarked
package dev.egret.connectors;

import org.jspecify.annotations.NullMarked;
