package dev.shunter.scheduler;

/** Exact comparison of the ratios weight / time. */
public final class Ratios {
    private Ratios() {}

    /** Positive if the first ratio is higher. The 128-bit cross products cannot overflow. */
    public static int compare(long weight, long time, long otherWeight, long otherTime) {
        int high = Long.compare(Math.multiplyHigh(weight, otherTime), Math.multiplyHigh(otherWeight, time));
        return high != 0 ? high : Long.compareUnsigned(weight * otherTime, otherWeight * time);
    }

    /** Compares {@code a * b + c * d} with {@code e * f}, in 128 bits. */
    static int compareSums(long a, long b, long c, long d, long e, long f) {
        long low = a * b + c * d;
        long carry = Long.compareUnsigned(low, a * b) < 0 ? 1 : 0;
        int high = Long.compare(Math.multiplyHigh(a, b) + Math.multiplyHigh(c, d) + carry, Math.multiplyHigh(e, f));
        return high != 0 ? high : Long.compareUnsigned(low, e * f);
    }
}
