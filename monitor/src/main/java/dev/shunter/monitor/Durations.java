package dev.shunter.monitor;

import java.time.Duration;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** A distribution of times, to three digits: over all of a replay, and over the last 15 to 30 minutes of a live pool. */
final class Durations {
    private static final long PERIOD_MILLIS = Duration.ofMinutes(15).toMillis();
    private static final int DIGITS = 3;

    /** In seconds. They are NaN if there is no job. */
    record Percentiles(long jobs, double p50, double p90, double p99) {
        static final Percentiles NONE = new Percentiles(0, Double.NaN, Double.NaN, Double.NaN);
    }

    // Both hold the newest times. The older goes back a period further, and is the one that is read.
    private Histogram older = new PackedHistogram(DIGITS);
    private Histogram newer = new PackedHistogram(DIGITS);
    private boolean live;
    private long period = -1;
    private @Nullable Percentiles known;

    void setLive(boolean live) {
        this.live = live;
    }

    void add(long micros, long timestamp) {
        age(timestamp);
        older.recordValue(Math.max(0, micros));
        if (live) {
            newer.recordValue(Math.max(0, micros));
        }
        known = null;
    }

    Percentiles percentiles(long now) {
        age(now);
        if (known == null) {
            known = older.getTotalCount() == 0
                    ? Percentiles.NONE
                    : new Percentiles(older.getTotalCount(), at(50), at(90), at(99));
        }
        return known;
    }

    private double at(double percentile) {
        return older.medianEquivalentValue(older.getValueAtPercentile(percentile)) / 1e6;
    }

    private void age(long now) {
        long current = now / PERIOD_MILLIS;
        if (live && period >= 0 && current > period) {
            older = current == period + 1 ? newer : new PackedHistogram(DIGITS);
            newer = new PackedHistogram(DIGITS);
            known = null;
        }
        period = Math.max(period, current);
    }
}
