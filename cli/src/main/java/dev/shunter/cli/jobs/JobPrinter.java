package dev.shunter.cli.jobs;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.json.JobJson;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Prints jobs as lines of JSON or as a table. A long table comes in parts, so that memory stays bounded. */
final class JobPrinter implements JobQuery.Sink, AutoCloseable {
    private static final int ROWS_AT_ONCE = 10_000;

    private final List<JobInfo> rows = new ArrayList<>();
    private final boolean json;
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
    }

    private void print() {
        if (rows.isEmpty()) {
            return;
        }
        int first = withPool ? 0 : 1;
        String[] headings = {
            "POOL", "JOB", "STATE", "OWNER", "KIND", "MACHINE", "AGE", "RAN", "EXIT", "ARGUMENTS", "NOTE"
        };
        Table table = new Table(Arrays.copyOfRange(headings, first, headings.length));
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
                brief(job.runTime()),
                job.exitStatus(),
                spec == null ? null : Text.excerpt(quoted(spec.launch().arguments())),
                job.overdue() ? "far past its estimate of " + brief(job.expectedTime()) : job.why()
            };
            for (int column = 0; column < cells.length; column++) {
                cells[column] = Objects.toString(cells[column], "");
            }
            table.add(Arrays.copyOfRange(cells, first, cells.length));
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
