package dev.shunter.trace.formats;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A trace of JSON Lines. Without {@code --machines} the jobs wait in memory until all their classes are known. */
final class JsonLinesTrace {
    private final TraceBuilder trace;
    private final Set<String> classes = new LinkedHashSet<>();
    private final Map<Long, SubmitJob> waiting = new LinkedHashMap<>();
    private @Nullable List<String> used;
    private @Nullable String pool;

    private JsonLinesTrace(TraceBuilder trace) {
        this.trace = trace;
    }

    static void read(TraceText text, TraceBuilder trace) throws IOException {
        JsonLinesTrace lines = new JsonLinesTrace(trace);
        if (trace.options().machines() != null) {
            lines.useMachines();
        }
        JsonLines.read(text, trace, "trace", lines::accept);
        lines.finish();
    }

    private void useMachines() {
        Machines machines = trace.useMachines(classes);
        if (IntStream.range(0, machines.groups().size()).anyMatch(machines::hasSpeed)) {
            throw trace.fault("--machines gives a speed, which is only for traces with one time for each job");
        }
        used = machines.classes();
    }

    private void accept(long line, SubmitJob job) {
        if (job.getRelease() == null) {
            throw trace.fault(line, "\"release\" is missing");
        }
        if (pool != null && !pool.equals(job.getPool())) {
            trace.note("it names several pools, whose jobs are played as one");
        }
        pool = job.getPool();
        classes.addAll(job.getTime().keySet());
        if (used == null) {
            waiting.put(line, job);
        } else {
            add(line, job, used);
        }
    }

    private void add(long line, SubmitJob job, List<String> groups) {
        long[] expected = groups.stream()
                .mapToLong(name -> job.getTime().getOrDefault(name, RunTimes.CANNOT_RUN))
                .toArray();
        long[] actual = groups.stream()
                .mapToLong(name -> job.getActual().getOrDefault(name, RunTimes.CANNOT_RUN))
                .toArray();
        try {
            trace.add(
                    line,
                    job.getJob() != null ? job.getJob() : trace.nextId(),
                    job.getRelease(),
                    job.getWeight(),
                    expected,
                    actual,
                    job.getScv());
        } catch (Refusal e) {
            throw trace.fault(line, String.valueOf(e.getMessage()));
        }
    }

    private void finish() {
        if (used == null) {
            useMachines();
        }
        List<String> groups = requireNonNull(used);
        waiting.forEach((line, job) -> add(line, job, groups));
        for (String name : groups) {
            if (pool != null && !classes.remove(name)) {
                throw trace.fault("--machines names '" + name + "', but no job has a time for it");
            }
        }
        if (!classes.isEmpty()) {
            trace.note("no machine has the classes " + Text.excerpt(String.join(", ", classes)));
        }
    }
}
