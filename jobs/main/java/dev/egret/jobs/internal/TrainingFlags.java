package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.internal.input.CsvRecord;
import dev.egret.internal.train.Option;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Makes flags of the core's {@link Option}s, so that they are declared in one place. */
final class TrainingFlags {
  private TrainingFlags() {}

  static CommandLine addTo(Callable<Integer> annotated, Set<Option> options) {
    CommandLine command = new CommandLine(annotated);
    for (Option option : options) {
      OptionSpec.Builder flag = OptionSpec.builder(option.flag()).description(option.help());
      String parameter = option.parameter();
      if (parameter != null) {
        flag.paramLabel(parameter).type(option.isList() ? String[].class : String.class);
      }
      command.getCommandSpec().addOption(flag.build());
    }
    return command;
  }

  /** Returns the options that the user gave. */
  static Map<Option, String> given(CommandSpec command) {
    Map<Option, String> given = new EnumMap<>(Option.class);
    for (Option option : Option.values()) {
      OptionSpec flag = command.commandLine().getParseResult().matchedOption(option.flag());
      if (flag != null) {
        Object value = flag.getValue();
        if (option == Option.CROSS
            && Arrays.stream((String[]) value)
                .anyMatch(pair -> CsvRecord.split(pair).size() != 2)) {
          throw new EgretException("each --cross takes two names, such as site,device");
        }
        given.put(
            option, value instanceof String[] list ? String.join(",", list) : value.toString());
      }
    }
    return given;
  }
}
