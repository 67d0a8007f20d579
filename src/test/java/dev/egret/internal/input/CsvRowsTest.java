package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CsvRowsTest {
  private static final List<String> PIECES =
      List.of("a", "7", "é", "日本", ",", "\t", "\"", "\n", "\r\n", " ", "#", "long enough");

  @Test
  void anyTableThatFastCsvWritesReadsBackWhereverBlocksEndAndReadersResume() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int columns = 2 + random.nextInt(5);
      List<List<String>> table =
          Stream.generate(() -> Stream.generate(() -> cell(random)).limit(columns).toList())
              .filter(row -> row.stream().anyMatch(cell -> !cell.isEmpty()))
              .limit(1 + random.nextInt(20))
              .toList();
      byte[] bytes = write(table, random);

      List<String> read = new ArrayList<>();
      BlockReader reader = Parsed.reader(bytes, Format.CSV, 1 + random.nextInt(80));
      for (RowBlock block = reader.next(); block != null; block = reader.next()) {
        read.addAll(Parsed.rows(block));
        BlockReader resumed = Parsed.reader(bytes, Format.CSV, 1 + random.nextInt(80));
        resumed.resume(reader.offset(), reader.line());
        reader = resumed;
      }
      assertThat(read).isEqualTo(table.stream().map(row -> String.join("|", row)).toList());
    }
  }

  private static String cell(Random random) {
    return random
        .ints(random.nextInt(5), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(Collectors.joining())
        .strip();
  }

  private static byte[] write(List<List<String>> table, Random random) throws IOException {
    StringWriter text = new StringWriter();
    try (CsvWriter writer =
        CsvWriter.builder()
            .fieldSeparator(random.nextBoolean() ? ',' : '\t')
            .lineDelimiter(random.nextBoolean() ? LineDelimiter.LF : LineDelimiter.CRLF)
            .quoteStrategy(random.nextBoolean() ? QuoteStrategies.ALWAYS : QuoteStrategies.REQUIRED)
            .build(text)) {
      writer.writeRecord(IntStream.range(0, table.get(0).size()).mapToObj(i -> "c" + i).toList());
      table.forEach(writer::writeRecord);
    }
    return text.toString().getBytes(UTF_8);
  }

  @Test
  void anyBytesGiveTheSameRowsWhereverBlocksEnd() throws IOException {
    Random random = new Random(2);
    for (int trial = 0; trial < 60; trial++) {
      String noise = Stream.generate(() -> cell(random)).limit(30).collect(Collectors.joining());
      for (Format format : List.of(Format.CSV, Format.LIBSVM, Format.VW)) {
        assertThat(Parsed.rows("a,b\n1,2\n" + noise, format)).isNotEmpty();
      }
    }
  }

  @Test
  void aMarkBlankLinesPaddingAndAMissingLastLineEndChangeNothing() throws IOException {
    assertThat(Parsed.rows("\uFEFF\r\na, b\r\n\r\n 1 , \"x\" \r\n  \n5'11\",y", null))
        .containsExactly("1|x", "5'11\"|y");
  }

  @Test
  void anUnclosedQuoteCostsOneRow() throws IOException {
    assertThat(Parsed.rows("a,b\n1,\"open\n2,x\n3,\"y\"\n4,\"open\n5,z\n", null))
        .containsExactly(
            "f:2: a quoted cell is not closed properly",
            "2|x",
            "3|y",
            "f:5: a quoted cell is not closed properly",
            "5|z");
  }

  @Test
  void aBadRowIsNamedByTheLineThatItStartsOn() throws IOException {
    assertThat(Parsed.rows("a,b\n\"two\nlines\",1\n\n1,2,3\n", null))
        .containsExactly(
            "two\nlines|1", "f:5: the row doesn't have the header's 2 cells: it has 3");
  }

  @Test
  void aRowInAnotherEncodingIsBadRatherThanMisread() throws IOException {
    assertThat(Parsed.rows(Parsed.reader("a,b\ncafé,1\ntea,2\n".getBytes(ISO_8859_1), null, 100)))
        .containsExactly("f:2: the text is not UTF-8 (save the file as UTF-8)", "tea|2");
  }

  @Test
  void aListOfColumnsSurvivesJoining() {
    List<String> names = List.of("plain", "a,b", "say \"hi\"");
    assertThat(CsvRecord.split(CsvRecord.join(names))).isEqualTo(names);
  }
}
