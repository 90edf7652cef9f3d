package dev.shunter.scheduler;

/**
 * A job as it arrives.
 *
 * @param scv the squared coefficient of variation of its run time, where the submitter knows it
 */
public record Job(
        String id, long release, long weight, RunTimes times, double scv, JobLaunch launch, Traits traits, Ties ties) {
    public Job {
        Limits.checkId(id);
        ties.checkId(id);
        Limits.checkRange("the release", release, Limits.RELEASE);
        Limits.checkRange("the weight", weight, Limits.WEIGHT);
        if (!(scv >= 0 && Double.isFinite(scv))) {
            throw new IllegalArgumentException("scv must be a finite number, 0 or more");
        }
    }

    /** A job that needs one slot, and says nothing else of itself. */
    public Job(String id, long release, long weight, RunTimes times) {
        this(id, release, weight, times, 0, JobLaunch.PLAIN, Traits.PLAIN, Ties.NONE);
    }

    public Job withWeight(long newWeight) {
        return new Job(id, release, newWeight, times, scv, launch, traits, ties);
    }
}
