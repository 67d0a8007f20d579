package dev.egret.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class SparseRowsTest {
  @Test
  void libsvmKeepsIndicesAsWrittenAndSkipsQueryIdsAndComments() throws IOException {
    assertThat(
            Parsed.rows("# made by hand\n+1 qid:3 0:1 99999999999:2.5e1 # note\r\n-1\n3:4\n", null))
        .containsExactly("+1 x1.0 0=1.0 99999999999=25.0", "-1 x1.0", " x1.0 3=4.0");
  }

  @Test
  void libsvmNamesWhatIsWrongWithARow() throws IOException {
    assertThat(Parsed.rows("1 1:1\n1 2:x\n1 word\n1 3:\n1 4:inf\n", null))
        .containsExactly(
            "1 x1.0 1=1.0",
            "f:2: a value is not a finite number: '2:x'",
            "f:3: a feature is not written as index:value: 'word'",
            "f:4: a value is not a finite number: '3:'",
            "f:5: a value is not a finite number: '4:inf'");
  }

  @Test
  void vwReadsLabelWeightTagNamespaceAndScale() throws IOException {
    assertThat(Parsed.rows("1 2 'tag |a:0.5 x y:3 |b z\n-1 | bare\n1|a x\n1 tag|a x\n", null))
        .containsExactly(
            "1 x2.0 a^x=0.5 a^y=1.5 b^z=1.0",
            "-1 x1.0 bare=1.0",
            " x1.0 a^x=1.0",
            "1 x1.0 a^x=1.0");
  }
}
