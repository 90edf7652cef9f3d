package dev.shunter.scheduler;

/** Exact comparison of the ratios weight / time. */
public final class Ratios {
    private Ratios() {}

    /** Positive if the first ratio is higher. The 128-bit cross products cannot overflow. */
    public static int compare(long weight, long time, long otherWeight, long otherTime) {
        int high = Long.compare(Math.multiplyHigh(weight, otherTime), Math.multiplyHigh(otherWeight, time));
        return high != 0 ? high : Long.compareUnsigned(weight * otherTime, otherWeight * time);
    }
}
