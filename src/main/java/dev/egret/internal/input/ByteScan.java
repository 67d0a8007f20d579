package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;

/** Searches bytes eight at a time. */
public final class ByteScan {
  static final long HIGH_BITS = 0x8080808080808080L;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private ByteScan() {}

  /** Returns the eight bytes from {@code at}, the first lowest, with zeros past the array's end. */
  public static long word(byte[] bytes, int at) {
    if (at + Long.BYTES <= bytes.length) {
      return (long) WORDS.get(bytes, at);
    }
    long word = 0;
    for (int i = bytes.length - 1; i >= at; i--) {
      word = word << 8 | (bytes[i] & 0xFF);
    }
    return word;
  }

  static long repeated(int value) {
    return 0x0101010101010101L * value;
  }

  /** Returns the high bit of each byte in which the two words agree. */
  static long matches(long word, long pattern) {
    long difference = word ^ pattern;
    return ~(((difference & ~HIGH_BITS) + ~HIGH_BITS) | difference) & HIGH_BITS;
  }

  /** Returns the first position of the value, or {@code to} if there is none. */
  static int find(byte[] bytes, int from, int to, int value) {
    long pattern = repeated(value);
    for (int at = from; at < to; at += Long.BYTES) {
      long hits = matches(word(bytes, at), pattern);
      if (hits != 0) {
        return Math.min(to, at + Long.numberOfTrailingZeros(hits) / 8);
      }
    }
    return to;
  }

  static int count(byte[] bytes, int from, int to, int value) {
    long pattern = repeated(value);
    int count = 0;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      count += Long.bitCount(matches((long) WORDS.get(bytes, at), pattern));
    }
    for (; at < to; at++) {
      count += bytes[at] == value ? 1 : 0;
    }
    return count;
  }

  static boolean isAscii(byte[] bytes, int from, int to) {
    long bits = 0;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      bits |= (long) WORDS.get(bytes, at);
    }
    for (; at < to; at++) {
      bits |= bytes[at];
    }
    return (bits & HIGH_BITS) == 0;
  }

  static boolean isUtf8(byte[] bytes, int from, int to) {
    if (isAscii(bytes, from, to)) {
      return true;
    }
    try {
      UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, from, to - from));
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  /** Returns whether the byte is a space, a tab or the first half of a Windows line end. */
  static boolean isBlank(byte value) {
    return value == ' ' || value == '\t' || value == '\r';
  }

  static int skipBlanks(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  /** Returns where the range ends once its trailing blanks are dropped. */
  static int trimEnd(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from && isBlank(bytes[end - 1])) {
      end--;
    }
    return end;
  }

  /** Returns the first blank's position, or {@code to}. */
  static int tokenEnd(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && !isBlank(bytes[at])) {
      at++;
    }
    return at;
  }
}
