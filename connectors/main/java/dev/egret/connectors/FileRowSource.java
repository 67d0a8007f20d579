package dev.egret.connectors;

import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.OrderedFileSource;
import dev.egret.internal.input.Format;
import dev.egret.internal.input.RowBlock;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.connector.source.Source;

/**
 * Reads CSV, LIBSVM and VW text files for {@code Egret.train}: in the order given, and by name
 * within a folder. Each row is delivered exactly once, and in that order across restores too,
 * provided that the files don't change. One subtask does all the reading.
 */
public final class FileRowSource {
  private FileRowSource() {}

  /**
   * Returns a source that detects each file's format.
   *
   * @param inputs files and folders, as local paths or Flink file-system URIs
   * @throws dev.egret.EgretException if one does not exist
   */
  public static Source<RowBlock, ?, ?> of(String... inputs) throws IOException {
    return new OrderedFileSource(InputFile.list(List.of(inputs), null));
  }

  /** Returns a source that reads every file as {@code csv}, {@code libsvm} or {@code vw}. */
  public static Source<RowBlock, ?, ?> inFormat(String format, String... inputs)
      throws IOException {
    return new OrderedFileSource(InputFile.list(List.of(inputs), Format.ofFile(format)));
  }
}
