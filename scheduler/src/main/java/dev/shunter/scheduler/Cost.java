package dev.shunter.scheduler;

/**
 * What a job would cost on one machine, less the {@code weight * release} that all machines share. Under {@code auto} the
 * machine is a whole class, {@code ahead} is the whole wait, and {@code behind} is scaled by the job's share of the class.
 *
 * @param delay from the job's release to its earliest start there
 * @param blocking the time allowed for the job that the machine runs
 * @param premium what {@code adaptive} and {@code auto} add for keeping the machine from later jobs
 * @param ahead the expected time of the waiting jobs that go first
 * @param behind the weight of the waiting jobs that it holds up
 * @param total {@code weight * (delay + blocking + expectedTime + premium + ahead) + expectedTime * behind}, in
 *     weighted seconds
 */
public record Cost(
        String machine,
        long delay,
        long blocking,
        long expectedTime,
        long premium,
        long ahead,
        long behind,
        double total) {}
