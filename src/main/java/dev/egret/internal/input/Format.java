package dev.egret.internal.input;

import dev.egret.EgretException;
import dev.egret.internal.io.Text;
import java.util.List;

/** How rows are written. */
public enum Format {
  CSV,
  LIBSVM,
  VW,
  /** Maps of values from Java code, as {@link ValueRows} encodes them. Never a file's format. */
  VALUES;

  /** Returns the file format that {@code --format} names. */
  public static Format ofFile(String name) {
    for (Format format : List.of(CSV, LIBSVM, VW)) {
      if (format.name().equalsIgnoreCase(name)) {
        return format;
      }
    }
    throw new EgretException("--format must be one of csv, libsvm, vw, not " + Text.quote(name));
  }
}
