package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.scheduler.engine.dependencies.Dependents;
import dev.shunter.scheduler.engine.dependencies.Tallies;
import dev.shunter.scheduler.engine.dependencies.Throttles;
import dev.shunter.scheduler.learning.NoteSink;
import dev.shunter.scheduler.queues.Agenda;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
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
    private static final int LACKS_SHOWN = 10;

    /** No present machine can run these. */
    private final NavigableSet<Ticket> held = byArrival();

    /** These are about to get a machine, one in each step, since there may be a million of them. */
    private final NavigableSet<Ticket> displaced = byArrival();

    /** By the id of the job that they {@linkplain Setbacks#waitsFor wait for}. */
    private final Map<String, NavigableSet<Ticket>> followers = new TreeMap<>();

    /** How many of the held jobs need each thing. */
    private final Map<Need, Integer> needs = new LinkedHashMap<>();

    private final NavigableSet<Ticket> heldByUser = byArrival();
    private final NavigableSet<Ticket> early = new TreeSet<>(
            Comparator.<Ticket>comparingLong(ticket -> ticket.ties().begin()).thenComparingLong(Ticket::arrival));
    private final Set<Ticket> singletons = byArrival();
    private final Namesakes namesakes = new Namesakes();
    private final Dependents<Ticket> dependents;
    private final Throttles<Ticket> throttles;

    /** The Unix time at which the pool's clock was 0. */
    private final long timeZero;

    /** How many of the held jobs choose their workers. */
    private int choosing;

    private record Need(List<String> classes, int slots, Resources resources, WorkerNames workers) {}

    Parked(Tallies tallies, NoteSink noteSink, long timeZero) {
        this.timeZero = timeZero;
        this.dependents = new Dependents<>(
                Comparator.comparingLong(Ticket::arrival), Ticket::ties, Ticket::owner, tallies, noteSink);
        this.throttles = new Throttles<>(
                ticket -> ticket.job().ties().array(),
                Comparator.<Ticket>comparingLong(ticket -> -ticket.job().weight())
                        .thenComparingLong(Ticket::arrival),
                ticket -> !ticket.isRunning()
                        && !(ticket.standing instanceof Standing.Handed)
                        && ticket.setbacks.waitsFor() == null,
                noteSink);
    }

    Throttles<Ticket> throttles() {
        return throttles;
    }

    /** Null if the job's conditions are met. Its throttle must not count it. */
    @Nullable
    HoldReason reasonToHold(Ticket ticket, long now) {
        Ties ties = ticket.ties();
        if (ties.hold()) {
            return HoldReason.USER;
        } else if (ties.begin() - timeZero > now) {
            return HoldReason.BEGIN;
        } else if (ties.singleton() && !namesakes.isTurnOf(ticket)) {
            return HoldReason.SINGLETON;
        }
        return throttles.hasRoomFor(ticket) ? null : HoldReason.THROTTLE;
    }

    void hold(Ticket ticket, HoldReason reason) {
        ticket.standing = new Standing.Held(reason);
        switch (reason) {
            case USER -> heldByUser.add(ticket);
            case BEGIN -> early.add(ticket);
            case SINGLETON -> {
                singletons.add(ticket);
                namesakes.held(ticket);
            }
            case THROTTLE -> throttles.postpone(ticket);
        }
    }

    /** The jobs that wait for others, or for one of their conditions. */
    int conditional() {
        return dependents.size() + heldByUser.size() + early.size() + singletons.size() + throttles.waiting();
    }

    /** By the pool's clock, or {@link Agenda#NEVER}. */
    long nextBegin() {
        return early.isEmpty() ? Agenda.NEVER : early.first().ties().begin() - timeZero;
    }

    /** A job whose time or turn has come, or that its throttle has let go or wants back. Null if there is none. */
    @Nullable
    Ticket nextToReview(long now) {
        Ticket next = nextBegin() <= now ? early.first() : namesakes.next();
        return next != null ? next : throttles.next();
    }

    Namesakes namesakes() {
        return namesakes;
    }

    /** The jobs that wait only for other jobs. */
    int waitingForOthers() {
        return dependents.size() + singletons.size();
    }

    Dependents<Ticket> dependents() {
        return dependents;
    }

    List<PoolView.Lack> lacks() {
        return needs.entrySet().stream()
                .limit(LACKS_SHOWN)
                .map(need -> new PoolView.Lack(
                        need.getKey().classes,
                        need.getKey().slots,
                        need.getValue(),
                        need.getKey().resources,
                        need.getKey().workers))
                .toList();
    }

    int held() {
        return held.size();
    }

    boolean hasDisplaced() {
        return !displaced.isEmpty();
    }

    void hold(Ticket ticket) {
        held.add(ticket);
        count(ticket, 1);
    }

    private void count(Ticket ticket, int sign) {
        CountMaps.add(
                needs,
                new Need(
                        ticket.job().times().onlyClasses(),
                        ticket.slots(),
                        ticket.needs().resources(),
                        ticket.needs().workers()),
                sign);
        choosing += ticket.needs().choosesWorkers() ? sign : 0;
    }

    /** Whether a held job may be waiting for a worker that is no larger than those which are there. */
    boolean awaitsChosenWorker() {
        return choosing > 0;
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

    Collection<Ticket> takeFollowers(String job) {
        Collection<Ticket> taken = followers.isEmpty() ? null : followers.remove(job);
        return taken == null ? List.of() : taken;
    }

    /** There must be one. */
    Ticket firstHeld() {
        return held.first();
    }

    /** One that waits for a release or its time to begin, or null. */
    @Nullable
    Ticket firstPostponed() {
        NavigableSet<Ticket> postponed = heldByUser.isEmpty() ? early : heldByUser;
        return postponed.isEmpty() ? null : postponed.first();
    }

    Ticket takeDisplaced() {
        return requireNonNull(displaced.pollFirst());
    }

    void remove(Ticket ticket) {
        if (held.remove(ticket)) {
            count(ticket, -1);
        }
        dependents.remove(ticket, ticket.awaits);
        displaced.remove(ticket);
        throttles.remove(ticket);
        if (ticket.holdReason() != null) {
            heldByUser.remove(ticket);
            early.remove(ticket);
            singletons.remove(ticket);
            ticket.standing = Standing.Held.PLAIN;
        }
        if (ticket.setbacks.waitsFor() != null) {
            requireNonNull(followers.get(ticket.setbacks.waitsFor())).remove(ticket);
        }
    }

    /** Displaces the held jobs that can now run. */
    void release(Fleet fleet) {
        for (Iterator<Ticket> tickets = held.iterator(); tickets.hasNext(); ) {
            Ticket ticket = tickets.next();
            if (fleet.canRun(ticket.job())) {
                tickets.remove();
                count(ticket, -1);
                displaced.add(ticket);
            }
        }
    }

    private static NavigableSet<Ticket> byArrival() {
        return new TreeSet<>(Comparator.comparingLong(Ticket::arrival));
    }
}
