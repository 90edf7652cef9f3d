package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.SortedTimes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class's machines: where there is room now, and when the busy ones should be free. */
final class Hosts {
    /** With more workers than this, a job that takes up to a quarter of one is expected to fit about where the next ones end. */
    private static final int FEW_WORKERS = 16;

    final Capacity capacity = new Capacity();
    final RoomIndex room = new RoomIndex(capacity);

    private final Map<String, Host> byWorker = new HashMap<>();

    /** Each running job is here as often as its width, so with resources there may be more than there are slots. */
    private final SortedTimes busyUntil = new SortedTimes();

    /** By their next ends. Only jobs with resources need it, so those that have moved are put right late. */
    private final IndexedHeap<Host> byEnd = new IndexedHeap<>();

    private final List<Host> moved = new ArrayList<>();
    private int idle;

    int size() {
        return capacity.slots();
    }

    Stream<Slot> slots() {
        return byWorker.values().stream().flatMap(Host::slots);
    }

    int idle() {
        return idle;
    }

    Host of(Machine machine) {
        return byWorker.computeIfAbsent(machine.host(), unused -> new Host(machine));
    }

    @Nullable
    Host named(String worker) {
        return byWorker.get(worker);
    }

    void add(Slot slot) {
        resize(slot.host, () -> slot.host.add(slot));
        count(slot, 1);
    }

    void remove(Slot slot) {
        count(slot, -1);
        resize(slot.host, () -> slot.host.remove(slot));
    }

    private void resize(Host host, Runnable change) {
        int before = host.width();
        room.remove(host);
        if (before > 0) {
            byEnd.remove(host, Host.BY_END);
        }
        change.run();
        capacity.resize(host.free.total(), before, host.width());
        if (host.width() > 0) {
            byEnd.add(host, Host.BY_END, 0);
            changed(host);
        } else {
            byWorker.remove(host.worker);
            moved.removeIf(other -> other == host);
        }
    }

    /** Makes it idle with a time of 0. */
    void expectFreeAt(Slot slot, long time) {
        count(slot, -1);
        slot.host.expectFreeAt(slot, time);
        count(slot, 1);
        changed(slot.host);
    }

    /** Must follow any change in its resources too. */
    void changed(Host host) {
        room.update(host);
        if (!host.moved) {
            host.moved = true;
            moved.add(host);
        }
    }

    /** The worker on which to gather room for a job. Some worker must suit it. */
    Host soonestWithRoom(Ticket job, long now) {
        if (!job.needs().resources().isEmpty()) {
            return requireNonNull(new Soonest(job.needs(), host -> host.suits(job), now).host);
        }
        Host best = null;
        long bestAt = Long.MAX_VALUE;
        for (Host host : byWorker.values()) {
            long at = host.width() < job.slots() || !host.suits(job)
                    ? Long.MAX_VALUE
                    : host.promisedRoomAt(job.needs(), now);
            if (at < bestAt || (at == bestAt && best != null && host.order() < best.order())) {
                best = host;
                bestAt = at;
            }
        }
        return requireNonNull(best);
    }

    /** When a host, but for one, is first expected to have room, or {@link Agenda#NEVER}. */
    long expectedRoomAt(Needs needs, @Nullable Host except, long now) {
        if (!needs.isPacked() && except == null) {
            return now + timeUntilFree(1, now);
        }
        if (room.hasRoom(needs, except)) {
            return now;
        }
        if (!needs.resources().isEmpty() && byWorker.size() > FEW_WORKERS && busyUntil.size() > 0) {
            long width = Math.round(capacity.widthOf(needs));
            if (4 * width * byWorker.size() <= size()) {
                return Math.max(nextEnd(), now + timeUntilFree(width, now));
            }
        }
        return new Soonest(needs, host -> host != except && (needs.resources().isEmpty() || host.suits(needs)), now)
                .time;
    }

    /** Of some workers, none of which has room now, the first that is expected to. It passes over those whose next end is too late. */
    private final class Soonest {

        @Nullable
        Host host;

        long time = Agenda.NEVER;

        private final Needs needs;
        private final Predicate<Host> allowed;
        private final long now;

        Soonest(Needs needs, Predicate<Host> allowed, long now) {
            this.needs = needs;
            this.allowed = allowed;
            this.now = now;
            for (Host each : moved) {
                each.moved = false;
                byEnd.update(each, Host.BY_END, (double) each.nextEnd());
            }
            moved.clear();
            search(0);
        }

        private void search(int place) {
            if (byEnd.keyAt(place) > (double) time) {
                return;
            }
            Host each = byEnd.at(place);
            long at = allowed.test(each) ? each.expectedRoomAt(needs, time, now) : Agenda.NEVER;
            if (at < time || (at == time && host != null && each.order() < host.order())) {
                host = each;
                time = at;
            }
            for (int child = IndexedHeap.firstChild(place); child < byEnd.childrenEnd(place); child++) {
                search(child);
            }
        }
    }

    /** When the first busy machine is expected to be free, or {@link Agenda#NEVER}. */
    long nextEnd() {
        return busyUntil.size() == 0 ? Agenda.NEVER : busyUntil.get(0);
    }

    /** How long until jobs of this width in all could start, anywhere in the class. */
    long timeUntilFree(long width, long now) {
        long free = size() - busyUntil.size();
        return width <= free ? 0 : Math.max(0, busyUntil.get(width - free - 1) - now);
    }

    /** How long until the machines, taking it up as each comes free, have done this much work between them. This many more count as free now. */
    double timeToDo(double work, long more, long now) {
        return busyUntil.level(now, size() - busyUntil.size() + more, work);
    }

    private void count(Slot slot, int sign) {
        if (slot.freeAt == 0) {
            idle += sign;
        } else if (sign > 0) {
            busyUntil.add(slot.freeAt, slot.width);
        } else {
            busyUntil.remove(slot.freeAt, slot.width);
        }
    }
}
