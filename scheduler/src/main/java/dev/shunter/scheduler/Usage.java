package dev.shunter.scheduler;

/**
 * What a run used, as its worker measured it.
 *
 * @param peakMemory in bytes, or 0 if it ended before it could be measured
 * @param cpuTime of all its processes together
 * @param outOfMemory whether it was ended for passing the memory that it had asked for
 */
public record Usage(long peakMemory, long cpuTime, boolean outOfMemory) {
    public Usage {
        if (peakMemory < 0 || cpuTime < 0) {
            throw new IllegalArgumentException("what a run has used cannot be negative");
        }
    }
}
