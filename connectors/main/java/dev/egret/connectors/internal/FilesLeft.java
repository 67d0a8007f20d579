package dev.egret.connectors.internal;

import dev.egret.internal.input.Format;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.util.List;
import org.apache.flink.api.connector.source.SourceSplit;

/**
 * The source's only split: the files still to read, and the position in the first. As one split
 * they keep their order through any failure.
 *
 * <pre>
 * version 1: count, then each file's name, address and optional format; offset; line
 * </pre>
 *
 * @param offset 0 for a file not yet opened
 */
record FilesLeft(List<InputFile> files, long offset, long line) implements SourceSplit {
  @Override
  public String splitId() {
    return "files";
  }

  void write(ByteWriter out) {
    out.putInt(files.size());
    for (InputFile file : files) {
      out.putString(file.location().name());
      out.putString(file.location().address());
      out.putOptionalString(file.format() == null ? null : file.format().name());
    }
    out.putLong(offset);
    out.putLong(line);
  }

  static FilesLeft read(ByteReader in) {
    return new FilesLeft(in.getList(FilesLeft::readFile), in.getLong(), in.getLong());
  }

  private static InputFile readFile(ByteReader in) {
    Location location = new Location(in.getString(), in.getString());
    String format = in.getOptionalString();
    return new InputFile(location, format == null ? null : Format.valueOf(format));
  }
}
