package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.LengthHistogram;
import org.jspecify.annotations.Nullable;

/** A job in a class's queue. Its <em>length</em> on a class is its time there, times its width, over its weight. */
final class QueuedJob implements Candidate, Dispatcher.Place {
    // The columns of the heaps that it is in. With times of its own, it has one from RANK on for each of their classes.
    static final int AGE = 0;
    static final int RANK = 1;

    final Ticket ticket;
    final ClassQueue home;

    /** Its slots, or with resources its {@linkplain Capacity#widthOf largest share of a worker} of its home. */
    final double width;

    /** Set by {@link WaitingJobs} as it files the job. See {@link JobHeap}. */
    long bucket;

    @Nullable
    JobGroup group;

    /** Where runs are being stopped for it. */
    @Nullable
    WorkerState promised;

    private final long arrival;
    private final int[] places;

    QueuedJob(Ticket ticket, ClassQueue home) {
        this.ticket = ticket;
        this.home = home;
        this.width = widthOf(ticket);

        this.arrival = ticket.arrival();
        this.places = new int
                [RANK + (ticket.times().isFixed() ? ticket.times().classes().size() : 1)];
    }

    /** A weight of 0 counts as the least above it, so that such jobs have an order and a cheapest class too. */
    static long weightOf(Ticket ticket) {
        return Math.max(1, ticket.job().weight());
    }

    /** On the class where it waits or runs. */
    static double widthOf(Ticket ticket) {
        return Math.max(ticket.slots(), ticket.width());
    }

    static double lengthOf(Ticket ticket, double width, double time) {
        return time * width / weightOf(ticket);
    }

    /** Its band in this class's {@link LengthHistogram}. */
    static int bandOf(Ticket ticket, double width, String machineClass, long time) {
        return ticket.times().isFixed()
                ? LengthHistogram.band(lengthOf(ticket, width, (double) time))
                : LengthHistogram.band(JobGroup.keyOf(ticket, width))
                        + LengthHistogram.band(JobGroup.unitOf(ticket, machineClass));
    }

    /** 1 if it counts as work that waits for the whole class. A job that waits for named workers holds up no other, and has 0. */
    long claim() {
        return ticket.needs().workers().on().isEmpty() ? 1 : 0;
    }

    String owner() {
        return ticket.owner();
    }

    @Override
    public int[] places() {
        return places;
    }

    @Override
    public long order() {
        return arrival;
    }

    @Override
    public void leave(long now) {
        home.dispatcher.cancelled(this, now);
    }

    @Override
    public String name() {
        return home.name;
    }

    @Override
    public String machineClass() {
        return home.name;
    }
}
