package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.QueueView;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.LengthHistogram;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One class under {@code auto}: its machines, the jobs that wait for it, and what it would cost another to join them. */
final class ClassQueue {
    /** A job pays this share of its time again, which keeps long jobs from filling the machines that suit them ill. */
    private static final double PREMIUM = 0.6;

    /** The jobs of one bucket, of all owners. */
    static final class BucketCount {
        final JobNeeds least;
        int jobs;

        BucketCount(JobNeeds any) {
            this.least = JobHeap.least(any);
        }
    }

    final AutoDispatcher dispatcher;
    final String name;
    final int number;
    final ClassWorkers workers = new ClassWorkers();
    final OldestLine oldest;
    final LengthHistogram lengths = new LengthHistogram();

    /** Its waiting jobs, or under fair shares the owners who are under their part. */
    final JobHeap own = new JobHeap();

    /** Null unless the pool is shared fairly. */
    @Nullable
    FairShares shares;

    /** The jobs that it could run, and that wait for other classes. */
    final JobHeap foreign;

    final YieldingRuns yielding;
    final Promises promises;
    final Reservations reservations;
    final HandAhead ahead = new HandAhead(this);

    /** Owned by {@link Moves}. */
    final IndexedHeap<Moves.Head> movable = new IndexedHeap<>();

    final Agenda.Item<ClassQueue> look;
    final String noteName;
    final Supplier<Note> note = this::note;

    /** The wide jobs by their slots, to be found if the widest worker goes. */
    final NavigableMap<Integer, Set<QueuedJob>> wide = new TreeMap<>();

    /** The jobs that need some ability or resource, by their needs. They are looked at again when a worker goes. */
    final Map<JobNeeds, Set<QueuedJob>> demanding = new HashMap<>();

    /** The retries that keep away from some worker. They are looked at again when a worker goes. */
    final Set<QueuedJob> avoiding = new HashSet<>();

    /** How many of its jobs are in each {@linkplain JobHeap bucket}. */
    final Map<Long, BucketCount> buckets = new HashMap<>();

    long lookAt;
    boolean looksAbroad;
    int waiting;
    private int inBuckets;

    ClassQueue(Note.Queue saved, double oldestShare, JobHeap foreign, AutoDispatcher dispatcher) {
        this.name = saved.machineClass();
        this.number = saved.number();
        this.noteName = saved.name();
        this.oldest = new OldestLine(oldestShare, saved.turnAt(), saved.lastOwner());
        this.foreign = foreign;
        this.look = new Agenda.Item<>(this, number);
        this.lookAt = saved.lookAt();
        this.looksAbroad = saved.looksAbroad();
        this.reservations = new Reservations(saved);
        this.dispatcher = dispatcher;
        this.yielding = new YieldingRuns(dispatcher.orders);
        this.promises = new Promises(workers, dispatcher.orders);
    }

    /** No cost here is less. */
    static double leastCost(Ticket ticket, long time) {
        return costOf(ticket, time, 0, 0);
    }

    /** For a job that is in no queue. It goes after its equals. */
    Cost costOfJoining(Ticket ticket, long time, long now) {
        double width = workers.capacity.widthOf(ticket.needs());
        LengthHistogram.Sums sums = lengths.split(QueuedJob.bandOf(ticket, width, name, time), true);
        return costOfWaiting(ticket, width, time, sums, sums.weightBehind(), now);
    }

    /** For one of its own jobs that another class looks at. The oldest of equals is looked at first, so it goes before them. */
    Cost costOfStaying(QueuedJob job, long now) {
        Ticket ticket = job.ticket;
        long time = ticket.expectedTime(name);
        LengthHistogram.Sums sums = lengths.split(QueuedJob.bandOf(ticket, job.width, name, time), false);
        long behind = sums.weightBehind() - job.claim() * QueuedJob.weightOf(ticket);
        return job.promised != null
                ? cost(ticket, job.width, time, dispatcher.orders.stopCost(), behind)
                : costOfWaiting(ticket, job.width, time, sums, behind, now);
    }

