package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.packing.Stock;
import dev.shunter.scheduler.packing.WorkerChoice;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One look of a class's idle machines for a job to start. It may make reservations on the way. */
final class JobSearch {
    /**
     * The job to start.
     *
     * @param byAge whether it goes for having waited longest
     */
    record Choice(QueuedJob job, WorkerState worker, boolean byAge) {}

    // How many jobs it looks at. They bound the work for each start.
    static final int LOOKS = 64;
    private static final int PASSES_IN_A_LOOK = 4;
    private static final int FOREIGN_LOOKS_WITH_OWN_QUEUE = 8;

    /** A {@linkplain JobHeap bucket} in which a job has found no room. */
    private static final class Misses {
        final long bucket;

        /** Whether the smallest job that it could have would find none either. */
        final boolean hopeless;

        /** How many of this class's own jobs there have. */
        int own;

        Misses(long bucket, boolean hopeless) {
            this.bucket = bucket;
            this.hopeless = hopeless;
        }
    }

    /** What a reservation leaves to others: all of its worker until its time, and after that what is spare. */
    private record Kept(WorkerState worker, long from, WorkerState.Room spare) {}

    /** A job of up to this many slots is gathered room soon enough by its owner's turns, however small its class. */
    private static final int MODEST_WIDTH = 8;

    /** A run can put a reservation off while the reservation is at most this many times as old as the run. */
    private static final int PATIENCE = 16;

    private final ClassQueue queue;
    private final long now;
    private final Map<ClassQueue, Long> longestWaits = new HashMap<>();

    private final List<Misses> misses = new ArrayList<>();

    private final List<Kept> kept = new ArrayList<>(0);

    /** The busy machine whose next job is sought, if that is what the search is for. */
    private @Nullable MachineState after;

    JobSearch(ClassQueue queue, long now) {
        this.queue = queue;
        this.now = now;
    }

    @Nullable
    Choice choose() {
        Choice promised = queue.promises.isEmpty() ? null : queue.promises.due(this::isWithinCap);
        if (promised != null || queue.workers.idle() == 0) {
            return promised;
        }
        for (Reservations.Held held : queue.reservations.all()) {
            Choice reserved = claim(held);
            if (reserved != null) {
                return reserved;
            }
        }
        QueuedJob oldest = queue.oldest.due(now, this::mayStart);
        WorkerState worker = oldest == null ? null : placeOrReserve(oldest, true);
        if (oldest != null && worker != null) {
            return new Choice(oldest, worker, true);
        }
        QueuedJob giant = overdueGiant();
        worker = giant == null ? null : placeOrReserve(giant, false);
        return giant != null && worker != null ? new Choice(giant, worker, false) : byRank();
    }

    /** Null if the job has no room yet. Its reservation is then renewed or dropped. */
    private @Nullable Choice claim(Reservations.Held held) {
        QueuedJob job = held.job();
        // It may by now be too late for the job, if a pause is planned for the worker.
        if (!isWithinCap(job) || !workerOf(held).suits(job.ticket)) {
            queue.reservations.drop(job);
            return null;
        }
        List<WorkerState> forOthers = queue.reservations.all().stream()
                .filter(other -> other.job() != job)
                .map(this::workerOf)
                .toList();
        WorkerState worker = queue.workers.room.bestFor(job.ticket, forOthers);
        if (worker != null) {
            return new Choice(job, worker, held.note().byAge());
        }
        // A learnt time is too unsure to hold a job's place by, so such a job competes for the reservation anew.
        if (job.ticket.forecast() == null || held.note().byAge()) {
            renew(held);
        } else {
            queue.reservations.drop(job);
        }
        return null;
    }

    private WorkerState workerOf(Reservations.Held held) {
        return requireNonNull(queue.workers.named(held.note().worker()));
    }

    /**
     * The job that would take or reserve this busy machine if it were free now. The search starts nothing and reserves nothing.
     *
     * @param brief whether a job is so short that its turn by age can wait for a machine of its own owner's
     */
    @Nullable
    Choice chooseAfter(MachineState state, Predicate<QueuedJob> brief) {
        after = state;
        FairShares shares = queue.shares;
        if (!state.worker.promised.isEmpty()
                || queue.reservations.on(state.worker) != null
                || queue.reservations.all().stream().anyMatch(held -> wouldFit(held.job().ticket, state))) {
            return null;
        }
        if (shares != null) {
            shares.release(state);
        }
        QueuedJob oldest = queue.oldest.due(now, this::mayStart);
        QueuedJob giant = overdueGiant();
        Choice choice;
        if (oldest != null
                && placeOrReserve(oldest, true) != null
                && (shares == null || oldest.owner().equals(state.owner) || !brief.test(oldest))) {
            choice = new Choice(oldest, state.worker, true);
        } else if (giant != null && queue.reservations.of(giant.ticket.needs().workers()) == null) {
            choice = null;
        } else {
            choice = byRank();
        }
        if (shares != null) {
            shares.count(state);
        }
        return choice;
    }

