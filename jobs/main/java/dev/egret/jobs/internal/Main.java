package dev.egret.jobs.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.EgretException;
import dev.egret.internal.io.Text;
import dev.egret.internal.train.Option;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the launcher and of the job jar. */
@Command(
    name = "egret",
    description = "Learns a linear model from a stream of labelled rows, in one pass.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    usageHelpAutoWidth = true,
    sortOptions = false)
public final class Main {
  private static final int FAILURE = 1;
  private static final int MISTAKE = 2;

  /** A failure of Java, Flink or Kafka that is no bug, known by a part of its text. */
  private record Known(String sign, int status, String meaning) {}

  private static final List<Known> KNOWN_FAILURES =
      List.of(
          new Known(
              "OutOfMemoryError",
              FAILURE,
              "out of memory: give Java more with JAVA_OPTS=-Xmx8g, or leave out id columns with"
                  + " --ignore"),
          new Known(
              "Cannot map checkpoint/savepoint state",
              MISTAKE,
              "the checkpoint or savepoint has state for an input, an output, --refit, --gate or"
                  + " --labels that this command lacks"),
          new Known(
              "Unexpected magic number",
              MISTAKE,
              "the checkpoint or savepoint is damaged, or not Flink's"),
          new Known(
              "Exceeded checkpoint tolerable failure threshold",
              FAILURE,
              "checkpoints keep failing: the folder of --checkpoints may be full or read-only"),
          new Known(
              "OffsetOutOfRangeException",
              MISTAKE,
              "the topic no longer has the records to go on from; to skip them, put"
                  + " auto.offset.reset=earliest in --kafka-config"));

  private Main() {}

  public static void main(String[] args) {
    int status =
        run(
            args,
            new FileOutputStream(FileDescriptor.out),
            new FileOutputStream(FileDescriptor.err));
    // Flink's client calls this method too, and must get control back after a success.
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs one command, and returns its exit status. */
  public static int run(String[] args, OutputStream out, OutputStream err) {
    Console console = new Console(out, err);
    CommandLine commands =
        new CommandLine(new Main())
            .addSubcommand(new DemoCommand(console))
            .addSubcommand(
                TrainingFlags.addTo(new TrainCommand(console), EnumSet.allOf(Option.class)))
            .addSubcommand(
                TrainingFlags.addTo(new PredictCommand(console), EnumSet.of(Option.STRICT)))
            .addSubcommand(
                TrainingFlags.addTo(
                    new EvaluateCommand(console),
                    EnumSet.of(Option.LABEL, Option.POSITIVE, Option.STRICT)))
            .addSubcommand(new InspectCommand(console))
            .addSubcommand(new ExportCommand(console))
            .addSubcommand(TrainingFlags.addTo(new LassoCommand(console), Option.ofLasso()))
            .addSubcommand(new ScoreCommand(console))
            .addSubcommand(TrainingFlags.addTo(new CompareCommand(console), Option.ofComparison()))
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(new OutputStreamWriter(out, UTF_8)))
            .setErr(new PrintWriter(new OutputStreamWriter(err, UTF_8)))
            .setParameterExceptionHandler((mistake, unused) -> explainUsage(mistake, console))
            .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure, console));
    if (args.length == 0) {
      commands.usage(commands.getErr());
      return MISTAKE;
    }
    try {
      return commands.execute(args);
    } catch (OutOfMemoryError e) {
      return explain(e, console);
    }
  }

  private static int explainUsage(CommandLine.ParameterException mistake, Console console) {
    String message = mistake.getMessage();
    // A misspelt option also leaves a required one missing, and is the better thing to name.
    List<String> unknown = mistake.getCommandLine().getUnmatchedArguments();
    if (!unknown.isEmpty()) {
      message = "unknown argument " + Text.quote(unknown.get(0));
    }
    console.error(
        message + "; see " + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help");
    return MISTAKE;
  }

  private static int explain(Throwable failure, Console console) {
    List<Throwable> causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
    for (Throwable cause : causes) {
      if (cause instanceof EgretException) {
        console.error(String.valueOf(cause.getMessage()));
        return MISTAKE;
      }
      for (Known known : KNOWN_FAILURES) {
        if (cause.toString().contains(known.sign)) {
          console.error(known.meaning);
          return known.status;
        }
      }
    }
    Throwable root = causes.get(causes.size() - 1);
    if (!(root instanceof IOException || root instanceof KafkaException)) {
      console.bug(failure);
    } else if (!"Broken pipe"
        .equals(root.getMessage())) { // As after "| head": the reader has left.
      console.error(
          root instanceof FileSystemException
              ? root.toString()
              : String.valueOf(root.getMessage()));
    }
    return FAILURE;
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"egret " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
