package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The waiting jobs that the policy does not have. Each set is in order of arrival. */
final class Parked {
    /** No present machine can run these. */
    private final NavigableSet<Ticket> held = byArrival();

    /** These are about to get a machine, one in each step, since there may be a million of them. */
    private final NavigableSet<Ticket> displaced = byArrival();

    int held() {
        return held.size();
    }

    boolean hasDisplaced() {
        return !displaced.isEmpty();
    }

    void hold(Ticket ticket) {
        held.add(ticket);
    }

    void displace(Ticket ticket) {
        displaced.add(ticket);
    }

    Ticket takeHeld() {
        return requireNonNull(held.pollFirst());
    }

    Ticket takeDisplaced() {
        return requireNonNull(displaced.pollFirst());
    }

    void remove(Ticket ticket) {
        held.remove(ticket);
        displaced.remove(ticket);
    }

    /** Displaces the held jobs that can now run. */
    void release(Fleet fleet) {
        held.removeIf(ticket -> fleet.canRun(ticket.job()) && displaced.add(ticket));
    }

    private static NavigableSet<Ticket> byArrival() {
        return new TreeSet<>(Comparator.comparingLong(Ticket::arrival));
    }
}
