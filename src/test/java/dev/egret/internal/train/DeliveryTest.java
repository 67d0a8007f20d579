package dev.egret.internal.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeliveryTest {
  @Test
  void theFormWithoutACopyHasTheSameBytes() throws IOException {
    for (Delivery delivery :
        List.of(
            new Delivery(3, new byte[] {1, 2, 3}, null),
            Delivery.of(300, new Mark(Mark.Kind.LAST, 7, "run", true)))) {
      byte[] plain = delivery.toBytes();
      byte[] sized = ByteBuffer.allocate(4 + plain.length).putInt(plain.length).put(plain).array();
      ByteArrayOutputStream written = new ByteArrayOutputStream();
      delivery.writeSized(new DataOutputStream(written));
      assertThat(written.toByteArray()).isEqualTo(sized);
      assertThat(Delivery.readSized(new DataInputStream(new ByteArrayInputStream(sized))).toBytes())
          .isEqualTo(plain);
    }
  }
}
