/**
 * The lasso and the elastic net by proximal Newton, with a certificate and a cross-validated path.
 */
@NullMarked
package dev.egret.internal.lasso;

import org.jspecify.annotations.NullMarked;
