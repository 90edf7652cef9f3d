package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.SortedTimes;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class's machines: where there is room now, and when the busy ones should be free. */
final class Hosts {
    private final Map<String, Host> byWorker = new HashMap<>();

    /** Those with idle machines, by how many they have and then in order of joining. */
    private final NavigableMap<Integer, IndexedHeap<Host>> withRoom = new TreeMap<>();

    private final SortedTimes busyUntil = new SortedTimes();
    private int idle;

    int size() {
        return idle + busyUntil.size();
    }

    Stream<Slot> slots() {
        return byWorker.values().stream().flatMap(Host::slots);
    }

    int idle() {
        return idle;
    }

    Host of(Machine machine) {
        return byWorker.computeIfAbsent(machine.host(), Host::new);
    }

    @Nullable
    Host named(String worker) {
        return byWorker.get(worker);
    }

    void add(Slot slot) {
        unfile(slot.host);
        slot.host.add(slot);
        count(slot, 1);
        file(slot.host);
    }

    void remove(Slot slot) {
        unfile(slot.host);
        count(slot, -1);
        slot.host.remove(slot);
        file(slot.host);
        if (slot.host.width() == 0) {
            byWorker.remove(slot.host.worker);
        }
    }

    /** With 0, it is idle. */
    void expectFreeAt(Slot slot, long time) {
        unfile(slot.host);
        count(slot, -1);
        slot.host.expectFreeAt(slot, time);
        count(slot, 1);
        file(slot.host);
    }

    /** The fullest host, but for one, that has room. That keeps the others' room whole for wider jobs. */
    @Nullable
    Host fullestWithRoom(int width, @Nullable Host except) {
        for (Integer room = withRoom.ceilingKey(width); room != null; room = withRoom.higherKey(room)) {
            IndexedHeap<Host> hosts = requireNonNull(withRoom.get(room));
            Host found = hosts.at(0) != except
                    ? hosts.at(0)
                    : hosts.firstThat(host -> host != except, Double.POSITIVE_INFINITY, 2);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** The same, for a job that may shun some. */
    @Nullable
    Host fullestWithRoom(Ticket job, @Nullable Host except) {
        if (!job.shunsAny()) {
            return fullestWithRoom(job.slots(), except);
        }
        return withRoom.tailMap(job.slots()).values().stream()
                .map(hosts -> hosts.firstThat(
                        host -> host != except && host.suits(job), Double.POSITIVE_INFINITY, hosts.size()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Some host must suit the job. */
    Host soonestWithRoom(Ticket job, long now) {
        int width = job.slots();
        Host best = null;
        long bestAt = Long.MAX_VALUE;
        for (Host host : byWorker.values()) {
            long at = host.width() < width || !host.suits(job) ? Long.MAX_VALUE : host.promisedRoomAt(width, now);
            if (at < bestAt || (at == bestAt && best != null && host.order() < best.order())) {
                best = host;
                bestAt = at;
            }
        }
        return requireNonNull(best);
    }

    /** When a host, but for one, is first expected to have room, or {@link Agenda#NEVER}. */
    long expectedRoomAt(int width, @Nullable Host except, long now) {
        if (width == 1 && except == null) {
            return now + timeUntilFree(1, now);
        }
        if (fullestWithRoom(width, except) != null) {
            return now;
        }
        long soonest = Agenda.NEVER;
        for (Host host : byWorker.values()) {
            soonest = host == except ? soonest : Math.min(soonest, host.expectedRoomAt(width, now));
        }
        return soonest;
    }

    /** When the first busy machine is expected to be free, or {@link Agenda#NEVER}. */
    long nextEnd() {
        return busyUntil.size() == 0 ? Agenda.NEVER : busyUntil.get(0);
    }

    /** How long until this many machines have come free, anywhere in the class. */
    long timeUntilFree(long machines, long now) {
        return machines <= idle ? 0 : Math.max(0, busyUntil.get((int) machines - idle - 1) - now);
    }

    /** How long until the machines, taking it up as each comes free, have done this much work between them. */
    double timeToDo(double work, long now) {
        return busyUntil.level(now, idle, work);
    }

    private void count(Slot slot, int sign) {
        if (slot.freeAt == 0) {
            idle += sign;
        } else if (sign > 0) {
            busyUntil.add(slot.freeAt);
        } else {
            busyUntil.remove(slot.freeAt);
        }
    }

    private void file(Host host) {
        if (host.idle() > 0) {
            withRoom.computeIfAbsent(host.idle(), unused -> new IndexedHeap<>()).add(host, 0, (double) host.order());
        }
    }

    private void unfile(Host host) {
        if (host.idle() > 0) {
            IndexedHeap<Host> hosts = requireNonNull(withRoom.get(host.idle()));
            hosts.remove(host, 0);
            if (hosts.isEmpty()) {
                withRoom.remove(host.idle());
            }
        }
    }
}
