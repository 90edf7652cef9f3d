package dev.shunter.cli.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.json.JobJson;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints jobs as lines of JSON or as a table. A long table comes in parts, so that memory stays bounded. */
final class JobPrinter implements JobQuery.Sink, AutoCloseable {
    private static final int ROWS_AT_ONCE = 10_000;
    private static final int ARRAYS_NOTED = 5;
    private static final Needs NO_NEEDS = Needs.builder().build();

    private final List<JobInfo> rows = new ArrayList<>();
    private final boolean json;
    private final Map<String, String> arrayEnds = new LinkedHashMap<>();
    private boolean withPool;

    JobPrinter(boolean json) {
        this.json = json;
    }

    @Override
    public void pools(List<String> names) {
        withPool = names.size() > 1;
    }

    @Override
    public void job(JobInfo job) {
        if (json) {
            Terminal.printJson(JobJson.of(job));
            return;
        }
        rows.add(job);
        if (job.array() != null && !job.state().hasEnded() && arrayEnds.size() < ARRAYS_NOTED) {
            arrayEnds.computeIfAbsent(job.array(), unused -> Expectations.inFull(job, job.expectedArrayEnd()));
        }
        if (rows.size() == ROWS_AT_ONCE) {
            print();
        }
    }

    @Override
    public void note(String text) {
        Terminal.note(text);
    }

    @Override
    public boolean hasEnough() {
        return Terminal.isOutputClosed();
    }

    @Override
    public void close() {
        print();
        arrayEnds.forEach((array, end) -> Terminal.note("array " + array + ", expected end: " + end));
    }

    private void print() {
        if (rows.isEmpty()) {
            return;
        }
        String[] headings = {
            "POOL",
            "JOB",
            "STATE",
            "OWNER",
            "KIND",
            "SLOT",
            "AGE",
            "STARTS",
            "RAN",
            "CORES",
            "MEMORY",
            "GPUS",
            "EXIT",
            "ARGUMENTS",
            "NOTE"
        };
        Map<String, Predicate<JobInfo>> optional = Map.of(
                "STARTS",
                job -> job.state().isWaiting(),
                "CORES",
                job -> !cores(job).isEmpty(),
                "MEMORY",
                job -> !memory(job).isEmpty(),
                "GPUS",
                job -> needs(job).gpus() > 0);
        int[] shown = IntStream.range(withPool ? 0 : 1, headings.length)
                .filter(column -> rows.stream().anyMatch(optional.getOrDefault(headings[column], job -> true)))
                .toArray();
        Table table = new Table(
                IntStream.of(shown).mapToObj(column -> headings[column]).toArray(String[]::new));
        for (JobInfo job : rows) {
            JobSpec spec = job.spec();
            Object[] cells = {
                job.pool(),
                job.id(),
                job.state().label(),
                spec == null ? null : spec.scheduling().owner(),
                spec == null ? null : spec.scheduling().kind(),
                job.machine(),
                brief(job.age()),
                job.state().isWaiting() ? Expectations.fromNow(job, job.expectedStart()) : null,
                brief(job.runTime()),
                cores(job),
                memory(job),
                needs(job).gpus() == 0 ? null : needs(job).gpus(),
                job.exitStatus(),
                spec == null ? null : Text.excerpt(quoted(spec.launch().arguments())),
                job.overdue() ? overrun(job.expectedTime()) : job.why()
            };
            table.add(IntStream.of(shown)
                    .mapToObj(column -> Objects.toString(cells[column], ""))
                    .toArray());
        }
        table.print();
        rows.clear();
    }

    private static Needs needs(JobInfo job) {
        JobSpec spec = job.spec();
        return spec == null ? NO_NEEDS : spec.needs();
    }

    /** How many it kept busy, of its slots. A short run says little, since CPU time is counted in hundredths of a second. */
    private static String cores(JobInfo job) {
        JobInfo.Usage used = job.usage();
        double ran = job.runTime() == null ? 0 : Figures.inSeconds(job.runTime());
        int slots = needs(job).slots();
        if (used != null && ran >= 0.2) {
            return Figures.cores(Figures.inSeconds(used.cpuTime()) / ran, slots);
        }
        return slots > 1 ? "-/" + slots : "";
    }

    private static String memory(JobInfo job) {
        JobInfo.Usage used = job.usage();
        return Figures.memory(
                used == null ? null : used.peakMemory(), needs(job).memory());
    }

    private static String brief(@Nullable Duration time) {
        return time == null ? "" : Figures.brief(Figures.inSeconds(time));
    }

    /** So that it can be seen where each ends. */
    private static String quoted(List<String> arguments) {
        StringJoiner line = new StringJoiner(" ");
        arguments.forEach(word -> line.add(word.isEmpty() || word.contains(" ") ? "'" + word + "'" : word));
        return line.toString();
    }

    private static String overrun(@Nullable Duration expected) {
        return "it was expected to take "
                + (expected == null || expected.toSeconds() < 1 ? "under a second" : "only " + brief(expected));
    }
}
