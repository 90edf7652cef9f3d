package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the policies share that put each job, as it arrives, in the queue of the machine that a {@link Rule} finds cheapest. */
public abstract class QueuePerMachine implements Dispatcher {
    protected final Orders orders;
    protected final Lanes lanes = new Lanes();

    private final Rule rule;
    private final Agenda<Lane> turns = new Agenda<>();

    protected QueuePerMachine(Rule rule, Orders orders) {
        this.rule = rule;
        this.orders = orders;
    }

    /** Puts a job that has been assigned to this machine in its queue. */
    protected abstract Waiting enqueue(Ticket ticket, Lane lane, long now);

    /** When {@link #wake} is next needed for this machine, or {@link Agenda#NEVER}. */
    protected abstract long nextWake(Lane lane);

    /** Acts for a machine whose time has come. */
    protected abstract void wake(Lane lane, long now);

    /** See {@link Dispatcher.Post#freed}. */
    protected abstract void freed(Lane lane, boolean cutShort, long now);

    /** Must follow every change to a machine, its queue or its running job. */
    protected final void changed(Lane lane) {
        orders.changed(lane.machine());
        lane.group.changed(lane);
        turns.schedule(lane.turn, nextWake(lane));
    }

    @Override
    public final Cost quote(Ticket ticket, long now) {
        return rule.cheapest(ticket, lanes, now).best().toCost();
    }

    @Override
    public final Place admit(Ticket ticket, Event.Occasion occasion, long now) {
        Auction auction = rule.cheapest(ticket, lanes, now);
        Quote best = auction.best();
        Machine machine = best.lane().machine();
        orders.assign(
                ticket,
                machine.number(),
                machine.machineClass(),
                occasion,
                now + best.terms().delay(),
                best.toCost(),
                auction.runnerUp());
        return place(ticket, best.lane(), now);
    }

    @Override
    public final @Nullable Place restore(Ticket ticket, long now) {
        Lane lane = lanes.numbered(ticket.queue());
        return lane == null ? null : place(ticket, lane, now);
    }

    private Place place(Ticket ticket, Lane lane, long now) {
        Waiting job = enqueue(ticket, lane, now);
        changed(lane);
        return job;
    }

    @Override
    public final Post add(Machine machine, Outlook outlook) {
        Lane lane = lanes.add(this, machine, outlook);
        changed(lane);
        return lane;
    }

    final List<Ticket> drain(Lane lane, long now) {
        lanes.remove(lane);
        List<Waiting> waiting = new ArrayList<>(lane.due());
        lane.queue().forEach(waiting::add);
        waiting.forEach(job -> job.leave(now));
        turns.schedule(lane.turn, Agenda.NEVER);
        return waiting.stream().map(Waiting::ticket).toList();
    }

    @Override
    public final long nextStep() {
        return turns.firstTime();
    }

    @Override
    public final void step(long now) {
        Lane lane = turns.first();
        wake(lane, now);
        changed(lane);
    }
}
