package dev.shunter.client.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.OutputListener;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.launch.LogRequest;
import dev.shunter.schemas.LogChunk;
import dev.shunter.text.Figures;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives a listener each byte of some runs' output, once and in order: from the broker, or else from the run's worker. What neither has is a gap. */
final class RunOutputs {
    /** An event holds this much of the end of a run's output. */
    private static final int TAIL_BYTES = 4096;

    /** One attempt at one job. */
    record Run(String job, int attempt) {
        String name() {
            return attempt == 1 ? job : job + ", attempt " + attempt;
        }
    }

    private final OutputListener out;
    private final Turns turns;
    private final @Nullable LogFetcher fetcher;
    private final Function<Run, @Nullable String> machines;
    private final Supplier<Instant> submittedAt;

    /** How far each run has come whose end has not. */
    private final Map<Run, Long> positions = new HashMap<>();

    private final Set<Run> heard = new HashSet<>();

    /** The runs of which the broker gets no more until they are over. */
    private final Set<Run> atLimit = new LinkedHashSet<>();

    RunOutputs(
            OutputListener out,
            boolean array,
            @Nullable LogFetcher fetcher,
            Function<Run, @Nullable String> machines,
            Supplier<Instant> submittedAt) {
        this.out = out;
        this.turns = new Turns(out, array);
        this.fetcher = fetcher;
        this.machines = machines;
        this.submittedAt = submittedAt;
    }

    boolean hasHeard(Run run) {
        return heard.contains(run);
    }

    boolean isWhole(Run run) {
        return heard.contains(run) && !positions.containsKey(run);
    }

    boolean hasWritten() {
        return turns.hasWritten();
    }

    void accept(LogChunk chunk, boolean error) {
        Run run = new Run(chunk.getJob(), chunk.getAttempt());
        if (chunk.getPosition() > positionOf(run)) {
            StreamEnd answer = fetch(run, chunk.getPosition());
            if (positionOf(run) < chunk.getPosition() && !out.hasEnough()) {
                gap(run, Figures.count(chunk.getPosition() - positionOf(run), "byte"), answer);
            }
        }
        byte[] bytes = LogReader.bytesOf(chunk);
        long given = atLimit.contains(run) ? Math.max(0, positionOf(run) - chunk.getPosition()) : 0;
        turns.write(run, Arrays.copyOfRange(bytes, (int) Math.min(given, bytes.length), bytes.length), error);
        heard.add(run);
        positions.put(run, chunk.getPosition() + Math.max(given, bytes.length));
        if (chunk.getLast()) {
            end(run);
        } else if (chunk.getAtLimit()) {
            atLimit.add(run);
        }
    }

    /** Fetches what the runs that are past their worker's limit for publishing have printed since. If the reading ends here, a failure is a gap. */
    void catchUp(boolean last) {
        for (Run run : atLimit) {
            StreamEnd answer = fetch(run, Long.MAX_VALUE);
            if (last && answer != StreamEnd.WHOLE) {
                gap(run, "its end", answer);
            }
        }
        if (last) {
            turns.flushAll();
        }
    }

    /** For a run that is under way, and of which the broker has nothing. */
    void askWorker(Run run) {
        fetch(run, Long.MAX_VALUE);
    }

    /**
     * Gives the rest of a run that has ended.
     *
     * @param tail from its event, or null if that has none, as when its worker was lost
     */
    void complete(Run run, @Nullable String tail) {
        if (isWhole(run) || out.hasEnough()) {
            return;
        }
        byte[] last = requireNonNullElse(tail, "").getBytes(UTF_8);
        if (tail != null && !heard.contains(run) && last.length < TAIL_BYTES && tail.indexOf('\uFFFD') < 0) {
            turns.write(run, last, false);
        } else {
            StreamEnd answer = fetch(run, Long.MAX_VALUE);
            if (answer != StreamEnd.WHOLE && (heard.contains(run) || last.length == 0)) {
                gap(run, heard.contains(run) && answer != StreamEnd.CUT ? "its end" : "a part", answer);
            } else if (answer != StreamEnd.WHOLE) {
                gap(run, "its start", answer);
                turns.write(run, last, false);
            }
        }
        heard.add(run);
        end(run);
    }

    private void end(Run run) {
        turns.flush(run);
        positions.remove(run);
        atLimit.remove(run);
    }

    private long positionOf(Run run) {
        return positions.getOrDefault(run, 0L);
    }

    private @Nullable StreamEnd fetch(Run run, long until) {
        String machine = fetcher == null ? null : machines.apply(run);
        if (fetcher == null || machine == null) {
            return null;
        }
        return fetcher.fetch(
                machine,
                new LogRequest(
                        run.attempt, positionOf(run), until, submittedAt.get().toEpochMilli(), run.job),
                bytes -> {
                    heard.add(run);
                    positions.merge(run, (long) bytes.length, Long::sum);
                    turns.write(run, bytes, false);
                    return !out.hasEnough();
                });
    }

    private void gap(Run run, String part, @Nullable StreamEnd answer) {
        String why = "its worker cannot be reached";
        if (answer != null) {
            why = answer == StreamEnd.CUT ? "its log was cut at a limit" : "its log is gone";
        }
        turns.gap(run, "the output of " + run.name() + " lacks " + part + ", since " + why);
    }
}
