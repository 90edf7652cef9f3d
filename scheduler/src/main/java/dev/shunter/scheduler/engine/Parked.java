package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The waiting jobs that the policy does not have. Each set is in order of arrival. */
final class Parked {
    /** No present machine can run these. */
    private final NavigableSet<Ticket> held = byArrival();

    /** These are about to get a machine, one in each step, since there may be a million of them. */
    private final NavigableSet<Ticket> displaced = byArrival();

    /** By the id of the job that they {@linkplain Setbacks#waitsFor wait for}. */
    private final Map<String, NavigableSet<Ticket>> followers = new TreeMap<>();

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

    void follow(Ticket ticket) {
        followers
                .computeIfAbsent(requireNonNull(ticket.setbacks.waitsFor()), unused -> byArrival())
                .add(ticket);
    }

    /** The first that passes the test, or null. */
    @Nullable
    Ticket followerThat(Predicate<Ticket> test) {
        return followers.isEmpty()
                ? null
                : followers.values().stream()
                        .flatMap(Set::stream)
                        .filter(test)
                        .findFirst()
                        .orElse(null);
    }

    boolean isHeld(Ticket ticket) {
        return held.contains(ticket);
    }

    Collection<Ticket> takeFollowers(String job) {
        Collection<Ticket> taken = followers.isEmpty() ? null : followers.remove(job);
        return taken == null ? List.of() : taken;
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
        if (ticket.setbacks.waitsFor() != null) {
            requireNonNull(followers.get(ticket.setbacks.waitsFor())).remove(ticket);
        }
    }

    /** Displaces the held jobs that can now run. */
    void release(Fleet fleet) {
        held.removeIf(ticket -> fleet.canRun(ticket.job()) && displaced.add(ticket));
    }

    private static NavigableSet<Ticket> byArrival() {
        return new TreeSet<>(Comparator.comparingLong(Ticket::arrival));
    }
}
