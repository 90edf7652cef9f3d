package dev.shunter.scheduler.learning;

import dev.shunter.scheduler.Note.Trend;

/** The arithmetic of a {@link Trend}. */
final class Trends {
    static final Trend NONE = new Trend(0, 0, 0);

    /** A narrower mean counts for n / (n + this) against the broader one. */
    private static final double DOUBT = 0.3;

    private Trends() {}

    /** It is the plain mean up to this many samples, and from then on leans to about as many of the last. */
    static Trend with(Trend trend, double sample, int memory) {
        double share = 1.0 / Math.min(trend.count() + 1, memory);
        double gap = sample - trend.mean();
        return new Trend(
                trend.count() + 1, trend.mean() + share * gap, (1 - share) * (trend.variance() + share * gap * gap));
    }

    /** Moves from a broader figure to a narrower one, as far as the latter's samples warrant. */
    static double towards(double broad, double narrow, long samples) {
        return broad + (narrow - broad) * samples / (samples + DOUBT);
    }
}
