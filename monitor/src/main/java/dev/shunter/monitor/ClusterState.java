package dev.shunter.monitor;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** All that the monitor knows. Every collection in it has a cap. Readers get copies, so they hold the lock briefly. */
final class ClusterState {
    private static final int CLOSED_POOLS = 20;
    private static final int POOLS_IN_DETAIL = 2000;
    /** Shared out among the pools. */
    private static final int RUNS = 100_000;

    private static final int RUNS_PER_POOL = 5000;
    private static final int INCIDENTS = 100;

    private final Map<String, Timeline> timelines = new TreeMap<>();
    private final Set<String> closed = new HashSet<>();
    /** Least recently active first. */
    private final Map<String, Activity> activities = new LinkedHashMap<>();

    private final Deque<Received> rejections = new ArrayDeque<>();
    private final Deque<Received> failures = new ArrayDeque<>();

    synchronized void accept(Received received) {
        SpecificRecordBase record = received.record();
        String pool = Records.pool(record);
        if (record instanceof PoolStatus) {
            acceptStatus(new PoolReport(received));
        } else if (record instanceof Rejection) {
            remember(rejections, received);
        } else if (pool != null) {
            acceptEvent(pool, received);
        }
    }

    private void acceptStatus(PoolReport report) {
        PoolStatus status = report.status();
        timelines
                .computeIfAbsent(status.getPool(), unused -> new Timeline(report))
                .add(report);
        if (status.getPhase() != Phase.CLOSED) {
            closed.remove(status.getPool());
        } else if (closed.add(status.getPool()) && closed.size() > CLOSED_POOLS) {
            String oldest = Collections.min(
                    closed,
                    Comparator.comparingLong(
                            name -> requireNonNull(timelines.get(name)).updatedAt()));
            closed.remove(oldest);
            timelines.remove(oldest);
            activities.remove(oldest);
        }
    }

    private void acceptEvent(String pool, Received received) {
        SpecificRecordBase event = received.record();
        Activity activity = activities.remove(pool);
        boolean isNew = activity == null;
        if (activity == null || (event instanceof PoolChange change && change.getPhase() == Phase.OPEN)) {
            activity = new Activity();
        }
        activities.put(pool, activity);
        if (activities.size() > POOLS_IN_DETAIL) {
            activities.remove(activities.keySet().iterator().next());
        }
        activity.add(received);
        int share = Math.min(RUNS_PER_POOL, RUNS / activities.size());
        (isNew ? activities.values() : List.of(activity)).forEach(each -> each.keepRuns(share));
        if ((event instanceof Requeue && received.stop() == null)
                || (event instanceof Completion end
                        && (end.getOutcome() == Outcome.FAILED || end.getOutcome() == Outcome.TIMED_OUT))
                || (event instanceof MachineChange change
                        && Set.of("lost", "set_aside").contains(change.getChange()))) {
            remember(failures, received);
        }
    }

    private static void remember(Deque<Received> recent, Received event) {
        recent.addFirst(event);
        if (recent.size() > INCIDENTS) {
            recent.removeLast();
        }
    }

    /** By name. */
    synchronized List<PoolFigures> pools(long now) {
        return timelines.values().stream()
                .map(timeline -> figures(timeline, now))
                .toList();
    }

    /** One pool with its recent past. */
    record Detail(PoolFigures figures, List<Timeline.Sample> history, List<Activity.Run> runs) {}

    synchronized @Nullable Detail pool(String name, long now) {
        Timeline timeline = timelines.get(name);
        Activity activity = activities.get(name);
        if (timeline == null) {
            return null;
        }
        return new Detail(figures(timeline, now), timeline.samples(), activity == null ? List.of() : activity.runs());
    }

    synchronized @Nullable PoolReport report(String pool) {
        Timeline timeline = timelines.get(pool);
        return timeline == null ? null : timeline.report();
    }

    /** Newest first. */
    synchronized List<Received> rejections() {
        return List.copyOf(rejections);
    }

    synchronized List<Received> failures() {
        return List.copyOf(failures);
    }

    private PoolFigures figures(Timeline timeline, long now) {
        Activity activity = activities.get(timeline.report().status().getPool());
        return new PoolFigures(
                timeline.report(),
                timeline.updatedAt(),
                timeline.trend(now),
                activity == null ? Durations.Percentiles.NONE : activity.waits.percentiles(now),
                activity == null ? Durations.Percentiles.NONE : activity.flows.percentiles(now));
    }
}
