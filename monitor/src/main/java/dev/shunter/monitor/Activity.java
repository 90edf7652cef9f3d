package dev.shunter.monitor;

import dev.shunter.client.events.EventLines;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.StopDetails;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** What a pool's recent events show: its last runs, and how long jobs waited and took. */
final class Activity {
    /** An attempt that is over. Its expected time is 0 if the event did not give it. One that was stopped says why. */
    record Run(
            String job,
            List<String> machines,
            long start,
            long end,
            long waited,
            long expectedTime,
            String outcome,
            @Nullable String stop) {
        boolean succeeded() {
            return outcome.equals("succeeded");
        }
    }

    final Durations waits = new Durations();
    final Durations flows = new Durations();

    private final Deque<Run> runs = new ArrayDeque<>();

    void add(Received received) {
        SpecificRecordBase event = received.record();
        if (event instanceof Start start && start.getAttempt() == 1) {
            boolean live = start.getWorker() != null;
            waits.setLive(live);
            flows.setLive(live);
            waits.add(start.getTime() - start.getRelease(), received.timestamp());
        } else if (event instanceof Completion end && end.getStart() != null) {
            boolean succeeded = end.getOutcome() == Outcome.SUCCEEDED;
            if (succeeded) {
                flows.add(end.getTime() - end.getRelease(), received.timestamp());
            }
            runs.add(new Run(
                    end.getJob(),
                    received.machines(),
                    end.getStart(),
                    end.getTime(),
                    end.getStart() - end.getRelease(),
                    end.getExpectedTime(),
                    word(end.getOutcome()),
                    null));
        } else if (event instanceof Requeue again) {
            StopDetails stop = received.stop();
            runs.add(new Run(
                    again.getJob(),
                    received.machines(),
                    again.getStart(),
                    again.getTime(),
                    0,
                    0,
                    stop == null ? word(again.getOutcome()) : "stopped",
                    stop == null ? null : EventLines.cause(stop)));
        }
    }

    /** Without an outcome, its machine went away. */
    private static String word(@Nullable Outcome outcome) {
        return outcome == null
                ? "lost"
                : outcome.name().toLowerCase(Locale.ROOT).intern();
    }

    void keepRuns(int most) {
        while (runs.size() > most) {
            runs.removeFirst();
        }
    }

    List<Run> runs() {
        return List.copyOf(runs);
    }
}
