package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/** Step 4 of the algorithm: finds the cheapest machine for a job, and the runner-up that explains the choice. */
final class Auction {
    private final Fleet fleet;
    private final Dispatcher dispatcher;

    private Quote best;
    private Quote second;
    private Quote spare;

    private long now;
    private long weight;
    private long expectedTime;

    Auction(Fleet fleet, Dispatcher dispatcher, ReleaseFactor c) {
        this.fleet = fleet;
        this.dispatcher = dispatcher;
        this.best = new Quote(c);
        this.second = new Quote(c);
        this.spare = new Quote(c);
    }

    /** The winning quote, which holds until the next call, or null if no machine can run the job. */
    @Nullable
    Quote hold(Job job, long time) {
        now = time;
        weight = job.weight();
        best.machine = null;
        second.machine = null;
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            expectedTime = times.expected(i);
            MachineClass kind = fleet.kind(times.classes().get(i));
            if (kind != null && expectedTime != RunTimes.CANNOT_RUN) {
                kind.bid(this);
            }
        }
        return best.machine == null ? null : best;
    }

    @Nullable
    Cost runnerUp() {
        return second.machine == null ? null : second.toCost();
    }

    void consider(Machine machine) {
        Quote quote = spare;
        quote.machine = machine;
        quote.weight = weight;
        quote.expectedTime = expectedTime;
        dispatcher.priceStart(quote, machine, now);
        machine.queue.split(quote);
        if (best.machine == null || quote.beats(best)) {
            spare = second;
            second = best;
            best = quote;
        } else if (second.machine == null || quote.beats(second)) {
            spare = second;
            second = quote;
        }
    }
}
