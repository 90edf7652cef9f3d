package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/** Step 4 of the algorithm: finds the cheapest machine for a job, and the runner-up that explains the choice. */
final class Auction {
    /** Bounds are in floating point. A machine is ruled out only if it loses by this share, far above their rounding. */
    static final double MARGIN = 1e-12;

    /** The arrival number to quote a job with that is in no queue. It goes after its equals. */
    static final long NEWCOMER = Long.MAX_VALUE;

    private final Fleet fleet;
    private final Dispatcher dispatcher;
    /** The part of the cost that all machines of the class in hand share. */
    private final Quote terms;

    private Quote best;
    private Quote second;
    private Quote spare;

    private long now;
    /** The runner-up's cost for each unit of the job's weight, which is a time. */
    private double toBeat;

    private double sharedTime;

    /** The job's {@linkplain QueueProfile length} on the class in hand. */
    private double length;

    Auction(Fleet fleet, Dispatcher dispatcher, ReleaseFactor c) {
        this.fleet = fleet;
        this.dispatcher = dispatcher;
        this.terms = new Quote(c);
        this.best = new Quote(c);
        this.second = new Quote(c);
        this.spare = new Quote(c);
    }

    /** The winning quote, which holds until the next call, or null if no machine can run the job. */
    @Nullable
    Quote hold(Job job, long time) {
        now = time;
        terms.weight = job.weight();
        best.machine = null;
        second.machine = null;
        toBeat = Double.POSITIVE_INFINITY;
        // The fastest class goes first, since its bids most often rule the others out.
        RunTimes times = job.times();
        int fastest = times.fastest();
        invite(times, fastest);
        for (int i = 0; i < times.classes().size(); i++) {
            if (i != fastest && times.expected(i) != RunTimes.CANNOT_RUN) {
                invite(times, i);
            }
        }
        return best.machine == null ? null : best;
    }

    private void invite(RunTimes times, int column) {
        terms.expectedTime = times.expected(column);
        dispatcher.priceJob(terms, now);
        sharedTime = terms.sharedTime();
        length = terms.length();
        MachineClass kind = slack() < 0 ? null : fleet.kind(times.classes().get(column));
        if (kind != null) {
            kind.bid(this, dispatcher, terms, now);
        }
    }

    @Nullable
    Cost runnerUp() {
        return second.machine == null ? null : second.toCost();
    }

    /** The most that a machine's running job and queue may add to the shared time, if it is to be in the best two. */
    double slack() {
        return toBeat - sharedTime;
    }

    /** Returns whether the machine is, for now, one of the best two. */
    boolean consider(Machine machine) {
        return leastAddedBy(machine) <= slack() && quote(machine);
    }

    /** A lower bound on what the machine's running job and queue add to the shared time. */
    double leastAddedBy(Machine machine) {
        double remaining = remaining(machine);
        return terms.weight == 0 || remaining > slack()
                ? remaining
                : remaining + machine.queue.leastBurden(length, slack() - remaining);
    }

    /** As {@link #consider(Machine)}, for a machine that its bound has not ruled out. */
    boolean quote(Machine machine) {
        spare.start(terms, machine, dispatcher.freeIn(machine, now));
        machine.queue.split(spare, NEWCOMER);
        return rank(spare);
    }

    /** The same, where the queue's sums and so its burden are known. */
    void consider(Machine machine, double burden, long ahead, long behind) {
        if (burden <= slack() - remaining(machine)) {
            spare.start(terms, machine, dispatcher.freeIn(machine, now));
            spare.ahead = ahead;
            spare.behind = behind;
            rank(spare);
        }
    }

    /** What the machine's running job adds to the shared time. */
    private double remaining(Machine machine) {
        return terms.countsRemaining() ? (double) dispatcher.freeIn(machine, now) : 0;
    }

    private boolean rank(Quote quote) {
        if (second.machine != null && !quote.beats(second)) {
            return false;
        }
        spare = second;
        if (best.machine == null || quote.beats(best)) {
            second = best;
            best = quote;
        } else {
            second = quote;
        }
        if (second.machine != null && terms.weight > 0) {
            toBeat = second.total() / terms.weight * (1 + MARGIN);
        }
        return true;
    }
}