    /** The runs that would yield to the job count as free after the cost of a stop, and as held up by it, if that is cheaper than to wait. */
    private Cost costOfWaiting(
            Ticket ticket, double width, long time, LengthHistogram.Sums ahead, long behind, long now) {
        long forItself = Math.max(0, roomAt(ticket, time, now) - now);
        long wait = wait(ahead, Math.round(width), forItself, 0, now);
        long stopCost = dispatcher.orders.stopCost();
        Cost waiting = cost(ticket, width, time, wait, behind);
        YieldingRuns.Sums runs =
                wait <= StopSearch.PATIENCE * stopCost ? YieldingRuns.Sums.NONE : yieldingTo(ticket, width, time, now);
        Cost stopping = runs.width() == 0
                ? waiting
                : cost(
                        ticket,
                        width,
                        time,
                        wait(ahead, Math.round(width), stopCost, runs.width(), now),
                        behind + runs.weight());
        return stopping.total() < waiting.total() ? stopping : waiting;
    }

    private YieldingRuns.Sums yieldingTo(Ticket ticket, double width, long time, long now) {
        if (yielding.size() == 0) {
            return YieldingRuns.Sums.NONE;
        }
        yielding.advanceTo(now);
        double length = QueuedJob.lengthOf(ticket, width, (double) time);
        YieldingRuns.Sums runs = yielding.yieldingTo(length);
        // Any one run will do for a plain job, but for the rules on owners and reservations.
        boolean plain =
                shares == null && reservations.isEmpty() && !ticket.needs().isPacked() && !ticket.avoidsAny();
        return runs.width() == 0 || plain || new StopSearch(this, now).evictionFor(ticket, width, length) != null
                ? runs
                : YieldingRuns.Sums.NONE;
    }

    /** No job of this class pays more for staying, if it needs only one slot and the class has no reservation. It is quick to tell. */
    double mostForStaying(Ticket ticket, long longestWait) {
        return costOf(ticket, ticket.expectedTime(name), longestWait, (double) lengths.weight() / workers.size());
    }

    /** The wait of a narrow job at the end of the queue. */
    long longestWait(long now) {
        return wait(lengths.split(LengthHistogram.LAST_BAND, true), 1, workers.timeUntilFree(1, now), 0, now);
    }

    /** For another class's job, for which there is room here. */
    Cost costOfStartingNow(Ticket ticket) {
        long time = ticket.expectedTime(name);
        double width = workers.capacity.widthOf(ticket.needs());
        return cost(
                ticket,
                width,
                time,
                0,
                lengths.split(QueuedJob.bandOf(ticket, width, name, time), false)
                        .weightBehind());
    }

    /**
     * The corrigendum's cost, with the whole class as one machine that is N times as fast for those that wait.
     *
     * <pre>
     * cost = w (wait + p + 0.6 p) + (p width / N) behind
     * </pre>
     */
    private Cost cost(Ticket ticket, double width, long time, long wait, long behind) {
        double holdUp = (double) behind * width / workers.size();
        return new Cost(
                name,
                0,
                0,
                time,
                (long) (PREMIUM * time),
                wait,
                Math.round(holdUp),
                costOf(ticket, time, wait, holdUp));
    }

    private static double costOf(Ticket ticket, long time, long wait, double holdUp) {
        return (QueuedJob.weightOf(ticket) * ((double) wait + time + (long) (PREMIUM * time)) + holdUp * time) / 1e12;
    }

