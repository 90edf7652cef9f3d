package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.packing.WorkerChoice;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the worker for a job among those of a class that have an idle slot. In a full pool there are many such, and few have the resources.
 * So it remembers which had room for some needs, and next time looks only at those and at the ones that have gained something since.
 */
final class RoomIndex {
    /** The workers that had room, after this many gains. */
    private static final class Found {
        final List<Host> hosts = new ArrayList<>(1);
        long gains;
    }

    private static final int NEEDS_KEPT = 1024;

    private final Capacity capacity;

    /** By how many idle slots they have, and then in order of joining. */
    private final NavigableMap<Integer, IndexedHeap<Host>> byIdle = new TreeMap<>();

    private final Map<Needs, Found> found = new HashMap<>();

    /** They are also linked in the order of their last gain. */
    private @Nullable Host latest;

    private long gains;

    RoomIndex(Capacity capacity) {
        this.capacity = capacity;
    }

    /** Before its slots come or go. */
    void remove(Host host) {
        file(host, 0);
        unlink(host);
        countFree(host, false);
    }

    /** After that, and after any change in what it has free. */
    void update(Host host) {
        boolean gained = countFree(host, true) || host.open() > host.seenIdle;
        file(host, host.open());
        if (gained || host.open() == 0) {
            unlink(host);
        }
        if (gained && host.open() > 0) {
            host.gainedAt = ++gains;
            host.earlier = latest;
            if (latest != null) {
                latest.later = host;
            }
            latest = host;
        }
    }

    /** Returns whether it has more of any resource than before. */
    private boolean countFree(Host host, boolean present) {
        boolean gained = false;
        for (int i = 0; i < host.seenFree.length; i++) {
            long free = present ? host.free.left(i) : 0;
            gained |= free > host.seenFree[i];
            if ((free > 0) != (host.seenFree[i] > 0)) {
                capacity.countFree(host.free.total().name(i), free > 0 ? 1 : -1);
            }
            host.seenFree[i] = free;
        }
        return gained;
    }

    private void file(Host host, int idle) {
        if (idle == host.seenIdle) {
            return;
        }
        if (host.seenIdle > 0) {
            IndexedHeap<Host> hosts = requireNonNull(byIdle.get(host.seenIdle));
            hosts.remove(host, Host.BY_ROOM);
            if (hosts.isEmpty()) {
                byIdle.remove(host.seenIdle);
            }
        }
        if (idle > 0) {
            byIdle.computeIfAbsent(idle, unused -> new IndexedHeap<>()).add(host, Host.BY_ROOM, (double) host.order());
        }
        host.seenIdle = idle;
    }

    private void unlink(Host host) {
        if (host.later != null) {
            host.later.earlier = host.earlier;
        } else if (latest == host) {
            latest = host.earlier;
        }
        if (host.earlier != null) {
            host.earlier.later = host.later;
        }
        host.earlier = null;
        host.later = null;
    }

    /** Whether a worker, but for one, has room now. For needs of slots alone, any worker counts. */
    boolean hasRoom(Needs needs, @Nullable Host except) {
        if (needs.resources().isEmpty()) {
            return fullest(needs.slots(), host -> host != except) != null;
        }
        if (latest != null && latest != except && fits(latest, needs)) {
            return true;
        }
        List<Host> hosts = withRoom(needs);
        return hosts.size() > 1 || (hosts.size() == 1 && hosts.get(0) != except);
    }

    /** Of the workers, but for one, that have room for the job and that it does not shun. {@link WorkerChoice} says which. */
    @Nullable
    Host bestFor(Ticket job, @Nullable Host except) {
        Needs needs = job.needs();
        Predicate<Host> allowed = host -> host != except && (!job.shunsAny() || host.suits(job));
        if (needs.resources().isEmpty()) {
            Host fullest = fullest(needs.slots(), allowed);
            if (fullest == null || WorkerChoice.gpuSupport(needs, fullest.free, fullest.idle(), fullest.width()) == 1) {
                return fullest;
            }
        }
        WorkerChoice<Host> choice = new WorkerChoice<>(needs);
        for (Host host : withRoom(needs)) {
            if (allowed.test(host)) {
                choice.consider(host, host.free, host.idle(), host.width(), host.order());
            }
        }
        return choice.best();
    }

    private @Nullable Host fullest(int width, Predicate<Host> allowed) {
        for (Integer idle = byIdle.ceilingKey(width); idle != null; idle = byIdle.higherKey(idle)) {
            IndexedHeap<Host> hosts = requireNonNull(byIdle.get(idle));
            Host first = allowed.test(hosts.at(0))
                    ? hosts.at(0)
                    : hosts.firstThat(allowed, Double.POSITIVE_INFINITY, hosts.size());
            if (first != null) {
                return first;
            }
        }
        return null;
    }

    /** In no order. */
    private List<Host> withRoom(Needs needs) {
        if (found.size() > NEEDS_KEPT) {
            found.clear();
        }
        Found before = found.computeIfAbsent(needs, unused -> new Found());
        before.hosts.removeIf(host -> host.gainedAt > before.gains || !fits(host, needs));
        for (Host host = latest; host != null && host.gainedAt > before.gains; host = host.earlier) {
            if (fits(host, needs)) {
                before.hosts.add(host);
            }
        }
        before.gains = gains;
        return before.hosts;
    }

    private static boolean fits(Host host, Needs needs) {
        return host.open() > 0 && host.hasRoom(needs) && (needs.suitsAnyWorker() || host.suits(needs));
    }
}
