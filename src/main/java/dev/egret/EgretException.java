package dev.egret;

/**
 * A mistake in what Egret was given: an option, a row, a file or a snapshot. The message is one
 * line that names the cause, and is fit to show to a user.
 */
public final class EgretException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public EgretException(String message) {
    super(message);
  }

  public EgretException(String message, Throwable cause) {
    super(message, cause);
  }
}
