package dev.shunter.scheduler;

/** A job in one machine's queue. Each policy says how it leaves. */
abstract class Waiting extends Ranked implements Dispatcher.Place {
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

    final Ticket ticket() {
        return ticket;
    }

    final Lane lane() {
        return lane;
    }
}