    private static boolean wouldFit(Ticket job, MachineState state) {
        Stock left = state.worker.free.copy();
        left.giveBack(state.resources);
        return state.worker.suits(job) && new WorkerState.Room(state.worker.idle() + 1, left).has(job.needs());
    }

    /** For another class's job that would rather not start there: a worker here that has room for it, and strands no GPU. */
    @Nullable
    WorkerState offer(QueuedJob job) {
        if (queue.waiting > 0 && queue.lookAt != Agenda.NEVER) {
            return null;
        }
        queue.reservations.all().forEach(this::renew);
        WorkerState worker = workerFor(job);
        return worker == null || WorkerChoice.strandsGpu(job.ticket.needs(), worker.free, worker.idle())
                ? null
                : worker;
    }

    /**
     * The reservation's time follows the estimates, since a worker that stood empty behind one long overrun could stand so
     * for days. But only a run that has lasted a fair part of the reservation's age can put it off, so that a stream of
     * runs that all overrun cannot do so for ever.
     */
    private void renew(Reservations.Held reserved) {
        Note.Reservation held = reserved.note();
        QueuedJob job = reserved.job();
        WorkerState worker = workerOf(reserved);
        long recent = now - (now - held.madeAt()) / PATIENCE;
        long time = worker.promisedRoomAt(job.ticket.needs(), now, recent, held.time());
        reserve(job, worker, new Note.Reservation(held.job(), held.worker(), time, held.byAge(), held.madeAt()));
    }

    /**
     * The oldest job, if it needs over a quarter of the class and has waited as long as it will run. Each such job uses up
     * the share for a long time, so without this they would wait for weeks behind one another.
     */
    private @Nullable QueuedJob overdueGiant() {
        int modest = Math.max(MODEST_WIDTH, queue.workers.size() / 4);
        QueuedJob oldest = queue.wide.higherKey(modest) == null ? null : queue.oldest.oldest();
        return oldest != null
                        && oldest.ticket.slots() > modest
                        && now - oldest.ticket.job().release() >= oldest.ticket.expectedTime(queue.name)
                ? oldest
                : null;
    }

    /** Under fair shares, the jobs of the owners who are behind come after all others. */
    private @Nullable Choice byRank() {
        FairShares shares = queue.shares;
        if (shares != null) {
            shares.settle();
        }
        boolean anyBehind = shares != null && shares.hasAnyBehind();
        List<QueuedJob> foreignBehind = new ArrayList<>(0);
        BestFirst own = new BestFirst(queue.own, this::hasHadItsLooks, this::isBarred);
        // To look deeper than that into others' queues would take their long jobs to slow classes.
        BestFirst foreign = new BestFirst(queue.foreign, this::isHopeless, this::isBarred);
        while (true) {
            boolean hasOwn = own.taken() < LOOKS && own.hasNext();
            boolean hasForeign = queue.looksAbroad
                    && foreign.taken() < (hasOwn || anyBehind ? FOREIGN_LOOKS_WITH_OWN_QUEUE : LOOKS)
                    && foreign.hasNext();
            if (!hasOwn && !hasForeign) {
                Choice behind = anyBehind ? amongThoseBehind() : null;
                return behind != null ? behind : firstToTakeOver(foreignBehind);
            }
            boolean isOwn = hasOwn && (!hasForeign || own.goesBefore(foreign));
            QueuedJob job = (isOwn ? own : foreign).next();
            if (job == null) {
                continue;
            }
            if (!isOwn && shares != null && shares.isBehind(job.owner())) {
                foreignBehind.add(job);
                continue;
            }
            WorkerState worker = isOwn ? placeOrReserve(job, false) : takeOver(job);
            if (worker != null) {
                return new Choice(job, worker, false);
            }
        }
    }

    /** The buckets share the looks. */
    private boolean hasHadItsLooks(long bucket) {
        Misses found = missesOf(bucket);
        return found != null && (found.hopeless || found.own >= Math.max(1, LOOKS / Math.max(1, queue.bucketsInUse())));
    }

    private boolean isHopeless(long bucket) {
        Misses found = missesOf(bucket);
        return found != null && found.hopeless;
    }

    private @Nullable Choice amongThoseBehind() {
        int looks = LOOKS * PASSES_IN_A_LOOK;
        for (Iterable<OwnerQueue> owners : requireNonNull(queue.shares).behind()) {
            for (Iterator<OwnerQueue> next = owners.iterator(); next.hasNext() && looks > 0; ) {
                BestFirst jobs = new BestFirst(next.next().jobs, this::hasHadItsLooks, this::isBarred);
                while (effortOf(jobs) < looks && jobs.hasNext()) {
                    QueuedJob job = jobs.next();
                    WorkerState worker = job == null ? null : placeOrReserve(job, false);
                    if (job != null && worker != null) {
                        return new Choice(job, worker, false);
                    }
                }
                looks -= effortOf(jobs);
            }
        }
        return null;
    }

    private static int effortOf(BestFirst jobs) {
        return PASSES_IN_A_LOOK * jobs.taken() + jobs.passed();
    }

    private @Nullable Choice firstToTakeOver(List<QueuedJob> jobs) {
        for (QueuedJob job : jobs) {
            WorkerState worker = takeOver(job);
            if (worker != null) {
                return new Choice(job, worker, false);
            }
        }
        return null;
    }

