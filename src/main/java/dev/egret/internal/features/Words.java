package dev.egret.internal.features;

import java.util.LinkedHashSet;
import java.util.Set;

/** Splits text into words: runs of letters, digits and combining marks, in lower case. */
final class Words {
  private Words() {}

  /** Returns each word once, in order; past {@code most}, it stops. */
  static Set<String> of(String text, int most) {
    Set<String> words = new LinkedHashSet<>();
    StringBuilder word = new StringBuilder();
    for (int at = 0; at <= text.length() && words.size() <= most; ) {
      int character = at < text.length() ? text.codePointAt(at) : ' ';
      if (isPartOfWord(character)) {
        word.appendCodePoint(Character.toLowerCase(character));
      } else if (!word.isEmpty()) {
        words.add(word.toString());
        word.setLength(0);
      }
      at += Character.charCount(character);
    }
    return words;
  }

  private static boolean isPartOfWord(int character) {
    int type = Character.getType(character);
    return Character.isLetterOrDigit(character)
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK;
  }
}
