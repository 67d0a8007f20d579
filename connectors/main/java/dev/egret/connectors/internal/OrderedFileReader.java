package dev.egret.connectors.internal;

import dev.egret.internal.input.BlockReader;
import dev.egret.internal.input.RowBlock;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.core.io.InputStatus;
import org.jspecify.annotations.Nullable;

/** Emits one block for each poll, so that a checkpoint always falls between two blocks. */
final class OrderedFileReader implements SourceReader<RowBlock, FilesLeft> {
  private final Deque<InputFile> files = new ArrayDeque<>();
  private final CompletableFuture<Void> assigned = new CompletableFuture<>();
  private @Nullable BlockReader reader;
  private long offset;
  private long line;

  @Override
  public void start() {}

  @Override
  public InputStatus pollNext(ReaderOutput<RowBlock> output) throws IOException {
    if (!assigned.isDone()) {
      return InputStatus.NOTHING_AVAILABLE;
    }
    if (files.isEmpty()) {
      return InputStatus.END_OF_INPUT;
    }
    if (reader == null) {
      reader = files.getFirst().open();
      if (offset > 0) {
        reader.resume(offset, line);
      }
    }
    RowBlock block = reader.next();
    offset = reader.offset();
    line = reader.line();
    if (block == null) {
      close();
      files.removeFirst();
      offset = 0;
    } else {
      output.collect(block);
    }
    return InputStatus.MORE_AVAILABLE;
  }

  @Override
  public List<FilesLeft> snapshotState(long checkpointId) {
    return files.isEmpty() ? List.of() : List.of(new FilesLeft(List.copyOf(files), offset, line));
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return assigned;
  }

  @Override
  public void addSplits(List<FilesLeft> splits) {
    for (FilesLeft split : splits) {
      files.addAll(split.files());
      offset = split.offset();
      line = split.line();
    }
  }

  @Override
  public void notifyNoMoreSplits() {
    assigned.complete(null);
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }
}
