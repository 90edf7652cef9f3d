package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.output.Table;
import dev.shunter.client.jobs.JobSummary;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints jobs as a table. A long one comes in parts, so that memory stays bounded. */
final class JobTable {
    static final int ROWS_AT_ONCE = 10_000;

    private final List<JobSummary> rows = new ArrayList<>();
    private final boolean withPool;

    JobTable(boolean withPool) {
        this.withPool = withPool;
    }

    void add(JobSummary job) {
        rows.add(job);
        if (rows.size() == ROWS_AT_ONCE) {
            print();
        }
    }

    void print() {
        if (rows.isEmpty()) {
            return;
        }
        int first = withPool ? 0 : 1;
        String[] headings = {
            "POOL", "JOB", "STATE", "OWNER", "KIND", "MACHINE", "AGE", "RAN", "EXIT", "ARGUMENTS", "NOTE"
        };
        Table table = new Table(Arrays.copyOfRange(headings, first, headings.length));
        for (JobSummary row : rows) {
            JobStatus job = row.job();
            Double ran = row.runTime();
            Object[] cells = Stream.of(
                            job.getPool(),
                            job.getJob(),
                            job.getState(),
                            row.owner(),
                            row.kind(),
                            row.machine(),
                            Figures.brief(row.age()),
                            ran == null ? null : Figures.brief(ran),
                            job.getExitStatus(),
                            Text.excerpt(quoted(requireNonNullElse(row.arguments(), List.of()))),
                            row.isOverdue()
                                    ? "far past its estimate of " + Figures.brief(job.getExpectedTime() / 1e6)
                                    : row.why())
                    .map(cell -> cell == null ? "" : cell.toString())
                    .toArray();
            table.add(Arrays.copyOfRange(cells, first, cells.length));
        }
        table.print();
        rows.clear();
    }

    /** So that it can be seen where each ends. */
    private static String quoted(List<String> arguments) {
        return arguments.stream()
                .map(word -> word.isEmpty() || word.contains(" ") ? "'" + word + "'" : word)
                .collect(Collectors.joining(" "));
    }
}
