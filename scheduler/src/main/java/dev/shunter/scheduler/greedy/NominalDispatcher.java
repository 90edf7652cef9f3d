package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import java.util.List;

/**
 * The {@code paper} and {@code tight} policies. They run the {@link GreedyRule} on expected times alone, which gives the
 * nominal schedule of Theorem 4. A job really starts at its nominal start or when its predecessor really ends, whichever
 * is later, and nothing real feeds back.
 */
public final class NominalDispatcher extends QueuePerMachine {
    private final GreedyRule rule;

    public NominalDispatcher(PoolSettings settings, Orders orders) {
        this(new GreedyRule(settings.c(), settings.policy() == Policy.TIGHT), orders);
    }

    private NominalDispatcher(GreedyRule rule, Orders orders) {
        super(rule, orders);
        this.rule = rule;
    }

    @Override
    protected Waiting enqueue(Ticket ticket, Lane lane, long now) {
        Waiting job = new Waiting(ticket, lane) {
            @Override
            public void leave(long time) {
                withdraw(this, time);
            }
        };
        if (ticket.stage() == PoolStore.Stage.DUE) {
            lane.due().add(job);
        } else {
            lane.queue().add(job);
        }
        return job;
    }

    private void withdraw(Waiting job, long now) {
        Lane lane = job.lane();
        if (job.ticket().stage() == PoolStore.Stage.DUE) {
            lane.due().remove(job);
            giveTimeBack(lane, now);
        } else {
            lane.queue().remove(job);
        }
        changed(lane);
    }

    @Override
    protected long nextWake(Lane lane) {
        return !lane.isBusy() && lane.hasDue() ? lane.wakeAt() : nominalStart(lane);
    }

    @Override
    protected void wake(Lane lane, long now) {
        long start = nominalStart(lane);
        if (start <= now) {
            Waiting next = rule.next(lane, start);
            lane.queue().remove(next);
            lane.expectFreeAt(start + next.time());
            if (!lane.isBusy() && !lane.hasDue()) {
                orders.start(next.ticket(), List.of(lane.machine()), false);
                return;
            }
            orders.markDue(next.ticket(), start);
            lane.due().add(next);
        }
        if (!lane.isBusy() && lane.hasDue()) {
            orders.start(lane.due().remove().ticket(), List.of(lane.machine()), false);
        }
    }

    @Override
    protected void freed(Lane lane, boolean cutShort, long now) {
        lane.wakeAt(now);
        if (cutShort) {
            giveTimeBack(lane, now);
        }
    }

    /** The theorem knows no failed or cancelled job, and idling through one's estimate would serve nothing. */
    private static void giveTimeBack(Lane lane, long now) {
        if (!lane.hasDue()) {
            Ticket running = lane.machine().running();
            long end = running == null
                    ? now
                    : running.time() + running.expectedTime(lane.machine().machineClass());
            lane.expectFreeAt(Math.min(lane.freeAt(), Math.max(now, end)));
        }
    }

    private static long nominalStart(Lane lane) {
        return Math.max(lane.freeAt(), lane.queue().earliestStart());
    }
}
