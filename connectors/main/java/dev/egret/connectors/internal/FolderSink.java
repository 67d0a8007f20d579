package dev.egret.connectors.internal;

import dev.egret.Snapshot;
import dev.egret.internal.io.ByteReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.CommittingSinkWriter;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.SupportsCommitter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * The Flink sink behind {@code SnapshotSink}. Its graph is the same with or without checkpoints.
 *
 * <pre>
 * committable, version 1: count, then each snapshot's length and bytes
 * </pre>
 */
public final class FolderSink implements Sink<Snapshot>, SupportsCommitter<List<byte[]>> {
  private static final long serialVersionUID = 1L;
  private static final int STATE_VERSION = 1;

  private final ModelFolder folder;
  private final boolean checkpointed;

  public FolderSink(ModelFolder folder, boolean checkpointed) {
    this.folder = folder;
    this.checkpointed = checkpointed;
  }

  @Override
  public SinkWriter<Snapshot> createWriter(WriterInitContext context) {
    return new HoldingWriter();
  }

  @Override
  public Committer<List<byte[]>> createCommitter(CommitterInitContext context) {
    return new Publisher();
  }

  @Override
  public SimpleVersionedSerializer<List<byte[]>> getCommittableSerializer() {
    return new VersionedBytes<>(
        "snapshot sink's state",
        STATE_VERSION,
        (snapshots, out) -> {
          out.putInt(snapshots.size());
          snapshots.forEach(out::putByteArray);
        },
        in -> in.getList(ByteReader::getByteArray));
  }

  private final class HoldingWriter implements CommittingSinkWriter<Snapshot, List<byte[]>> {
    private final Deque<byte[]> held = new ArrayDeque<>();

    @Override
    public void write(Snapshot snapshot, Context context) throws IOException {
      if (!checkpointed) {
        folder.publish(snapshot.toBytes());
        return;
      }
      held.addLast(snapshot.toBytes());
      if (held.size() > ModelFolder.KEPT) {
        held.removeFirst(); // It would be pruned in the moment that it was published.
      }
    }

    @Override
    public Collection<List<byte[]>> prepareCommit() {
      List<byte[]> snapshots = List.copyOf(held);
      held.clear();
      return snapshots.isEmpty() ? List.of() : List.of(snapshots);
    }

    @Override
    public void flush(boolean endOfInput) {}

    @Override
    public void close() {}
  }

  private final class Publisher implements Committer<List<byte[]>> {
    @Override
    public void commit(Collection<CommitRequest<List<byte[]>>> requests) throws IOException {
      for (CommitRequest<List<byte[]>> request : requests) {
        for (byte[] snapshot : request.getCommittable()) {
          folder.publish(snapshot);
        }
      }
    }

    @Override
    public void close() {}
  }
}
