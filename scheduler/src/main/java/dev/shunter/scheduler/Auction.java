package dev.shunter.scheduler;

import java.util.List;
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

    private double[] bounds = new double[0];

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
        length = (double) terms.expectedTime / terms.weight;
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

    /** Enters these machines of the class in hand, which are in order of joining, and quotes only the most promising. */
    void considerAll(List<Machine> machines) {
        considerFirstTwoEmpty(machines);
        if (bounds.length < machines.size()) {
            bounds = new double[machines.size()];
        }
        int next = -1;
        for (int i = 0; i < machines.size(); i++) {
            Machine machine = machines.get(i);
            bounds[i] = machine.queue.isEmpty() ? Double.POSITIVE_INFINITY : leastAdded(machine);
            next = next < 0 || bounds[i] < bounds[next] ? i : next;
        }
        while (bounds[next] != Double.POSITIVE_INFINITY && bounds[next] <= slack()) {
            quote(machines.get(next));
            bounds[next] = Double.POSITIVE_INFINITY;
            for (int i = 0; i < machines.size(); i++) {
                next = bounds[i] < bounds[next] ? i : next;
            }
        }
    }

    /** Of the machines with an empty queue, the one that is free sooner is never dearer, and wins a tie. */
    private void considerFirstTwoEmpty(List<Machine> machines) {
        Machine first = null;
        Machine other = null;
        long firstIn = Long.MAX_VALUE;
        long otherIn = Long.MAX_VALUE;
        for (int i = 0; i < machines.size() && otherIn > 0; i++) {
            Machine machine = machines.get(i);
            long freeIn = machine.queue.isEmpty() ? dispatcher.freeIn(machine, now) : Long.MAX_VALUE;
            if (freeIn < firstIn) {
                other = first;
                otherIn = firstIn;
                first = machine;
                firstIn = freeIn;
            } else if (freeIn < otherIn) {
                other = machine;
                otherIn = freeIn;
            }
        }
        if (first != null && consider(first) && other != null) {
            consider(other);
        }
    }

    /** Returns whether the machine is, for now, one of the best two. */
    boolean consider(Machine machine) {
        return leastAdded(machine) <= slack() && quote(machine);
    }

    /** A lower bound on what the machine's running job and queue add to the shared time. A job of weight 0 has none. */
    private double leastAdded(Machine machine) {
        double remaining = terms.countsRemaining() ? (double) dispatcher.freeIn(machine, now) : 0;
        return terms.weight == 0 || remaining > slack()
                ? remaining
                : remaining + machine.queue.leastBurden(length, slack() - remaining);
    }

    private boolean quote(Machine machine) {
        spare.start(terms, machine, dispatcher.freeIn(machine, now));
        machine.queue.split(spare, NEWCOMER);
        return rank(spare);
    }

    /** The same, where the queue's sums and so its burden are known. */
    void consider(Machine machine, double burden, long ahead, long behind) {
        long freeIn = dispatcher.freeIn(machine, now);
        if (burden <= slack() - (terms.countsRemaining() ? (double) freeIn : 0)) {
            spare.start(terms, machine, freeIn);
            spare.ahead = ahead;
            spare.behind = behind;
            rank(spare);
        }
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
