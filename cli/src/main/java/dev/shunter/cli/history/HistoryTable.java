package dev.shunter.cli.history;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Scheduling;
import dev.shunter.cli.Converters;
import dev.shunter.schemas.Quantities;
import dev.shunter.text.Figures;
import dev.shunter.trace.CsvOutput;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Past jobs as the rows of a native trace. A job has expected times only if it gave some, so a replay learns what the pool had to. */
final class HistoryTable {
    private record Column(String heading, Function<PastJob, String> cell) {}

    private final List<PastJob> jobs;
    private final ClassSpeeds speeds;
    private final List<Column> columns = new ArrayList<>();
    private final Map<ClassSpeeds.Evidence, Long> estimated = new EnumMap<>(ClassSpeeds.Evidence.class);

    HistoryTable(List<PastJob> jobs, List<String> classes, ClassSpeeds speeds) {
        this.jobs = jobs;
        this.speeds = speeds;
        columns.addAll(List.of(
                new Column("job", PastJob::id),
                new Column(
                        "release",
                        job -> Quantities.format(job.release() - jobs.get(0).release())),
                new Column("weight", job -> plain(job.spec().scheduling().weight())),
                new Column(
                        "kind",
                        job -> requireNonNullElse(job.spec().scheduling().kind(), "")),
                new Column("size", job -> plain(job.spec().scheduling().size())),
                new Column(
                        "owner",
                        job -> requireNonNullElse(job.spec().scheduling().owner(), "")),
                new Column("slots", job -> Integer.toString(job.spec().needs().slots()))));
        addIfUsed("memory", job -> amount(job.spec().needs().memory()));
        addIfUsed("gpus", job -> amount(job.spec().needs().gpus()));
        jobs.stream()
                .flatMap(job -> job.spec().needs().resources().keySet().stream())
                .distinct()
                .sorted()
                .forEach(name -> addIfUsed(
                        "resource:" + name,
                        job -> amount(job.spec().needs().resources().getOrDefault(name, 0L))));
        addIfUsed("resumable", job -> job.spec().scheduling().resumable() ? "true" : "");
        if (jobs.stream().anyMatch(job -> givesTimes(job.spec().scheduling()))) {
            classes.forEach(name -> columns.add(new Column("time:" + name, job -> expected(job, name))));
        }
        classes.forEach(name ->
                columns.add(new Column("actual:" + name, job -> mayRun(job, name) ? actual(job, name) : "")));
        columns.add(new Column(CsvOutput.RAN_ON, HistoryTable::ranOn));
        columns.add(new Column(CsvOutput.MEASURED, HistoryTable::measured));
    }

    private void addIfUsed(String heading, Function<PastJob, String> cell) {
        if (jobs.stream().anyMatch(job -> !cell.apply(job).isEmpty())) {
            columns.add(new Column(heading, cell));
        }
    }

    /** The header comes first. */
    Stream<List<String>> rows() {
        return Stream.concat(
                Stream.of(columns.stream().map(Column::heading).toList()),
                jobs.stream()
                        .map(job -> columns.stream()
                                .map(column -> column.cell.apply(job))
                                .toList()));
    }

    /** Once the rows have been taken. */
    List<String> notes() {
        List<String> notes = new ArrayList<>(List.of(
                jobs.isEmpty()
                        ? "no job has run and ended in that time"
                        : "wrote " + Figures.count(jobs.size(), "job")));
        estimated.forEach((evidence, count) -> notes.add(Figures.count(count, "time")
                + " on classes where the job did not run: estimated from " + evidence.words));
        BiConsumer<Predicate<PastJob>, String> tell = (test, what) -> {
            long count = jobs.stream().filter(test).count();
            if (count > 0) {
                notes.add(Figures.count(count, "job") + " " + what);
            }
        };
        tell.accept(job -> job.runs().size() > 1, "had several runs, whose times are added up");
        tell.accept(
                PastJob::postponed, "waited for other jobs or for a time to begin, which is not counted as waiting");
        tell.accept(job -> job.spec().scheduling().throttle() > 0, "had a throttle, which a trace does not keep");
        return notes;
    }

    private static String ranOn(PastJob job) {
        return job.runs().get(job.runs().size() - 1).machineClass();
    }

    /** The heading of its one time that is no guess. It has none if its runs were on several classes. */
    private static String measured(PastJob job) {
        return job.runs().stream().allMatch(run -> run.machineClass().equals(ranOn(job))) ? "actual:" + ranOn(job) : "";
    }

    private static boolean givesTimes(Scheduling job) {
        return job.time() != null || !job.timesByClass().isEmpty();
    }

    private static boolean mayRun(PastJob job, String machineClass) {
        Scheduling asked = job.spec().scheduling();
        List<String> classes = job.spec().needs().classes();
        return machineClass.equals(ranOn(job))
                || ((classes.isEmpty() || classes.contains(machineClass))
                        && (!givesTimes(asked) || ClassSpeeds.givenTime(asked, machineClass) != null));
    }

    private String expected(PastJob job, String machineClass) {
        Duration given = ClassSpeeds.givenTime(job.spec().scheduling(), machineClass);
        if (!givesTimes(job.spec().scheduling()) || !mayRun(job, machineClass)) {
            return "";
        }
        return given != null ? Quantities.format(Converters.micros(given)) : actual(job, machineClass);
    }

    private String actual(PastJob job, String machineClass) {
        Scheduling asked = job.spec().scheduling();
        if (!machineClass.equals(ranOn(job))) {
            estimated.merge(speeds.between(asked, ranOn(job), machineClass).evidence(), 1L, Long::sum);
        }
        return Quantities.format(Math.round(job.runs().stream()
                .mapToDouble(run -> Converters.micros(run.time())
                        * speeds.between(asked, run.machineClass(), machineClass)
                                .value())
                .sum()));
    }

    private static String amount(long amount) {
        return amount == 0 ? "" : Long.toString(amount);
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}
