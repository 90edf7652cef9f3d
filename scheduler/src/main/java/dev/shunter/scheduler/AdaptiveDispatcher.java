package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code adaptive} policy. A machine starts a job as soon as it is really free, and takes a better one from another
 * machine's queue if that job would cost less here.
 */
final class AdaptiveDispatcher implements Dispatcher {
    /** A job pays for a quarter more than its time, which keeps long jobs from filling the machines that suit them ill. */
    private static final int PREMIUM_DIVISOR = 4;
    // How many of the pool's best jobs a free machine looks at. They bound the work for each start.
    private static final int LOOKS_WHEN_IDLE = 64;
    private static final int LOOKS_WITH_OWN_QUEUE = 8;

    private final JobFlow flow;
    private final Map<String, Backlog> backlogs = new HashMap<>();
    private final Quote here = new Quote(ReleaseFactor.TWO_THIRDS);
    private final Quote there = new Quote(ReleaseFactor.TWO_THIRDS);

    AdaptiveDispatcher(JobFlow flow) {
        this.flow = flow;
    }

    @Override
    public void priceJob(Quote quote, long now) {
        quote.premium = quote.expectedTime / PREMIUM_DIVISOR;
    }

    /** A job that has overrun its estimate is expected to need as long again as it has run. */
    @Override
    public long freeIn(Machine machine, long now) {
        Ticket running = machine.running;
        return running == null ? 0 : now <= machine.freeAt ? machine.freeAt - now : now - running.time;
    }

    @Override
    public boolean isOverrunning(Machine machine, long now) {
        return machine.running != null && now > machine.freeAt;
    }

    @Override
    public long nextWake(Machine machine) {
        return machine.wakeAt;
    }

    @Override
    public void enqueue(Ticket ticket, Machine machine, long now) {
        machine.queue.add(ticket);
        RunTimes times = ticket.job.times();
        ticket.places = new int[times.classes().size()];
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN) {
                backlogs.computeIfAbsent(times.classes().get(i), unused -> new Backlog())
                        .add(ticket, i);
            }
        }
        if (machine.wakeAt == Agenda.NEVER) {
            machine.wakeAt = machine.running == null ? now : nextReview(machine, now);
        }
    }

    @Override
    public void dequeue(Ticket ticket, Machine machine) {
        machine.queue.remove(ticket);
        RunTimes times = ticket.job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN) {
                String name = times.classes().get(i);
                Backlog backlog = requireNonNull(backlogs.get(name));
                backlog.remove(ticket, i);
                if (backlog.isEmpty() && flow.fleet.kind(name) == null) {
                    backlogs.remove(name);
                }
            }
        }
        ticket.places = null;
    }

    @Override
    public void freed(Machine machine, long now) {
        machine.freeAt = 0;
        machine.wakeAt = now;
    }

    @Override
    public @Nullable Ticket wake(Machine machine, long now) {
        machine.wakeAt = Agenda.NEVER;
        if (machine.running != null) {
            if (!machine.queue.isEmpty()) {
                // Its job is overrunning, so those behind it may by now be better off on an idle machine.
                machine.wakeAt = nextReview(machine, now);
                flow.fleet.classes().forEach(kind -> nudge(kind, machine, now));
            }
            return null;
        }
        Ticket own = machine.queue.isEmpty() ? null : machine.queue.bestAt(now);
        Ticket next = worthTakingOver(machine, own, now);
        if (next != null) {
            flow.move(next, here, there);
            nudge(machine.kind, machine, now);
        } else if (own != null) {
            next = own;
            dequeue(own, machine);
        } else {
            return null;
        }
        machine.freeAt = now + next.expectedTime;
        machine.wakeAt = machine.queue.isEmpty() ? Agenda.NEVER : machine.freeAt + 1;
        return next;
    }

    /** Leaves the job's two quotes in {@link #here} and {@link #there}. */
    private @Nullable Ticket worthTakingOver(Machine machine, @Nullable Ticket own, long now) {
        Backlog backlog = backlogs.get(machine.kind.name);
        if (backlog == null) {
            return null;
        }
        return backlog.firstThat(
                ticket -> {
                    price(here, ticket, machine, now);
                    price(there, ticket, requireNonNull(ticket.machine), now);
                    int order = here.compareCost(there);
                    // A job of weight 0 costs nothing anywhere, and should still not wait beside an idle machine.
                    return order < 0
                            || (ticket.weight == 0
                                    && there.freeIn + there.ahead + there.expectedTime > here.expectedTime);
                },
                own == null ? -1 : (double) own.weight / own.expectedTime,
                own == null ? LOOKS_WHEN_IDLE : LOOKS_WITH_OWN_QUEUE);
    }

    private void price(Quote quote, Ticket ticket, Machine machine, long now) {
        quote.machine = machine;
        quote.weight = ticket.weight;
        quote.expectedTime = ticket.job.times().expected(machine.kind.name);
        quote.freeIn = freeIn(machine, now);
        priceJob(quote, now);
        machine.queue.split(quote, ticket.arrival);
    }

    /** Has one idle machine of the class look for work. If it finds some, it nudges the next. */
    private void nudge(MachineClass kind, Machine except, long now) {
        Machine idle = kind.firstIdle(except);
        if (idle != null) {
            idle.wakeAt = now;
            flow.changed(idle);
        }
    }

    /** When its job passes its estimate, and after that each time that its run has doubled. */
    private static long nextReview(Machine machine, long now) {
        return now <= machine.freeAt ? machine.freeAt + 1 : now + (now - requireNonNull(machine.running).time);
    }
}
