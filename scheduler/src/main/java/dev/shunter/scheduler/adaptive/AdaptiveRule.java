package dev.shunter.scheduler.adaptive;

import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.greedy.Auction;
import dev.shunter.scheduler.greedy.Lane;
import dev.shunter.scheduler.greedy.Lanes;
import dev.shunter.scheduler.greedy.Quote;
import dev.shunter.scheduler.greedy.Rule;
import dev.shunter.scheduler.greedy.Terms;
import dev.shunter.scheduler.greedy.Waiting;
import dev.shunter.scheduler.queues.RatioQueue;
import dev.shunter.scheduler.queues.Split;

/** The cost under {@code adaptive}: that of {@link GreedyRule}, from what the machine really runs, with a premium and no delay. */
final class AdaptiveRule implements Rule {
    /** A job pays for a quarter more than its time, which keeps long jobs from filling the machines that suit them ill. */
    private static final int PREMIUM_DIVISOR = 4;

    @Override
    public Terms terms(long weight, long time, long now) {
        return new Terms(weight, time, 0, time / PREMIUM_DIVISOR, 0, ReleaseFactor.TWO_THIRDS);
    }

    @Override
    public Split split(Lane machine, Terms job) {
        return machine.queue().split(job.weight(), job.time(), RatioQueue.NEWCOMER);
    }

    @Override
    public double cost(Terms job, long left, Split waiting) {
        return job.weight() * (double) (left + job.time() + job.premium() + waiting.ahead())
                + (double) waiting.behind() * job.time();
    }

    @Override
    public Auction cheapest(Ticket job, Lanes machines, long now) {
        return new Auction(this, now).among(machines, job);
    }

    /** A job that has overrun its estimate is expected to need as long again as it has run. */
    @Override
    public long freeIn(Lane machine, long now) {
        if (!machine.isBusy()) {
            return 0;
        }
        return now <= machine.freeAt() ? machine.freeAt() - now : now - machine.busySince();
    }

    @Override
    public boolean isOverrunning(Lane machine, long now) {
        return machine.isBusy() && now > machine.freeAt();
    }

    /** For a job that waits already, here or elsewhere, and keeps its place among its equals. */
    Quote quote(Waiting job, Lane machine, long now) {
        Terms terms =
                terms(job.weight(), job.ticket().expectedTime(machine.machine().machineClass()), now);
        return quote(machine, terms, machine.queue().split(terms.weight(), terms.time(), job.order()), now);
    }
}
