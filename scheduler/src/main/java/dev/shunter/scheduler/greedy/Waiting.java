package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Ranked;

/** A job in one machine's queue. Each policy says how it leaves. */
public abstract class Waiting extends Ranked implements Dispatcher.Place {
    private final Ticket ticket;
    private final Lane lane;

    protected Waiting(Ticket ticket, Lane lane) {
        super(
                ticket.job().weight(),
                ticket.expectedTime(lane.machine().machineClass()),
                ticket.arrival(),
                ticket.time());
        this.ticket = ticket;
        this.lane = lane;
    }

    public final Ticket ticket() {
        return ticket;
    }

    public final Lane lane() {
        return lane;
    }

    @Override
    public final String name() {
        return lane.machine().name();
    }

    @Override
    public final String machineClass() {
        return lane.machine().machineClass();
    }
}
