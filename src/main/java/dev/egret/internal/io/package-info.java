/** Binary and JSON encoding, shared by the stored formats. Not API. */
@NullMarked
package dev.egret.internal.io;

import org.jspecify.annotations.NullMarked;
