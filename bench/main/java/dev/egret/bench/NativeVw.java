package dev.egret.bench;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code vw} program, which parses on a thread of its own. */
record NativeVw(Path data, long rows) {
  static boolean isOnPath() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv().getOrDefault("PATH", ""))
        .anyMatch(folder -> new File(folder, "vw").canExecute());
  }

  static NativeVw of(Workload workload, List<Path> halves, Path data) throws IOException {
    try (Stream<String> first = workload.vwLines(halves.get(0));
        Stream<String> second = workload.vwLines(halves.get(1));
        PrintWriter out = new PrintWriter(Files.newBufferedWriter(data))) {
      Stream.concat(first, second).forEach(out::println);
    }
    return new NativeVw(data, workload.rows);
  }

  /** It has no early phase to speak of, so its steady rate is taken as its whole rate. */
  Pass learn(String options) throws Exception {
    List<String> command =
        new ArrayList<>(List.of("vw", "--loss_function", "logistic", "-d", data.toString()));
    command.addAll(List.of(options.split(" ", -1)));
    Timed<String> run = Timed.of(() -> Programs.run(command));
    return new Pass(
        rows,
        run.seconds(),
        run.seconds() / 2,
        Double.NaN,
        Programs.figure(run.result(), "average loss = "));
  }
}
