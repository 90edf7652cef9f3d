package dev.shunter.scheduler.greedy;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Split;
import org.jspecify.annotations.Nullable;

/** One search for a job's cheapest machine, and for the runner-up that explains the choice. */
public final class Auction {
    /** Bounds are in floating point. A machine is ruled out only if it loses by this share, far above their rounding. */
    static final double MARGIN = 1e-12;

    final Rule rule;
    final long now;

    private @Nullable Ticket avoiding;
    private @Nullable Quote best;
    private @Nullable Quote second;

    /** The runner-up's cost for each unit of the job's weight, which is a time. */
    private double toBeat = Double.POSITIVE_INFINITY;

    // For the class in hand.
    private @Nullable Terms terms;
    private double sharedTime;
    private double length;

    public Auction(Rule rule, long now) {
        this.rule = rule;
        this.now = now;
    }

    /** Takes bids from every class that can run the job. There must be one. */
    public Auction among(Lanes machines, Ticket job) {
        avoiding = job.avoidsAny() ? job : null;
        // The fastest class goes first, since its bids most often rule the others out.
        RunTimes times = job.times();
        int fastest = fastest(times);
        invite(machines, job, fastest);
        for (int i = 0; i < times.classes().size(); i++) {
            if (i != fastest && times.expected(i) != RunTimes.CANNOT_RUN) {
                invite(machines, job, i);
            }
        }
        return this;
    }

    private static int fastest(RunTimes times) {
        int fastest = 0;
        for (int i = 1; i < times.classes().size(); i++) {
            // Unsigned, CANNOT_RUN is the greatest.
            fastest = Long.compareUnsigned(times.expected(i), times.expected(fastest)) < 0 ? i : fastest;
        }
        return fastest;
    }

    private void invite(Lanes machines, Ticket job, int column) {
        long time = job.times().expected(column);
        // No cost is below the job's own time.
        LaneGroup group =
                time > toBeat ? null : machines.ofClass(job.times().classes().get(column));
        if (group != null) {
            terms = rule.terms(job.job().weight(), time, now);
            sharedTime = terms.sharedTime();
            length = terms.length();
            if (slack() >= 0) {
                group.bid(this);
            }
        }
    }

    /** The job, if some machines are closed to it. */
    @Nullable
    Ticket avoiding() {
        return avoiding;
    }

    Quote best() {
        return requireNonNull(best);
    }

    @Nullable
    Cost runnerUp() {
        return second == null ? null : second.toCost();
    }

    /** Those of the class in hand. */
    Terms terms() {
        return requireNonNull(terms);
    }

    /** The most that a machine's running job and queue may add to the shared time, if it is to be in the best two. */
    double slack() {
        return toBeat - sharedTime;
    }

    /** Returns whether the machine is, for now, one of the best two. */
    boolean consider(Lane machine) {
        return leastAddedBy(machine) <= slack() && quote(machine);
    }

    /** A lower bound on what the machine's running job and queue add to the shared time. */
    double leastAddedBy(Lane machine) {
        double remaining = remaining(machine);
        return terms().weight() == 0 || remaining > slack()
                ? remaining
                : remaining + machine.queue().leastBurden(length, slack() - remaining);
    }

    /** As {@link #consider(Lane)}, for a machine that its bound has not ruled out. */
    boolean quote(Lane machine) {
        return rank(rule.quote(machine, terms(), rule.split(machine, terms()), now));
    }

    /** Considers a machine whose queue's sums, and so its burden, are known. */
    void consider(Lane machine, double burden, long ahead, long behind) {
        if (burden <= slack() - remaining(machine)) {
            rank(rule.quote(machine, terms(), new Split(ahead, behind), now));
        }
    }

    /** What the machine's running job adds to the shared time. */
    private double remaining(Lane machine) {
        return terms().countsRemaining() ? (double) rule.freeIn(machine, now) : 0;
    }

    private boolean rank(Quote quote) {
        if (second != null && !quote.beats(second)) {
            return false;
        }
        if (best == null || quote.beats(best)) {
            second = best;
            best = quote;
        } else {
            second = quote;
        }
        if (second != null && terms().weight() > 0) {
            toBeat = second.total() / terms().weight() * (1 + MARGIN);
        }
        return true;
    }
}
