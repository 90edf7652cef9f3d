package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.engine.Ticket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** One look of a class for runs to stop, so that a waiting job can start. */
final class StopSearch {
    /** The runs to stop, all of one worker, and the job that is to have their room. */
    record Choice(QueuedJob job, Eviction eviction) {}

    record Eviction(WorkerState worker, List<YieldingRun> runs, double length) {
        StopCause.Reason reasonFor(YieldingRun run, long now) {
            return run.isOutrankedBy(length, now) ? StopCause.Reason.ROOM : StopCause.Reason.SHARE;
        }
    }

    // These bound the work for each look.
    private static final int JOBS = 8;
    private static final int OWNERS = 8;
    private static final int RUNS = 64;

    /** A job that will get room within this many times the cost of a stop waits for it. */
    static final int PATIENCE = 2;

    private final ClassQueue queue;
    private final long now;

    StopSearch(ClassQueue queue, long now) {
        this.queue = queue;
        this.now = now;
    }

    @Nullable
    Choice choose(long stopCost) {
        FairShares shares = queue.shares;
        if (queue.promises.isFull() || hasRoomSoonForAll(stopCost)) {
            return null;
        }
        List<JobHeap> heaps = new ArrayList<>(List.of(queue.own));
        if (shares != null) {
            shares.settle();
            shares.behind().stream()
                    .flatMap(owners -> StreamSupport.stream(owners.spliterator(), false))
                    .limit(OWNERS)
                    .forEach(owner -> heaps.add(owner.jobs));
        }
        long ahead = 0;
        int looks = 0;
        // One job stands for all that wait for the same workers, so that those hide no others.
        Set<Long> tried = new HashSet<>();
        for (JobHeap heap : heaps) {
            for (BestFirst jobs = new BestFirst(heap, tried::contains, job -> !isWithinCap(job.ticket));
                    looks < JOBS && jobs.hasNext(); ) {
                QueuedJob job = jobs.next();
                if (job == null) {
                    continue;
                }
                ahead += Math.round(job.width);
                if (job.promised != null) {
                    continue;
                }
                looks++;
                if (job.ticket.needs().choosesWorkers()) {
                    tried.add(job.bucket);
                }
                if (waitOf(job, ahead) <= PATIENCE * stopCost) {
                    continue;
                }
                queue.yielding.advanceTo(now);
                double length = QueuedJob.lengthOf(job.ticket, job.width, (double) job.ticket.expectedTime(queue.name));
                if (queue.yielding.longest().isEmpty()
                        || (shares == null
                                && -queue.yielding.longest().keyAt(0) <= YieldingRuns.RANK_GAP / 2 * length)) {
                    return null;
                }
                Eviction eviction = evictionFor(job.ticket, job.width, length);
                if (eviction != null) {
                    return new Choice(job, eviction);
                }
            }
        }
        return null;
    }

    private boolean isWithinCap(Ticket job) {
        return queue.dispatcher.shares.isWithinCap(job.owner(), job.needs());
    }

    /** In a large class, the best few narrow jobs always get a slot soon. */
    private boolean hasRoomSoonForAll(long stopCost) {
        int jobs = Math.min(queue.waiting, JOBS + queue.promises.size());
        return queue.wide.isEmpty()
                && queue.buckets.isEmpty()
                && jobs <= queue.workers.size()
                && queue.workers.timeUntilFree(jobs, now) <= PATIENCE * stopCost;
    }

    /** The width is its own, and that of the jobs which go before it. */
    private long waitOf(QueuedJob job, long width) {
        long forItself = (queue.isChoosy(job.ticket, now)
                        ? queue.workers.expectedRoomAt(job.ticket, now)
                        : queue.workers.expectedRoomAt(job.ticket.needs(), null, now))
                - now;
        return width > queue.workers.size()
                ? Long.MAX_VALUE
                : Math.max(forItself, queue.workers.timeUntilFree(width, now));
    }

