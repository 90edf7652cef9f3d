package dev.shunter.trace;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.Quantities;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes schedules and native traces. */
public final class CsvOutput {
    private static final Pattern FORMULA = Pattern.compile("(?s)(?![+-]\\d+(\\.\\d+)?$)\\s*[=+\\-@＝＋－＠].*|[\t\r].*");

    /** The column of a pool's history that names the class on which a job's time was measured. */
    public static final String RAN_ON = "ran_on";

    /** In such a trace, the column that names each job's measured time. Its other times are guesses. */
    public static final String MEASURED = "measured";

    private CsvOutput() {}

    /** Any table, with no cell that a spreadsheet would run. */
    public static void writeTable(Stream<List<String>> rows, Writer out) throws IOException {
        CsvWriter csv = writer(out);
        rows.forEachOrdered(row -> csv.writeRecord(
                row.stream().map(cell -> cell.isEmpty() ? cell : asText(cell)).toList()));
        csv.flush();
    }

    /** One row for each job, in order of arrival and exact to the microsecond. One that was stopped has its first start, and its last run's machines. */
    public static void writeSchedule(Schedule schedule, Writer out) throws IOException {
        write(
                schedule,
                job -> List.of(new Schedule.Run(
                        IntStream.of(schedule.machines(job)).boxed().toList(),
                        schedule.start(job),
                        schedule.completion(job),
                        null)),
                out);
    }

    /** Writes one row for each run of a job. */
    public static void writeRuns(Schedule schedule, Writer out) throws IOException {
        write(schedule, schedule::runs, out);
    }

    private static void write(Schedule schedule, IntFunction<List<Schedule.Run>> runs, Writer out) throws IOException {
        Workload workload = schedule.workload();
        List<String> machines = schedule.machineNames();
        CsvWriter csv = writer(out);
        csv.writeRecord("job", "machine", "release", "weight", "start", "completion");
        for (int job = 0; job < workload.size(); job++) {
            for (Schedule.Run run : runs.apply(job)) {
                csv.writeRecord(
                        asText(workload.id(job)),
                        machines(run.machines(), machines),
                        Quantities.format(workload.release(job)),
                        Quantities.format(workload.weight(job)),
                        Quantities.format(run.start()),
                        Quantities.format(run.end()));
            }
        }
        csv.flush();
    }

    /**
     * Writes jobs whose times are for these classes, in this order.
     *
     * @param uncertain whether to write the actual times and the scv too
     * @param withTraits whether to write the columns for each job's {@link Traits}
     */
    public static void writeTrace(
            List<String> classes, boolean uncertain, boolean withTraits, Iterator<Job> jobs, Writer out)
            throws IOException {
        CsvWriter csv = writer(out);
        List<String> row = new ArrayList<>(List.of("job", "release", "weight"));
        if (withTraits) {
            Collections.addAll(row, "kind", "size", "owner", "slots");
        }
        classes.forEach(name -> row.add("time:" + name));
        if (uncertain) {
            classes.forEach(name -> row.add("actual:" + name));
            row.add("scv");
        }
        csv.writeRecord(row);
        while (jobs.hasNext()) {
            Job job = jobs.next();
            row.clear();
            Collections.addAll(
                    row, asText(job.id()), Quantities.format(job.release()), Quantities.format(job.weight()));
            if (withTraits) {
                Traits traits = job.traits();
                Collections.addAll(
                        row,
                        traits.kind() == null ? "" : asText(traits.kind()),
                        plain(traits.size()),
                        traits.owner() == null ? "" : asText(traits.owner()),
                        Integer.toString(traits.slots()));
            }
            classes.forEach(name -> row.add(time(job.times().expected(name))));
            if (uncertain) {
                classes.forEach(name -> row.add(time(job.times().actual(name))));
                row.add(plain(job.scv()));
            }
            csv.writeRecord(row);
        }
        csv.flush();
    }

    /** With spaces between. Only the first can begin a formula, and it is guarded with the rest. */
    private static String machines(List<Integer> numbers, List<String> names) {
        return asText(
                numbers.size() == 1
                        ? names.get(numbers.get(0))
                        : numbers.stream().map(names::get).collect(Collectors.joining(" ")));
    }

    /** A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first. */
    private static String asText(String cell) {
        return !Character.isLetterOrDigit(cell.charAt(0))
                        && FORMULA.matcher(cell).matches()
                ? "'" + cell
                : cell;
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }

    private static String time(long time) {
        return time == RunTimes.CANNOT_RUN ? "" : Quantities.format(time);
    }

    private static CsvWriter writer(Writer out) {
        // Where semicolons or tabs separate cells, one inside an unquoted id could begin a formula.
        QuoteStrategy separators = new QuoteStrategy() {
            @Override
            public boolean quoteValue(int line, int field, String value) {
                return value.indexOf(';') >= 0 || value.indexOf('\t') >= 0;
            }
        };
        return CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(separators)
                .build(out);
    }
}
