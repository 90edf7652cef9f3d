package dev.shunter.cli.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.json.JobJson;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints jobs as lines of JSON or as a table. A long table comes in parts, so that memory stays bounded. */
final class JobPrinter implements JobQuery.Sink, AutoCloseable {
    private static final int ROWS_AT_ONCE = 10_000;
    private static final int ARRAYS_NOTED = 5;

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
        boolean anyWaits = rows.stream().anyMatch(job -> job.state().isWaiting());
        String[] headings = {
            "POOL", "JOB", "STATE", "OWNER", "KIND", "MACHINE", "AGE", "STARTS", "RAN", "EXIT", "ARGUMENTS", "NOTE"
        };
        int[] shown = IntStream.range(withPool ? 0 : 1, headings.length)
                .filter(column -> anyWaits || !headings[column].equals("STARTS"))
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
                job.exitStatus(),
                spec == null ? null : Text.excerpt(quoted(spec.launch().arguments())),
                job.overdue() ? "far past its estimate of " + brief(job.expectedTime()) : job.why()
            };
            table.add(IntStream.of(shown)
                    .mapToObj(column -> Objects.toString(cells[column], ""))
                    .toArray());
        }
        table.print();
        rows.clear();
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
}
