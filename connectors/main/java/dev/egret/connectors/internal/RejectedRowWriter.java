package dev.egret.connectors.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.RejectedRow;
import dev.egret.internal.io.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.jspecify.annotations.Nullable;

/** Appends rejected rows to a file of its own, which it makes at the first one. */
public final class RejectedRowWriter implements SinkWriter<RejectedRow> {
  private final Location folder;
  private @Nullable FSDataOutputStream file;

  public RejectedRowWriter(Location folder) {
    this.folder = folder;
  }

  @Override
  public void write(RejectedRow row, Context context) throws IOException {
    append(row);
  }

  /** Writes a row outside a Flink job. */
  public void write(RejectedRow row) {
    try {
      append(row);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void append(RejectedRow row) throws IOException {
    if (file == null) {
      String name =
          "rows-%s-%s.jsonl"
              .formatted(
                  Instant.now().toString().replaceAll("[-:]|\\.\\d+", ""),
                  UUID.randomUUID().toString().substring(0, 8));
      file = folder.child(name).create();
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("file", row.source());
    fields.put("line", row.line());
    fields.put("cause", row.cause());
    fields.put("row", row.text());
    // Unbuffered, so that the row is there to see while the stream runs, and after a failure.
    file.write((Json.write(fields) + "\n").getBytes(UTF_8));
  }

  @Override
  public void flush(boolean endOfInput) throws IOException {
    if (file != null) {
      file.flush();
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