    /** The lowest ranked runs of one worker that would make room for the job, and no more than that takes. */
    @Nullable
    Eviction evictionFor(Ticket job, double width, double length) {
        FairShares shares = queue.shares;
        if (!isWithinCap(job)) {
            return null;
        }
        Attempt attempt = new Attempt(job, Math.round(width), length);
        // A run is filed by as little as half its length.
        double outranked = -YieldingRuns.RANK_GAP / 2 * length;
        if (shares != null) {
            Iterator<YieldingRuns.Owned> owners = queue.yielding.owners().iterator();
            for (int i = 0; i < OWNERS && owners.hasNext(); i++) {
                YieldingRuns.Owned other = owners.next();
                if (attempt.isOwedBy(other.owner, 0, 0) && other.runs.firstThat(attempt::makesRoom, 0, RUNS) != null) {
                    return attempt.found;
                }
            }
        }
        if (queue.yielding.longest().firstThat(attempt::makesRoom, outranked, RUNS) == null && shares != null) {
            YieldingRuns.Owned own = queue.yielding.of(job.owner());
            if (own != null) {
                own.runs.firstThat(attempt::makesRoom, outranked, RUNS);
            }
        }
        return attempt.found;
    }

    /** Gathers runs, worker by worker, until one worker's are enough. */
    private final class Attempt {
        @Nullable
        Eviction found;

        private final Ticket job;
        private final long width;
        private final double length;
        private final Map<WorkerState, List<YieldingRun>> gathered = new HashMap<>();

        Attempt(Ticket job, long width, double length) {
            this.job = job;
            this.width = width;
            this.length = length;
        }

        boolean makesRoom(YieldingRun run) {
            WorkerState worker = run.state.worker;
            Reservations.Held held = queue.reservations.on(worker);
            boolean keptForAnother = held != null && held.job().ticket != job;
            if (run.ticket.stage() != PoolStore.Stage.RUNNING
                    || run.rest(now) <= YieldingRuns.LEAST_REST * queue.dispatcher.orders.stopCost()
                    || !worker.suits(job)
                    || (keptForAnother && requireNonNull(held).note().byAge())) {
                return false;
            }
            List<YieldingRun> runs = gathered.computeIfAbsent(worker, unused -> new ArrayList<>());
            if (runs.contains(run) || !yields(run, runs)) {
                return false;
            }
            runs.add(run);
            if (!suffice(runs, keptForAnother)) {
                return false;
            }
            for (int i = runs.size() - 2; i >= 0; i--) {
                YieldingRun spared = runs.remove(i);
                if (!suffice(runs, keptForAnother)) {
                    runs.add(i, spared);
                }
            }
            found = new Eviction(worker, runs, length);
            return true;
        }

        /** Room that has been gathered for another job stays so. */
        private boolean suffice(List<YieldingRun> runs, boolean keptForAnother) {
            WorkerState worker = runs.get(0).state.worker;
            WorkerState.Room room = keptForAnother ? worker.noRoom() : worker.roomAfterStops();
            int slots = room.slots();
            for (YieldingRun run : runs) {
                slots += run.ticket.slots();
                room.resources().giveBack(run.ticket.needs().resources());
            }
            return new WorkerState.Room(slots, room.resources()).has(job.needs());
        }

        /** Under fair shares, rank lets no owner go past their part at the cost of one who then holds less. */
        private boolean yields(YieldingRun run, List<YieldingRun> others) {
            boolean outranked = run.isOutrankedBy(length, now);
            String owner = run.ticket.owner();
            if (queue.shares == null || owner.equals(job.owner())) {
                return outranked;
            }
            long taken = others.stream()
                    .filter(other -> other.ticket.owner().equals(owner))
                    .mapToLong(other -> Math.round(other.width()))
                    .sum();
            long more = Math.round(run.width());
            return isOwedBy(owner, taken, more) || (outranked && mayTakeFrom(owner, taken + more));
        }

        /** Whether the job's owner is below their part, and the other is above theirs though they have lost this much already. */
        boolean isOwedBy(String owner, long lost, long more) {
            FairShares shares = requireNonNull(queue.shares);
            return shares.fullness(job.owner(), queue.promises.changeFor(job.owner())) < 1
                    && shares.fullness(owner, queue.promises.changeFor(owner) - lost) > 1
                    && mayTakeFrom(owner, lost + more);
        }

        private boolean mayTakeFrom(String owner, long lost) {
            FairShares shares = requireNonNull(queue.shares);
            return shares.fullness(job.owner(), queue.promises.changeFor(job.owner()) + width)
                    <= Math.max(1, shares.fullness(owner, queue.promises.changeFor(owner) - lost));
        }
    }
}
