package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.egret.EgretException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockReaderTest {
  private static BlockReader open(byte[] bytes) throws IOException {
    return new BlockReader(new ByteArrayInputStream(bytes), "f", null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "y,x\\n1,2 ~ CSV",
        "y\\tstart 10:30\\n1\\t2 ~ CSV",
        "y,a|b c\\n1,2 ~ CSV",
        "1 3:1 7:2 ~ LIBSVM",
        "1\\n0\\t3:1 ~ LIBSVM",
        "-1 |f 9:0.1 ~ VW",
        "|f a ~ VW"
      })
  void detectsTheFormat(String text, Format format) throws IOException {
    assertThat(open(text.translateEscapes().getBytes(UTF_8)).layout().format()).isEqualTo(format);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "a;b\\n1,5;2 ~ separates its cells with ;",
        "a,b\\r1,2\\r ~ CR alone",
        "{\"a\": 1} ~ holds JSON",
        "\\377\\376a\\0 ~ UTF-16",
        "\\037\\213\\010 ~ compressed",
        "a,b,a\\n1,2,3 ~ 'a' is there twice"
      })
  void refusesWhatItCannotReadByName(String text, String reason) {
    assertThatThrownBy(() -> open(text.translateEscapes().getBytes(ISO_8859_1)))
        .isInstanceOf(EgretException.class)
        .hasMessageStartingWith("f")
        .hasMessageContaining(reason);
  }

  @Test
  void readsAHeaderAndRowsLongerThanABlock() throws IOException {
    String header =
        IntStream.range(0, 40_000).mapToObj(i -> "column" + i).collect(Collectors.joining(","));
    BlockReader reader = open((header + "\n" + header + "\n" + header).getBytes(UTF_8));
    assertThat(reader.layout().header()).hasSize(40_000);
    assertThat(Parsed.rows(reader))
        .containsExactly(header.replace(',', '|'), header.replace(',', '|'));
  }

  @Test
  void refusesARowPastTheLimitWithItsLine() {
    byte[] bytes = ("a,b\n1,2\n" + "x".repeat(BlockReader.LONGEST_ROW + 1)).getBytes(UTF_8);
    assertThatThrownBy(() -> Parsed.rows(open(bytes)))
        .hasMessage("f:3: the row is longer than the limit of 16 MiB");
  }

  @Test
  void refusesToResumeInAFileThatHasShrunk() {
    assertThatThrownBy(() -> open("a,b\n1,2\n".getBytes(UTF_8)).resume(500, 9))
        .isInstanceOf(EgretException.class)
        .hasMessageContaining("shorter");
  }
}
