package dev.shunter.api.jobs;

/**
 * How far an array has come.
 *
 * @param size the jobs that it has, or is to have
 * @param accepted those that the pool has taken
 * @param failed with those that timed out
 */
public record JobCounts(String id, long size, long accepted, long succeeded, long failed, long cancelled) {
    public long ended() {
        return succeeded + failed + cancelled;
    }

    /** Whether all that the pool has taken have ended. */
    public boolean isIdle() {
        return ended() >= accepted;
    }

    /** {@code unfinished}, {@code failed}, {@code cancelled} or {@code succeeded}. */
    public String state() {
        if (ended() < size) {
            return "unfinished";
        } else if (failed > 0) {
            return "failed";
        }
        return cancelled > 0 ? "cancelled" : "succeeded";
    }
}
