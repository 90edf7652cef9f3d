package dev.shunter.monitor;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.schemas.PoolStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A pool's newest status, and its counts over the last minutes of change. */
final class Timeline {
    private static final int SAMPLES = 600;
    private static final long TREND_MILLIS = 60_000;

    /** The counts from this Unix time in milliseconds on. */
    record Sample(long at, long accepted, long finished, long waiting, long running) {}

    /** Over the last minute: jobs for each second of the wall clock, and the change in those that wait. */
    record Trend(double arrivalRate, double completionRate, long backlogGrowth) {}

    private final Deque<Sample> samples = new ArrayDeque<>();
    private PoolReport report;

    Timeline(PoolReport first) {
        this.report = first;
    }

    void add(PoolReport newer) {
        PoolStatus next = newer.status();
        long timestamp = newer.received().timestamp();
        if (!next.getOpenedAt().equals(report.status().getOpenedAt())) {
            samples.clear();
        }
        report = newer;
        long accepted = next.getTotals().getAccepted();
        long running = newer.running();
        if (samples.size() > 1 && samples.getLast().at / 1000 == timestamp / 1000) {
            samples.removeLast();
        }
        samples.add(new Sample(
                timestamp, accepted, accepted - next.getUnfinished(), next.getUnfinished() - running, running));
        if (samples.size() > SAMPLES) {
            samples.removeFirst();
        }
    }

    PoolReport report() {
        return report;
    }

    long updatedAt() {
        return samples.getLast().at;
    }

    List<Sample> samples() {
        return List.copyOf(samples);
    }

    Trend trend(long now) {
        Sample last = samples.getLast();
        Sample then = samples.getFirst();
        for (Sample sample : samples) {
            then = sample.at <= now - TREND_MILLIS ? sample : then;
        }
        double seconds = Math.max(1000, Math.min(TREND_MILLIS, now - then.at)) / 1000.0;
        return new Trend(
                (last.accepted - then.accepted) / seconds,
                (last.finished - then.finished) / seconds,
                last.waiting - then.waiting);
    }
}
