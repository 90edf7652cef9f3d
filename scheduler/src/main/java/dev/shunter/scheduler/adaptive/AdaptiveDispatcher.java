package dev.shunter.scheduler.adaptive;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.greedy.Lane;
import dev.shunter.scheduler.greedy.LaneGroup;
import dev.shunter.scheduler.greedy.QueuePerMachine;
import dev.shunter.scheduler.greedy.Quote;
import dev.shunter.scheduler.greedy.Waiting;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code adaptive} policy. A machine starts a job as soon as it is really free, and takes a better one from another
 * machine's queue if that job would cost less here.
 */
public final class AdaptiveDispatcher extends QueuePerMachine {
    private static final AdaptiveRule RULE = new AdaptiveRule();

    // How many of the pool's best jobs a free machine looks at. They bound the work for each start.
    private static final int LOOKS_WHEN_IDLE = 64;
    private static final int LOOKS_WITH_OWN_QUEUE = 8;

    /** For each class, all the queued jobs that it could run, so that a free machine sees the best without a search. */
    private final Map<String, IndexedHeap<Movable>> backlogs = new HashMap<>();

    public AdaptiveDispatcher(Orders orders) {
        super(RULE, orders);
    }

    @Override
    protected long nextWake(Lane lane) {
        return lane.wakeAt();
    }

    @Override
    protected Waiting enqueue(Ticket ticket, Lane lane, long now) {
        Movable job = new Movable(ticket, lane) {
            @Override
            public void leave(long time) {
                dequeue(this);
                changed(lane());
            }
        };
        lane.queue().add(job);
        RunTimes times = ticket.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN) {
                backlogs.computeIfAbsent(times.classes().get(i), unused -> new IndexedHeap<>())
                        .add(job, i, job.keyAt(times.expected(i)));
            }
        }
        if (lane.wakeAt() == Agenda.NEVER) {
            lane.wakeAt(lane.isBusy() ? nextReview(lane, now) : now);
        }
        return job;
    }

    private void dequeue(Movable job) {
        job.lane().queue().remove(job);
        RunTimes times = job.ticket().times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN) {
                String name = times.classes().get(i);
                IndexedHeap<Movable> backlog = requireNonNull(backlogs.get(name));
                backlog.remove(job, i);
                if (backlog.isEmpty() && lanes.ofClass(name) == null) {
                    backlogs.remove(name);
                }
            }
        }
    }

    @Override
    protected void freed(Lane lane, boolean cutShort, long now) {
        lane.expectFreeAt(0);
        lane.wakeAt(now);
    }

    @Override
    protected void wake(Lane lane, long now) {
        lane.wakeAt(Agenda.NEVER);
        if (lane.isBusy()) {
            if (!lane.queue().isEmpty()) {
                // Its job is overrunning, so those behind it may by now be better off on an idle machine.
                lane.wakeAt(nextReview(lane, now));
                lanes.groups().forEach(group -> nudge(group, lane, now));
            }
            return;
        }
        String machineClass = lane.machine().machineClass();
        Movable own = lane.queue().isEmpty() ? null : (Movable) lane.queue().bestAt(now);
        Movable next = worthTakingOver(lane, own, now);
        if (next != null) {
            Cost here = RULE.quote(next, lane, now).toCost();
            Cost there = RULE.quote(next, next.lane(), now).toCost();
            next.leave(now);
            orders.assign(next.ticket(), lane.machine().number(), machineClass, Event.Occasion.MOVED, now, here, there);
            nudge(requireNonNull(lanes.ofClass(machineClass)), lane, now);
        } else if (own != null) {
            next = own;
            dequeue(own);
        } else {
            return;
        }
        lane.expectFreeAt(now + next.ticket().expectedTime(machineClass));
        lane.wakeAt(lane.queue().isEmpty() ? Agenda.NEVER : lane.freeAt() + 1);
        orders.start(next.ticket(), List.of(lane.machine()), false);
    }

    private @Nullable Movable worthTakingOver(Lane lane, @Nullable Movable own, long now) {
        IndexedHeap<Movable> backlog = backlogs.get(lane.machine().machineClass());
        if (backlog == null) {
            return null;
        }
        return backlog.firstThat(
                job -> {
                    if (job.ticket().avoids(lane.machine())) {
                        return false;
                    }
                    Quote here = RULE.quote(job, lane, now);
                    Quote there = RULE.quote(job, job.lane(), now);
                    // A job of weight 0 costs nothing anywhere, and should still not wait beside an idle machine.
                    return here.compareCost(there) < 0
                            || (job.weight() == 0
                                    && there.freeIn() + there.waiting().ahead() + job.time()
                                            > here.terms().time());
                },
                own == null ? 1 : own.keyAt(own.time()),
                own == null ? LOOKS_WHEN_IDLE : LOOKS_WITH_OWN_QUEUE);
    }

    /** Has one idle machine of the class look for work. If it finds some, it nudges the next. */
    private void nudge(LaneGroup group, Lane except, long now) {
        Lane idle = group.firstIdle(except);
        if (idle != null) {
            idle.wakeAt(now);
            changed(idle);
        }
    }

    /** When its job passes its estimate, and after that each time that its run has doubled. */
    private static long nextReview(Lane lane, long now) {
        return now <= lane.freeAt() ? lane.freeAt() + 1 : now + (now - lane.busySince());
    }
}
