package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One look of a class's idle machines for a job to start. It may make the class's reservation on the way. */
final class JobSearch {
    /**
     * The job to start.
     *
     * @param byAge whether it goes for having waited longest
     */
    record Choice(QueuedJob job, Host host, boolean byAge) {}

    // How many jobs it looks at. They bound the work for each start.
    static final int LOOKS = 64;
    private static final int FOREIGN_LOOKS_WITH_OWN_QUEUE = 8;

    /** A job of up to this many slots is gathered room soon enough by its owner's turns, however small its class. */
    private static final int MODEST_WIDTH = 8;

    private final ClassQueue queue;
    private final long now;
    private final Map<ClassQueue, Long> longestWaits = new HashMap<>();

    // What the reservation leaves to others: any of its worker's machines until its time, and after that the spare
    // ones.
    private @Nullable Host reservedHost;
    private long reservedFrom;
    private int spare;

    JobSearch(ClassQueue queue, long now) {
        this.queue = queue;
        this.now = now;
    }

    @Nullable
    Choice choose() {
        if (queue.reserved != null && !isWithinCap(queue.reserved)) {
            queue.dropReservation();
        }
        QueuedJob reserved = queue.reserved;
        if (reserved != null) {
            Note.Reservation held = requireNonNull(queue.reservation);
            Host host = queue.hosts.fullestWithRoom(reserved.ticket, null);
            if (host != null) {
                return new Choice(reserved, host, held.byAge());
            }
            reserve(reserved, requireNonNull(queue.hosts.named(held.worker())), held.time(), held.byAge());
        }
        QueuedJob oldest = queue.oldest.due(now, this::isWithinCap);

        Host host = oldest == null ? null : placeOrReserve(oldest, true);
        if (oldest != null && host != null) {
            return new Choice(oldest, host, true);
        }
        QueuedJob giant = overdueGiant();
        host = giant == null ? null : placeOrReserve(giant, false);
        return giant != null && host != null ? new Choice(giant, host, false) : byRank();
    }

    /**
     * The oldest job, if it needs over a quarter of the class and has waited as long as it will run. Each such job uses up
     * the share for a long time, so without this they would wait for weeks behind one another.
     */
    private @Nullable QueuedJob overdueGiant() {
        int modest = Math.max(MODEST_WIDTH, queue.hosts.size() / 4);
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
        BestFirst own = new BestFirst(queue.own);
        BestFirst foreign = new BestFirst(queue.foreign);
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
            if (!isOwn && shares != null && shares.isBehind(job.owner())) {
                foreignBehind.add(job);
                continue;
            }
            Host host = isOwn ? placeOrReserve(job, false) : isBetterOffHere(job) ? hostFor(job) : null;
            if (host != null) {
                return new Choice(job, host, false);
            }
        }
    }

    private @Nullable Choice amongThoseBehind() {
        int looks = LOOKS;
        for (Iterable<OwnerQueue> owners : requireNonNull(queue.shares).behind()) {
            for (Iterator<OwnerQueue> next = owners.iterator(); next.hasNext() && looks > 0; ) {
                for (BestFirst jobs = new BestFirst(next.next().jobs); looks > 0 && jobs.hasNext(); looks--) {
                    QueuedJob job = jobs.next();
                    Host host = placeOrReserve(job, false);
                    if (host != null) {
                        return new Choice(job, host, false);
                    }
                }
            }
        }
        return null;
    }

    private @Nullable Choice firstToTakeOver(List<QueuedJob> jobs) {
        for (QueuedJob job : jobs) {
            Host host = isBetterOffHere(job) ? hostFor(job) : null;
            if (host != null) {
                return new Choice(job, host, false);
            }
        }
        return null;
    }

    private boolean isWithinCap(QueuedJob job) {
        return queue.shares == null || queue.dispatcher.shares.isWithinCap(job.owner(), job.ticket.slots());
    }

    private boolean isBetterOffHere(QueuedJob job) {
        double least = ClassQueue.leastCost(job.ticket, job.ticket.expectedTime(queue.name));
        // Most are so much better off where they are that a bound shows it.
        if (job.ticket.slots() == 1
                && job.home.reserved == null
                && least
                        >= job.home.mostForStaying(
                                job.ticket, longestWaits.computeIfAbsent(job.home, home -> home.longestWait(now)))) {
            return false;
        }
        double staying = job.home.costOfStaying(job.ticket, now).total();
        return least < staying && queue.costOfStartingNow(job.ticket).total() < staying;
    }

    private @Nullable Host placeOrReserve(QueuedJob job, boolean byAge) {
        Host host = hostFor(job);
        // A narrow job that shuns the idle workers needs no room gathered for it.
        if (host == null
                && queue.reserved == null
                && isWithinCap(job)
                && (job.ticket.slots() > 1 || !job.ticket.shunsAny())) {
            Host soonest = queue.hosts.soonestWithRoom(job.ticket, now);
            reserve(job, soonest, Agenda.NEVER, byAge);
            if (byAge) {
                queue.oldest.spend(soonest.idleTimeUntilRoom(job.ticket.slots(), now), queue.hosts.size(), now);
            }
        }
        return host;
    }

    private @Nullable Host hostFor(QueuedJob job) {
        int slots = job.ticket.slots();
        if (slots > queue.hosts.idle() || !isWithinCap(job)) {
            return null;
        }
        long limit = job.ticket.job().launch().timeLimit();
        boolean keptOut = reservedHost != null
                && slots > spare
                && now + (limit > 0 ? limit : job.ticket.expectedTime(queue.name)) > reservedFrom;
        return queue.hosts.fullestWithRoom(job.ticket, keptOut ? reservedHost : null);
    }

    /** Its time may come nearer, and never moves later. Once it has passed, nothing else starts on that worker. */
    private void reserve(QueuedJob job, Host host, long notAfter, boolean byAge) {
        int slots = job.ticket.slots();
        reservedHost = host;
        reservedFrom = Math.min(notAfter, host.promisedRoomAt(slots, now));
        spare = host.promisedBy(reservedFrom, now) - slots;
        queue.reserved = job;
        queue.reservation = new Note.Reservation(job.order(), host.worker, reservedFrom, byAge);
    }
}
