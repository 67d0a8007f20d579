package dev.egret.connectors.internal;

import dev.egret.internal.input.RowBlock;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/** A bounded source that reads a list of files, in order, on one subtask. */
public final class OrderedFileSource implements Source<RowBlock, FilesLeft, List<FilesLeft>> {
  private static final long serialVersionUID = 1L;
  private static final int STATE_VERSION = 1;

  private final InputFile[] files;

  public OrderedFileSource(List<InputFile> files) {
    this.files = files.toArray(InputFile[]::new);
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.BOUNDED;
  }

  @Override
  public SourceReader<RowBlock, FilesLeft> createReader(SourceReaderContext context) {
    return new OrderedFileReader();
  }

  @Override
  public SplitEnumerator<FilesLeft, List<FilesLeft>> createEnumerator(
      SplitEnumeratorContext<FilesLeft> context) {
    return restoreEnumerator(context, List.of(new FilesLeft(List.of(files), 0, 0)));
  }

  @Override
  public SplitEnumerator<FilesLeft, List<FilesLeft>> restoreEnumerator(
      SplitEnumeratorContext<FilesLeft> context, List<FilesLeft> unassigned) {
    return new FirstReaderTakesAll(context, unassigned);
  }

  @Override
  public SimpleVersionedSerializer<FilesLeft> getSplitSerializer() {
    return new VersionedBytes<>(
        "file source's position", STATE_VERSION, FilesLeft::write, FilesLeft::read);
  }

  @Override
  public SimpleVersionedSerializer<List<FilesLeft>> getEnumeratorCheckpointSerializer() {
    return new VersionedBytes<>(
        "file source's state",
        STATE_VERSION,
        (splits, out) -> {
          out.putInt(splits.size());
          splits.forEach(split -> split.write(out));
        },
        in -> in.getList(FilesLeft::read));
  }

  private static final class FirstReaderTakesAll
      implements SplitEnumerator<FilesLeft, List<FilesLeft>> {
    private final SplitEnumeratorContext<FilesLeft> context;
    private final List<FilesLeft> unassigned;

    FirstReaderTakesAll(SplitEnumeratorContext<FilesLeft> context, List<FilesLeft> unassigned) {
      this.context = context;
      this.unassigned = new ArrayList<>(unassigned);
    }

    @Override
    public void addReader(int subtask) {
      if (subtask == 0) {
        unassigned.forEach(split -> context.assignSplit(split, subtask));
        unassigned.clear();
      }
      context.signalNoMoreSplits(subtask);
    }

    @Override
    public void addSplitsBack(List<FilesLeft> splits, int subtask) {
      unassigned.addAll(splits);
    }

    @Override
    public List<FilesLeft> snapshotState(long checkpointId) {
      return List.copyOf(unassigned);
    }

    @Override
    public void start() {}

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {}

    @Override
    public void close() {}
  }
}
