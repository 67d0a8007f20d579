package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads bytes into one line of text for each row, for tests to compare. */
final class Parsed {
  private Parsed() {}

  static BlockReader reader(byte[] bytes, Format format, int blockBytes) throws IOException {
    return new BlockReader(new ByteArrayInputStream(bytes), "f", format, blockBytes);
  }

  /** Parses with every block size up to the text's length, and requires one result of all. */
  static List<String> rows(String text, Format format) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    List<String> rows = rows(reader(bytes, format, 1 << 17));
    for (int blockBytes = 1; blockBytes < Math.min(100, bytes.length); blockBytes++) {
      assertThat(rows(reader(bytes, format, blockBytes))).isEqualTo(rows);
    }
    return rows;
  }

  static List<String> rows(BlockReader reader) throws IOException {
    List<String> lines = new ArrayList<>();
    for (RowBlock block = reader.next(); block != null; block = reader.next()) {
      lines.addAll(rows(block));
    }
    return lines;
  }

  static List<String> rows(RowBlock block) {
    List<String> lines = new ArrayList<>();
    Rows rows = Rows.of(block.layout(), new LabelColumns(null, null));
    RawRow row = new RawRow();
    rows.open(block);
    while (rows.next(row)) {
      lines.add(row.isBad() ? rows.rejected(row).toString() : describe(row, block.layout()));
    }
    return lines;
  }

  private static String describe(RawRow row, Layout layout) {
    if (layout.format() == Format.CSV) {
      return String.join("|", CsvRecord.texts(row));
    }
    StringBuilder line =
        new StringBuilder(row.text(row.labelStart, row.labelEnd) + " x" + row.weight);
    for (int i = 0; i < row.cells; i++) {
      line.append(" " + row.text(row.nameStarts[i], row.nameEnds[i]) + "=" + row.numbers[i]);
    }
    return line.toString();
  }
}
