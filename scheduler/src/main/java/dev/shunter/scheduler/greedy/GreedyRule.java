package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.RatioQueue;
import dev.shunter.scheduler.queues.Split;

/**
 * The greedy algorithm of Gupta, Moseley, Uetz and Xie, step by step as in "Corrigendum: Greed Works" (2021), with its
 * symbols. Job j, of weight w_j, is released at r_j and is expected to take p_ij on machine i.
 *
 * <p>With {@code tight}, one term of equation (1) is the true figure where that is known, and not its bound.
 */
final class GreedyRule implements Rule {
    private final ReleaseFactor c;
    private final boolean tight;

    GreedyRule(ReleaseFactor c, boolean tight) {
        this.c = c;
        this.tight = tight;
    }

    /** Step 1: the modified release time, r_ij = max(r_j, c p_ij). The job may not start on i before then. */
    @Override
    public Terms terms(long weight, long time, long release) {
        long modifiedRelease = Math.max(release, timesC(time));
        // A job that must wait for r_ij may by then be blocked by one that has not arrived yet.
        boolean blockerKnown = tight && modifiedRelease == release;
        return new Terms(weight, time, modifiedRelease - release, 0, blockerKnown ? 0 : modifiedRelease, c);
    }

    /**
     * Step 2: U_i, the jobs assigned to i that have not started. Equation (1) needs two sums over it: {@code ahead}, of
     * p_ik where w_k / p_ik is at least w_j / p_ij, and {@code behind}, of w_k for the rest.
     */
    @Override
    public Split split(Lane machine, Terms job) {
        return machine.queue().split(job.weight(), job.time(), RatioQueue.NEWCOMER);
    }

    /**
     * Step 3: equation (1).
     *
     * <pre>
     * cost(j -> i) = w_j (r_ij + r_ij / c + p_ij + ahead) + behind p_ij
     * </pre>
     *
     * The term r_ij / c is the most that the job in process at r_ij can still need. Where {@code tight} knows that job,
     * it is 0, and {@code left} is the time that it does need. The result leaves out w_j r_j, which all machines share,
     * so the delay r_ij - r_j stands for r_ij.
     */
    @Override
    public double cost(Terms job, long left, Split waiting) {
        return job.weight() * ((job.delay() + left + job.time() + waiting.ahead()) + job.worstCaseOverC())
                + (double) waiting.behind() * job.time();
    }

    /** Step 4: the machine with the least cost. The auction's indexes spare most machines steps 2 and 3. */
    @Override
    public Auction cheapest(Ticket job, Lanes machines, long release) {
        return new Auction(this, release).among(machines, job);
    }

    /** Step 5: a machine that falls idle takes, of its jobs with r_ik up to now, one with the highest w_k / p_ik. */
    Waiting next(Lane machine, long now) {
        return machine.queue().bestAt(now);
    }

    /** X_i in the proof of Lemma 6: what the job in process still needs. */
    @Override
    public long freeIn(Lane machine, long now) {
        return Math.max(0, machine.freeAt() - now);
    }

    /** Rounded up. The whole part and the rest go apart, since the plain product can overflow. */
    private long timesC(long time) {
        long rest = time % c.denominator() * c.numerator();
        return time / c.denominator() * c.numerator() + (rest + c.denominator() - 1) / c.denominator();
    }
}
