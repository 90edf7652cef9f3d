package dev.shunter.scheduler;

/**
 * What a pool has done since it opened. The sums cover the jobs that succeeded, and are in weights and seconds.
 *
 * @param firstRelease the release of the first job, or 0 before there is one
 * @param lastCompletion the time of the latest final event, or 0 before there is one
 */
public record Totals(
        long accepted,
        long succeeded,
        long failed,
        long timedOut,
        long cancelled,
        long requeued,
        long rejected,
        long machinesLost,
        long firstRelease,
        long lastCompletion,
        double weight,
        double weightedCompletionTime,
        double weightedFlowTime) {
    public static final Totals NONE = new Totals(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}
