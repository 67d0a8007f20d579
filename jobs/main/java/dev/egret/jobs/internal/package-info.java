/** The command line. Its commands and flags are the contract; these classes are not API. */
@NullMarked
package dev.egret.jobs.internal;

import org.jspecify.annotations.NullMarked;