    /** Until the work ahead is done, but no longer than until there is a machine for every slot of it and of this job. Runs of this width make way. */
    private long wait(LengthHistogram.Sums ahead, long slots, long forItself, long yielded, long now) {
        if (ahead.widthAhead() == 0) {
            return forItself;
        }
        long forAll = ahead.widthAhead() + slots > workers.size()
                ? Limits.SUM
                : workers.timeUntilFree(ahead.widthAhead() + slots - yielded, now);
        return forAll <= forItself
                ? forItself
                : Math.max(forItself, Math.min(forAll, (long) workers.timeToDo(ahead.workAhead(), yielded, now)));
    }

    /** When one worker would have room for the job, were no other waiting but the one with the reservation. */
    private long roomAt(Ticket ticket, long time, long now) {
        if (isChoosy(ticket, now)) {
            return Math.min(now + Limits.RUN_TIME, workers.expectedRoomAt(ticket, now));
        }
        Reservations.Held held = reservations.of(WorkerNames.ANY);
        if (held == null || held.job().ticket == ticket) {
            return workers.expectedRoomAt(ticket.needs(), null, now);
        }
        QueuedJob first = held.job();
        Note.Reservation reservation = held.note();
        WorkerState worker = requireNonNull(workers.named(reservation.worker()));
        long there = worker.expectedRoomAt(ticket.needs(), now);
        if (there != Agenda.NEVER && there + time > reservation.time()) {
            long firstAt = worker.expectedRoomAt(first.ticket.needs(), now);
            there = Math.min(
                    worker.expectedRoomAt(first.ticket.needs(), ticket.needs(), now),
                    Math.max(there, firstAt + first.ticket.expectedTime(name)));
        }
        return Math.min(there, workers.expectedRoomAt(ticket.needs(), worker, now));
    }

    /** Whether the job may be unable to use the class's next free slot: it chooses its workers, or would run into a pause. */
    boolean isChoosy(Ticket ticket, long now) {
        long pause = dispatcher.orders.nextPause();
        return ticket.needs().choosesWorkers() || (pause != Agenda.NEVER && now + ticket.longestStay(name) > pause);
    }

    /** Null unless the pool is shared fairly. Call {@link #jobsChanged} once its heap has. */
    @Nullable
    OwnerQueue ownerOf(Ticket ticket) {
        return shares == null ? null : shares.of(ticket.owner());
    }

    JobHeap heapOf(@Nullable OwnerQueue owner) {
        return owner == null ? own : owner.jobs;
    }

    void jobsChanged(@Nullable OwnerQueue owner) {
        if (owner != null) {
            requireNonNull(shares).jobsChanged(owner);
        }
    }

    void count(QueuedJob job, int sign) {
        waiting += sign;
        if (job.bucket != JobHeap.NO_BUCKET) {
            BucketCount bucket = buckets.computeIfAbsent(job.bucket, unused -> new BucketCount(job.ticket.needs()));
            bucket.jobs += sign;
            inBuckets += sign;
            if (bucket.jobs == 0) {
                buckets.remove(job.bucket);
            }
        }
    }

    /** The jobs with no resources count as one more. */
    int bucketsInUse() {
        return buckets.size() + (waiting > inBuckets ? 1 : 0);
    }

    /** Whether a look could start a job with these needs or larger ones, or make it a reservation. */
    boolean mayServe(JobNeeds least) {
        return workers.room.hasRoom(least, null)
                || (reservations.of(least.workers()) == null && workers.capacity.hasSomeOfEach(least.resources()));
    }

    QueueView view() {
        return new QueueView(
                note(),
                reservations.isEmpty()
                        ? null
                        : reservations.all().get(0).job().ticket.job().id(),
                shares == null ? Map.of() : shares.turns());
    }

    private Note.Queue note() {
        List<Note.Reservation> all =
                reservations.all().stream().map(Reservations.Held::note).toList();
        return new Note.Queue(
                name,
                number,
                lookAt,
                looksAbroad,
                oldest.turnAt(),
                oldest.lastOwner(),
                all.isEmpty() ? null : all.get(0),
                all.stream().skip(1).collect(Collectors.toMap(Note.Reservation::worker, each -> each)));
    }
}