    private boolean isWithinCap(QueuedJob job) {
        return queue.shares == null || queue.dispatcher.shares.isWithinCap(job.owner(), job.ticket.needs());
    }

    /** False if the job is over a cap, or has chosen only workers that have no slot to offer. Such a job gets no look and no turn by age. */
    private boolean mayStart(QueuedJob job) {
        JobNeeds needs = job.ticket.needs();
        if (!isWithinCap(job)) {
            return false;
        } else if (!needs.choosesWorkers()) {
            return true;
        }
        return after != null
                ? after.worker.suits(JobNeeds.ONE_SLOT.with(needs.workers()))
                : queue.workers.room.hasIdleSlot(needs.workers());
    }

    private boolean isBarred(QueuedJob job) {
        return !mayStart(job);
    }

    private boolean mayReserve(QueuedJob job) {
        return queue.reservations.of(job.ticket.needs().workers()) == null && canGatherRoom(job.ticket);
    }

    private @Nullable WorkerState takeOver(QueuedJob job) {
        if (after != null) {
            return isWithinCap(job) && wouldFit(job.ticket, after) && isBetterOffHere(job) ? after.worker : null;
        }
        if (job.bucket != JobHeap.NO_BUCKET && !queue.workers.room.hasRoom(job.ticket.needs(), null)) {
            countMiss(job);
            return null;
        }
        return isBetterOffHere(job) ? workerFor(job) : null;
    }

    private boolean isBetterOffHere(QueuedJob job) {
        double least = ClassQueue.leastCost(job.ticket, job.ticket.expectedTime(queue.name));
        // Most are so much better off where they are that a bound shows it.
        if (!job.ticket.needs().isPacked()
                && job.home.reservations.isEmpty()
                && job.promised == null
                && !job.home.isChoosy(job.ticket, now)
                && least
                        >= job.home.mostForStaying(
                                job.ticket, longestWaits.computeIfAbsent(job.home, home -> home.longestWait(now)))) {
            return false;
        }
        double staying = job.home.costOfStaying(job, now).total();
        return least < staying && queue.costOfStartingNow(job.ticket).total() < staying;
    }

    private @Nullable WorkerState placeOrReserve(QueuedJob job, boolean byAge) {
        if (after != null) {
            return isWithinCap(job) && (wouldFit(job.ticket, after) || mayReserve(job)) ? after.worker : null;
        }
        WorkerState worker = workerFor(job);
        WorkerState soonest = worker == null && mayReserve(job) && mayStart(job)
                ? queue.workers.soonestWithRoom(job.ticket, queue.reservations, now)
                : null;
        if (soonest != null) {
            long time = soonest.promisedRoomAt(job.ticket.needs(), now);
            reserve(job, soonest, new Note.Reservation(job.order(), soonest.name, time, byAge, now));
            if (byAge) {
                queue.oldest.spend(
                        soonest.idleTimeUntilRoom(job.ticket.needs(), job.width, now), queue.workers.size(), now);
            }
        }
        return worker;
    }

    /** There is none to gather for a narrow job that avoids the idle workers, nor while all of a resource is taken. */
    private boolean canGatherRoom(Ticket job) {
        return (job.needs().isPacked() || !job.avoidsAny())
                && queue.workers.capacity.hasSomeOfEach(job.needs().resources());
    }

    private @Nullable WorkerState workerFor(QueuedJob job) {
        Ticket ticket = job.ticket;
        if (!isWithinCap(job)) {
            return null;
        }

        WorkerState worker =
                ticket.slots() > queue.workers.idle() ? null : queue.workers.room.bestFor(ticket, keptFrom(ticket));
        if (worker == null && job.bucket != JobHeap.NO_BUCKET) {
            countMiss(job);
        }
        return worker;
    }

    private List<WorkerState> keptFrom(Ticket job) {
        return kept.isEmpty()
                ? List.of()
                : kept.stream()
                        .filter(each -> !each.spare.has(job.needs()) && now + job.longestStay(queue.name) > each.from)
                        .map(Kept::worker)
                        .toList();
    }

    private void countMiss(QueuedJob job) {
        Misses before = missesOf(job.bucket);
        if (before == null) {
            before = new Misses(
                    job.bucket,
                    !queue.workers.room.hasRoom(requireNonNull(job.home.buckets.get(job.bucket)).least, null));
            misses.add(before);
        }
        before.own += job.home == queue ? 1 : 0;
    }

    private @Nullable Misses missesOf(long bucket) {
        for (int i = 0; i < misses.size(); i++) {
            if (misses.get(i).bucket == bucket) {
                return misses.get(i);
            }
        }
        return null;
    }

    /** Once the reservation's time has passed, nothing starts on that worker that takes what the job lacks. */
    private void reserve(QueuedJob job, WorkerState worker, Note.Reservation reservation) {
        kept.add(new Kept(worker, reservation.time(), worker.spareAt(reservation.time(), job.ticket.needs(), now)));
        queue.reservations.put(job, reservation);
    }
}
