package dev.shunter.trace.formats.json;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.formats.common.TraceJob;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A trace of JSON Lines. Without {@code --machines} the jobs wait in memory until all their classes are known. */
public final class JsonLinesTrace {
    private final TraceBuilder trace;
    private final Set<String> classes = new LinkedHashSet<>();
    private final List<Runnable> waiting = new ArrayList<>();
    private boolean anyClass;
    private @Nullable List<String> used;
    private @Nullable String pool;

    private JsonLinesTrace(TraceBuilder trace) {
        this.trace = trace;
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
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

    private void accept(long line, JobSubmission job, Job checked) {
        if (job.getRelease() == null) {
            throw trace.fault(line, "\"release\" is missing");
        }
        if (pool != null && !pool.equals(job.getPool())) {
            trace.note("it names several pools, whose jobs are played as one");
        }
        pool = job.getPool();
        if (!job.getAfter().isEmpty()) {
            trace.note("ignored \"after\", since a trace's jobs wait only for their releases");
        }
        if (!checked.times().isKnown() && job.getActual().isEmpty()) {
            throw trace.fault(line, "a job in a trace needs a \"time\" or an \"actual\"");
        }
        Stream.of(job.getTime().keySet(), job.getActual().keySet(), job.getClasses())
                .forEach(classes::addAll);
        anyClass |= checked.times().otherwise() != RunTimes.CANNOT_RUN;
        String id = job.getJob();
        if (used == null) {
            waiting.add(() -> add(line, id, checked));
        } else {
            add(line, id, checked);
        }
    }

    private void add(long line, @Nullable String id, Job job) {
        List<String> groups = requireNonNull(used);
        RunTimes times = job.times();
        try {
            trace.add(
                    line,
                    new TraceJob(
                            id != null ? id : trace.nextId(),
                            job.release(),
                            job.weight(),
                            times.isKnown()
                                    ? groups.stream().mapToLong(times::expected).toArray()
                                    : null,
                            groups.stream().mapToLong(times::actual).toArray(),
                            job.scv(),
                            job.traits()));
        } catch (Refusal e) {
            throw trace.fault(line, String.valueOf(e.getMessage()));
        }
    }

    private void finish() {
        if (used == null) {
            useMachines();
        }
        List<String> groups = requireNonNull(used);
        waiting.forEach(Runnable::run);
        for (String name : groups) {
            if (pool != null && !classes.remove(name) && !anyClass) {
                throw trace.fault("--machines names '" + name + "', but no job has a time for it");
            }
        }
        if (!classes.isEmpty()) {
            trace.note("no machine has the classes " + Text.excerpt(String.join(", ", classes)));
        }
    }
}
