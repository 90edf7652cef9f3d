package dev.shunter.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes a manual page for each command, from what {@code --help} says. The packages are built with it. */
public final class ManualPages {
    private ManualPages() {}

    /** Takes the directory for the pages, and their date. */
    public static void main(String[] args) throws IOException {
        Path directory = Files.createDirectories(Path.of(args[0]));
        CommandLine shunter = new CommandLine(new Shunter());

        List<String> names = Commands.neededFor("");
        for (String name : names) {
            CommandLine command = new CommandLine(Commands.make(name));
            shunter.addSubcommand(name, command);
            write(command.getCommandSpec(), directory, args[1]);
        }
        Files.writeString(
                directory.resolve("shunter.1"),
                head(shunter.getCommandSpec(), args[1])
                        + ".SH DESCRIPTION\n.nf\n" + text(Commands.OVERVIEW) + ".fi\n.SH SEE ALSO\n"
                        + names.stream()
                                .sorted()
                                .map(name -> ".BR shunter\\-" + name + " (1)")
                                .collect(Collectors.joining(",\n"))
                        + "\n");
    }

    private static void write(CommandSpec command, Path directory, String date) throws IOException {
        StringBuilder page = new StringBuilder(head(command, date));
        page.append(".SH SYNOPSIS\n")
                .append(text(command.commandLine().getHelp().synopsis(0).strip()));
        page.append(".SH DESCRIPTION\n")
                .append(text(String.join(" ", command.usageMessage().description())));
        page.append(".SH OPTIONS\n");
        for (ArgSpec argument : command.args()) {
            String term;
            if (!(argument instanceof OptionSpec option)) {
                term = argument.paramLabel();
            } else {
                term = String.join(", ", option.names()) + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
            }
            page.append(".TP\n.B ").append(text(term)).append(text(String.join(" ", argument.description())));
        }
        page.append(".SH EXAMPLES\n.nf\n")
                .append(text(String.join("\n", command.usageMessage().footer()).replace("%%", "%")))
                .append(".fi\n");
        page.append(".SH SEE ALSO\n.BR shunter (1)\n");
        for (CommandLine part : command.subcommands().values()) {
            write(part.getCommandSpec(), directory, date);
            page.append(".BR ").append(text(part.getCommandSpec().qualifiedName("-") + " (1)"));
        }
        Files.writeString(
                directory.resolve(command.qualifiedName("-") + ".1"),
                page.toString().replace(".SH EXAMPLES\n.nf\n.fi\n", ""));
    }

    private static String head(CommandSpec command, String date) {
        String name = command.qualifiedName("-");
        String summary = String.join(" ", command.usageMessage().description()).replaceFirst("\\.( .*)?$", "");
        return ".TH " + name.toUpperCase(Locale.ROOT) + " 1 " + date
                + " Shunter \"Shunter's manual\"\n.ad l\n.SH NAME\n" + text(name + " - " + summary);
    }

    /** As roff needs it, with a line end. */
    private static String text(String plain) {
        return plain.lines()
                .map(line -> line.replace("\\", "\\e")
                                .replace("-", "\\-")
                                .replace("'", "\\(aq")
                                .replaceFirst("^\\.", "\\\\&.")
                        + "\n")
                .collect(Collectors.joining());
    }
}
