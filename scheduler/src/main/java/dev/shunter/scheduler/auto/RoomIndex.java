package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.WorkerNames;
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
        final List<WorkerState> workers = new ArrayList<>(1);
        long gains;
    }

    private static final int NEEDS_KEPT = 1024;

    private final Capacity capacity;

    /** By how many idle slots they have, and then in order of joining. */
    private final NavigableMap<Integer, IndexedHeap<WorkerState>> byIdle = new TreeMap<>();

    private final Map<JobNeeds, Found> found = new HashMap<>();

    /** They are also linked in the order of their last gain. */
    private @Nullable WorkerState latest;

    private long gains;

    RoomIndex(Capacity capacity) {
        this.capacity = capacity;
    }

    /** Before its slots come or go. */
    void remove(WorkerState worker) {
        file(worker, 0);
        unlink(worker);
        countFree(worker, false);
    }

    /** After that, and after any change in what it has free. */
    void update(WorkerState worker) {
        boolean gained = countFree(worker, true) || worker.open() > worker.seenIdle;
        file(worker, worker.open());
        if (gained || worker.open() == 0) {
            unlink(worker);
        }
        if (gained && worker.open() > 0) {
            worker.gainedAt = ++gains;
            worker.earlier = latest;
            if (latest != null) {
                latest.later = worker;
            }
            latest = worker;
        }
    }

    /** Returns whether it has more of any resource than before. */
    private boolean countFree(WorkerState worker, boolean present) {
        boolean gained = false;
        for (int i = 0; i < worker.seenFree.length; i++) {
            long free = present ? worker.free.left(i) : 0;
            gained |= free > worker.seenFree[i];
            if ((free > 0) != (worker.seenFree[i] > 0)) {
                capacity.countFree(worker.free.total().name(i), free > 0 ? 1 : -1);
            }
            worker.seenFree[i] = free;
        }
        return gained;
    }

    private void file(WorkerState worker, int idle) {
        if (idle == worker.seenIdle) {
            return;
        }
        if (worker.seenIdle > 0) {
            IndexedHeap<WorkerState> workers = requireNonNull(byIdle.get(worker.seenIdle));
            workers.remove(worker, WorkerState.BY_ROOM);
            if (workers.isEmpty()) {
                byIdle.remove(worker.seenIdle);
            }
        }
        if (idle > 0) {
            byIdle.computeIfAbsent(idle, unused -> new IndexedHeap<>())
                    .add(worker, WorkerState.BY_ROOM, (double) worker.order());
        }
        worker.seenIdle = idle;
    }

    private void unlink(WorkerState worker) {
        if (worker.later != null) {
            worker.later.earlier = worker.earlier;
        } else if (latest == worker) {
            latest = worker.earlier;
        }
        if (worker.earlier != null) {
            worker.earlier.later = worker.later;
        }
        worker.earlier = null;
        worker.later = null;
    }

    /** Whether a worker, but for one, has room now. For needs of slots alone, any worker counts. */
    boolean hasRoom(JobNeeds needs, @Nullable WorkerState except) {
        if (needs.resources().isEmpty() && !needs.choosesWorkers()) {
            return fullest(needs.slots(), worker -> worker != except) != null;
        }
        if (latest != null && latest != except && fits(latest, needs)) {
            return true;
        }
        List<WorkerState> workers = withRoom(needs);
        return workers.size() > 1 || (workers.size() == 1 && workers.get(0) != except);
    }

    /** Whether one of these workers has an idle slot. */
    boolean hasIdleSlot(WorkerNames workers) {
        return hasRoom(JobNeeds.ONE_SLOT.with(workers), null);
    }

    /** Of the workers, but for some, that have room for the job and that it does not avoid. {@link WorkerChoice} says which. */
    @Nullable
    WorkerState bestFor(Ticket job, List<WorkerState> except) {
        JobNeeds needs = job.needs();
        Predicate<WorkerState> allowed = worker -> !except.contains(worker) && worker.suits(job);
        if (needs.resources().isEmpty() && needs.workers().on().isEmpty()) {
            WorkerState fullest = fullest(needs.slots(), allowed);
            if (fullest == null || WorkerChoice.gpuSupport(needs, fullest.free, fullest.idle(), fullest.width()) == 1) {
                return fullest;
            }
        }
        WorkerChoice<WorkerState> choice = new WorkerChoice<>(needs);
        for (WorkerState worker : withRoom(needs)) {
            if (allowed.test(worker)) {
                choice.consider(worker, worker.free, worker.idle(), worker.width(), worker.order());
            }
        }
        return choice.best();
    }

    private @Nullable WorkerState fullest(int width, Predicate<WorkerState> allowed) {
        for (Integer idle = byIdle.ceilingKey(width); idle != null; idle = byIdle.higherKey(idle)) {
            IndexedHeap<WorkerState> workers = requireNonNull(byIdle.get(idle));
            WorkerState first = allowed.test(workers.at(0))
                    ? workers.at(0)
                    : workers.firstThat(allowed, Double.POSITIVE_INFINITY, workers.size());
            if (first != null) {
                return first;
            }
        }
        return null;
    }

    /** In no order. */
    private List<WorkerState> withRoom(JobNeeds needs) {
        if (found.size() > NEEDS_KEPT) {
            found.clear();
        }
        Found before = found.computeIfAbsent(needs, unused -> new Found());
        before.workers.removeIf(worker -> worker.gainedAt > before.gains || !fits(worker, needs));
        for (WorkerState worker = latest; worker != null && worker.gainedAt > before.gains; worker = worker.earlier) {
            if (fits(worker, needs)) {
                before.workers.add(worker);
            }
        }
        before.gains = gains;
        return before.workers;
    }

    private static boolean fits(WorkerState worker, JobNeeds needs) {
        return worker.open() > 0 && worker.hasRoom(needs) && (needs.suitsAnyWorker() || worker.suits(needs));
    }
}
