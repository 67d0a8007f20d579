package dev.egret;

import java.io.Serializable;

/** A row that was skipped, with what it takes to find and mend it. */
public final class RejectedRow implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String source;
  private final long line;
  private final String cause;
  private final String text;

  public RejectedRow(String source, long line, String cause, String text) {
    this.source = source;
    this.line = line;
    this.cause = cause;
    this.text = text;
  }

  /** Returns the file that held the row, or {@code samples} for a stream of samples. */
  public String source() {
    return source;
  }

  /**
   * Returns the line on which the row starts, counted from 1; a record's offset; or 0 for a sample.
   */
  public long line() {
    return line;
  }

  /** Returns why the row was skipped. */
  public String cause() {
    return cause;
  }

  /** Returns the row as it was written. */
  public String text() {
    return text;
  }

  @Override
  public String toString() {
    return source + (line > 0 || source.startsWith("kafka://") ? ":" + line : "") + ": " + cause;
  }
}
