package dev.shunter.cli.history;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.jobs.Usage;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;
import dev.shunter.trace.CsvOutput;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Shows who has used how many core-hours and GPU-hours, and how long their jobs waited.",
        footer = {"  shunter usage", "  shunter usage --since 365d --by class --csv > year.csv"})
public final class UsageCommand implements Callable<Integer> {
    private static final double HOUR = 3600;
    private static final double GIB = 1 << 30;

    @Mixin
    PoolOption pool;

    @Option(names = "--since", paramLabel = "DURATION", description = "The period, up to now. Default: 30d.")
    Duration since = Usage.USUAL_PERIOD;

    @Option(names = "--by", paramLabel = "WHAT", description = "owner (default), kind, class or worker.")
    String by = "owner";

    @Option(names = "--json", description = "Print each row as a line of JSON, in seconds and bytes.")
    boolean json;

    @Option(names = "--csv", description = "Print the table for a spreadsheet.")
    boolean csv;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        Usage.Grouping grouping = Usage.Grouping.named(by);
        if (json && csv) {
            throw new BadUsage("give --json or --csv, and not both");
        }
        String heading = Figures.word(grouping);
        try (ShunterClient client = kafka.client()) {
            List<Usage> rows = client.usage(pool.nameOrNull(), since, grouping, new Listener() {
                @Override
                public void note(String text) {
                    Terminal.note(text);
                }
            });
            if (json) {
                rows.forEach(row -> printJson(heading, row));
            } else if (csv) {
                printCsv(heading, rows);
            } else if (rows.isEmpty()) {
                Terminal.note("no job has run in that time");
            } else {
                printTable(heading, rows);
            }
            return ExitStatus.afterReading(client);
        }
    }

    private static void printJson(String heading, Usage row) {
        Map<String, @Nullable Object> fields = JsonRecords.write(row);
        Map<String, @Nullable Object> line = JsonText.object(heading, fields.remove("name"));
        line.putAll(fields);
        Terminal.printJson(line);
    }

    private static void printCsv(String heading, List<Usage> rows) {
        List<String> headings = List.of(
                heading,
                "jobs",
                "runs",
                "core_hours",
                "gpu_hours",
                "memory_asked_gib_hours",
                "memory_used_gib_hours",
                "mean_wait_seconds",
                "longest_wait_seconds");
        Stream<List<String>> lines = rows.stream().map(row -> {
            List<String> cells = new ArrayList<>(
                    List.of(requireNonNullElse(row.name(), ""), Long.toString(row.jobs()), Long.toString(row.runs())));
            hoursOf(row).forEach(hours -> cells.add(Figures.format("%.6f", hours)));
            Stream.of(row.meanWait(), row.longestWait())
                    .forEach(wait -> cells.add(wait == null ? "" : Figures.format("%.3f", wait)));
            return cells;
        });
        new OutputFile(Path.of("-"), null)
                .write(out -> CsvOutput.writeTable(Stream.concat(Stream.of(headings), lines), out));
    }

    private static void printTable(String heading, List<Usage> rows) {
        Table table = new Table(
                heading.toUpperCase(Locale.ROOT),
                "JOBS",
                "RUNS",
                "CORE-HOURS",
                "GPU-HOURS",
                "GIB-HOURS ASKED",
                "GIB-HOURS USED",
                "MEAN WAIT",
                "LONGEST WAIT");
        for (Usage row : rows) {
            List<Object> cells =
                    new ArrayList<>(List.of(requireNonNullElse(row.name(), "(none)"), row.jobs(), row.runs()));
            hoursOf(row).forEach(hours -> cells.add(Figures.format("%,.2f", hours)));
            Stream.of(row.meanWait(), row.longestWait())
                    .forEach(wait -> cells.add(wait == null ? "" : Figures.brief(wait)));
            table.add(cells.toArray());
        }
        table.print();
    }

    private static List<Double> hoursOf(Usage row) {
        return List.of(
                row.coreSeconds() / HOUR,
                row.gpuSeconds() / HOUR,
                row.askedByteSeconds() / GIB / HOUR,
                row.usedByteSeconds() / GIB / HOUR);
    }
}
