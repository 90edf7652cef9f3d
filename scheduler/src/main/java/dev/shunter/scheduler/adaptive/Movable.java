package dev.shunter.scheduler.adaptive;

import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.greedy.Lane;
import dev.shunter.scheduler.greedy.Waiting;
import dev.shunter.scheduler.queues.IndexedHeap;

/** A waiting job that is also in the backlog of each class that could run it, under that class's column. */
abstract class Movable extends Waiting implements IndexedHeap.Member {
    private final int[] places;

    Movable(Ticket ticket, Lane lane) {
        super(ticket, lane);
        this.places = new int[ticket.times().classes().size()];
    }

    /** The highest weight / time has the least key. */
    double keyAt(long time) {
        return -((double) weight() / time);
    }

    @Override
    public int[] places() {
        return places;
    }
}
