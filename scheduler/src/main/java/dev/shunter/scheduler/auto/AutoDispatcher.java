package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.QueueView;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.packing.WorkerChoice;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code auto} policy: the corrigendum's greedy with a whole class as the machine. A job joins the queue of the class
 * where it {@linkplain ClassQueue costs} least, and gets its machines only as it starts. A class with idle machines takes a
 * {@link JobSearch} at the best jobs that it could run, its own and others'. If it starts none, it may stop resumable jobs: its own for a
 * better job that waits ({@link StopSearch}), or with nothing to do, a slower class's ({@link Moves}). Failing that, it may hand a short job to a busy machine ({@link HandAhead}).
 */
public final class AutoDispatcher implements Dispatcher {

    /** No job is expected to run for longer, about three years, so that sums over a class's machines fit. */
    private static final long HORIZON = 100_000_000_000_000L;

    /** To wake a live pool takes a transaction, which holds up the report of a job that is only milliseconds late. */
    private static final long REVIEW_SLACK = 100_000;

    /** A job that would strand a GPU goes to another class instead, unless it takes this many times as long there. */
    private static final int DETOUR = 2;

    private final double oldestShare;
    final Orders orders;
    private final Map<String, ClassQueue> classes = new HashMap<>();

    private final WaitingJobs waiting = new WaitingJobs(classes);
    private final Agenda<ClassQueue> looks = new Agenda<>();
    private final Agenda<Slot> reviews = new Agenda<>();
    final PoolShares shares;
    final Moves moves = new Moves(classes.values());

    public AutoDispatcher(PoolSettings settings, Orders orders) {
        this.oldestShare = settings.oldestShare();
        this.orders = orders;
        this.shares = new PoolShares(classes.values(), waiting, orders);
    }

    @Override
    public boolean followsForecasts() {
        return true;
    }

    /** Such jobs use up the looks of a worker that cannot take them, so too many would hide the rest from it. */
    @Override
    public boolean hasRoomToShun() {
        return classes.values().stream().allMatch(queue -> queue.shunning.size() < JobSearch.LOOKS / 2);
    }

    @Override
    public Cost quote(Ticket ticket, long now) {
        return bestTwo(ticket, now).get(0);
    }

    @Override
    public Place admit(Ticket ticket, Event.Occasion occasion, long now) {
        List<Cost> costs = bestTwo(ticket, now);
        ClassQueue home = requireNonNull(classes.get(costs.get(0).machine()));
        measure(ticket, home);
        orders.assign(
                ticket, home.number, home.name, occasion, now, costs.get(0), costs.size() > 1 ? costs.get(1) : null);
        QueuedJob job = new QueuedJob(ticket, home);
        waiting.add(job);
        if (job.bucket == JobHeap.NO_BUCKET
                || home.yielding.size() > 0
                || home.mayServe(requireNonNull(home.buckets.get(job.bucket)).least)) {
            wake(home, false, now);
        }
        if (costs.get(0).behind() > 0) {
            // Those that it has overtaken may now be better off elsewhere. A class that will soon look anyway need not
            // now.
            for (ClassQueue other : classes.values()) {
                if (other.hosts.idle() > 0
                        && other.hosts.nextEnd() - now > costs.get(0).expectedTime()) {
                    wake(other, now);
                }
            }
        }
        return job;
    }

    /** Of equal costs, the class that came first wins. */
    private List<Cost> bestTwo(Ticket ticket, long now) {
        Cost best = null;
        Cost second = null;
        for (String name : ticket.times().isFixed() ? ticket.times().classes() : classes.keySet()) {
            long time = ticket.expectedTime(name);
            if (time == RunTimes.CANNOT_RUN
                    || (second != null && ClassQueue.leastCost(ticket, time) > second.total())
                    || !orders.hasHostFor(ticket, name)) {
                continue;
            }
            Cost cost = requireNonNull(classes.get(name)).costOfJoining(ticket, time, now);
            if (best == null || beats(cost, best)) {
                second = best;
                best = cost;
            } else if (second == null || beats(cost, second)) {
                second = cost;
            }
        }
        return second == null ? List.of(requireNonNull(best)) : List.of(requireNonNull(best), second);
    }

    private boolean beats(Cost cost, Cost other) {
        return cost.total() != other.total()
                ? cost.total() < other.total()
                : requireNonNull(classes.get(cost.machine())).number
                        < requireNonNull(classes.get(other.machine())).number;
    }

    @Override
    public void restore(Note note) {
        if (note instanceof Note.Queue saved) {
            open(saved);
        } else if (note instanceof Note.Shares saved) {
            shares.restore(saved);
        } else if (note instanceof Note.Turn turn) {
            requireNonNull(requireNonNull(classes.get(turn.machineClass())).shares)
                    .restore(turn);
        }
    }

    @Override
    public Note.Shares shares() {
        return shares.settings();
    }

    @Override
    public void share(Note.Shares changed, long now) {
        shares.change(changed);
        wakeAll(now);
    }

    @Override
    public List<QueueView> queues() {
        return classes.values().stream()
                .sorted(Comparator.comparingInt(queue -> queue.number))
                .map(ClassQueue::view)
                .toList();
    }

    @Override
    public List<String> behindIn(String owner) {
        return shares.behindIn(owner);
    }

    @Override
    public @Nullable Place restore(Ticket ticket, long now) {
        for (String name : ticket.times().isFixed() ? ticket.times().classes() : classes.keySet()) {
            ClassQueue home = classes.get(name);
            if (home != null && home.number == ticket.queue()) {
                if (ticket.width() == 0) {
                    measure(ticket, home);
                }
                QueuedJob job = new QueuedJob(ticket, home);
                waiting.add(job);
                if (home.reservation != null && home.reservation.job() == ticket.arrival()) {
                    home.reserved = job;
                }
                String worker = ticket.promisedOn();
                if (worker != null) {
                    home.promises.restore(job, requireNonNull(home.hosts.named(worker)));
                }
                return job;
            }
        }
        return null;
    }

    private void measure(Ticket ticket, ClassQueue queue) {
        if (!ticket.needs().resources().isEmpty()) {
            orders.setWidth(ticket, queue.hosts.capacity.widthOf(ticket.needs()));
        }
    }

    private ClassQueue open(Note.Queue saved) {
        ClassQueue queue = new ClassQueue(saved, oldestShare, waiting.foreignTo(saved.machineClass()), this);
        shares.open(queue);
        classes.put(queue.name, queue);
        waiting.classJoined(queue);
        moves.classJoined();
        looks.schedule(queue.look, queue.lookAt);
        return queue;
    }

    void cancelled(QueuedJob job, long now) {
        waiting.remove(job);
        changed(job.home);
        wake(job.home, now);
    }

    @Override
    public void revised(Forecast forecast, long now) {
        moves.revise(forecast);
        if (waiting.revise(forecast)) {
            wakeAll(now);
        } else if (anyYielding()) {
            classes.values().forEach(queue -> wake(queue, false, now));
        }
    }

    @Override
    public Post add(Machine machine, Outlook outlook) {
        ClassQueue queue = classes.get(machine.machineClass());
        if (queue == null) {
            queue = open(new Note.Queue(machine.machineClass(), machine.number(), Agenda.NEVER, false, 0, "", null));
            changed(queue);
        }
        Slot slot = new Slot(machine, queue.hosts.of(machine), queue, outlook);

        queue.hosts.add(slot);
        shares.joined(slot);
        slot.refile();
        reviews.schedule(slot.review, slot.wakeAt);
        return slot;
    }

    void freed(Slot slot, long now) {
        expect(slot, 0, Agenda.NEVER);
        if (shares.release(slot)) {
            wakeAll(now);
        }
        wake(slot.queue, now);
    }

    void stopping(Slot slot, long now) {
        long end = now + Math.max(1, orders.stopCost());
        expect(slot, end, end + 1);
    }

    @Override
    public void resourcesFreed(Machine machine, long now) {
        ClassQueue queue = classes.get(machine.machineClass());
        Host host = queue == null ? null : queue.hosts.named(machine.host());
        if (queue != null && host != null) {
            queue.hosts.changed(host);
            wake(queue, now);
        }
    }

    @Override
    public void turnEnded(Ticket ticket, String machineClass, long now) {
        ClassQueue queue = classes.get(machineClass);
        if (queue != null) {
            queue.oldest.charge(
                    (double) (now - ticket.time() - ticket.expectedTime(machineClass)) * QueuedJob.widthOf(ticket),
                    queue.hosts.size());
            changed(queue);
        }
    }

    List<Ticket> drain(Slot slot, long now) {
        ClassQueue queue = slot.queue;
        reviews.schedule(slot.review, Agenda.NEVER);
        List.copyOf(slot.host.promised).forEach(queue.promises::drop);
        queue.hosts.remove(slot);
        shares.release(slot);
        List<QueuedJob> homeless = queue.hosts.size() == 0
                ? queue.oldest.all()
                : Stream.of(
                                queue.wide.tailMap(orders.widest(queue.name), false).values().stream()
                                        .flatMap(Set::stream),
                                queue.demanding.values().stream()
                                        .filter(alike -> !orders.hasHostFor(
                                                alike.iterator().next().ticket, queue.name))
                                        .flatMap(Set::stream),
                                queue.shunning.stream().filter(job -> !orders.hasHostFor(job.ticket, queue.name)))
                        .flatMap(Function.identity())
                        .distinct()
                        .toList();
        homeless.forEach(waiting::remove);
        if (queue.reservation != null && queue.reservation.worker().equals(slot.host.worker)) {
            queue.dropReservation();
        }
        if (queue.hosts.size() == 0) {
            shares.close(queue);
            classes.remove(queue.name);
            waiting.classLeft(queue);
            looks.schedule(queue.look, Agenda.NEVER);
            orders.changed(queue.noteName, null);
        } else {
            changed(queue);
        }
        wakeAll(now);
        return homeless.stream().map(job -> job.ticket).toList();
    }

    @Override
    public int waitingFor(String machineClass) {
        ClassQueue queue = classes.get(machineClass);
        return queue == null ? 0 : queue.waiting;
    }

    @Override
    public long nextStep() {
        return Math.min(reviews.firstTime(), looks.firstTime());
    }

    @Override
    public long nextWake() {
        long review = reviews.firstTime();
        return Math.min(review == Agenda.NEVER ? review : review + REVIEW_SLACK, looks.firstTime());
    }

    @Override
    public void step(long now) {
        if (reviews.firstTime() <= now) {
            review(reviews.first(), now);
            return;
        }
        ClassQueue queue = looks.first();
        QueuedJob reserved = queue.reserved;
        boolean abroad = queue.looksAbroad;
        JobSearch.Choice choice =
                queue.hosts.idle() == 0 && queue.promises.isEmpty() ? null : new JobSearch(queue, now).choose();
        lookAt(queue, Agenda.NEVER, false);
        if (reserved == null && queue.reserved != null) {
            // The jobs that the reservation keeps out may be better off elsewhere.
            wakeAll(now);
        }
        if (choice != null) {
            if (!startElsewhere(choice, queue, now)) {
                start(choice, queue, now);
            }
            wake(queue, abroad, now);
        } else if (queue.waiting > 0 ? makeRoom(queue, now) || handAhead(queue, now) : fetch(queue, now)) {
            wake(queue, abroad, now);
        }
    }

    /** Returns whether it has had runs stopped for one of its waiting jobs. */
    private boolean makeRoom(ClassQueue queue, long now) {
        StopSearch.Choice choice =
                queue.yielding.size() == 0 ? null : new StopSearch(queue, now).choose(orders.stopCost());
        if (choice != null) {
            for (YieldingRun run : choice.eviction().runs()) {
                orders.stop(
                        run.ticket,
                        new StopCause(
                                choice.eviction().reasonFor(run, now),
                                choice.job().ticket.job().id()));
            }
            queue.promises.make(choice.job(), choice.eviction().host());
        }
        return choice != null;
    }

    /** Returns whether it has handed one of its machines a job. */
    private boolean handAhead(ClassQueue queue, long now) {
        HandAhead.Choice choice = queue.ahead.isWanted() && orders.mayHandAhead() ? queue.ahead.choose(now) : null;
        if (choice != null) {
            bring(choice.job(), queue, now);
            take(choice.job(), choice.byAge(), queue, now);
            orders.handAhead(choice.job().ticket, choice.slot().machine, choice.byAge());
            queue.ahead.refile(choice.slot());
        }
        return choice != null;
    }

    /** Returns whether it has had a slower class's run stopped. That job then chooses its class afresh. */
    private boolean fetch(ClassQueue queue, long now) {
        YieldingRun run = anyYielding() ? moves.bestFor(queue, orders.stopCost(), now) : null;
        if (run != null) {
            orders.stop(run.ticket, new StopCause(StopCause.Reason.MOVE, queue.name));
        }
        return run != null;
    }

    private boolean anyYielding() {
        for (ClassQueue queue : classes.values()) {
            if (queue.yielding.size() > 0) {
                return true;
            }
        }
        return false;
    }

    /** A job that has passed its estimate is expected to need as long again as it has run. A resumable one is also looked at once it can be stopped. */
    private void review(Slot slot, long now) {
        Ticket job = requireNonNull(slot.machine.running());

        Progress.Current run = job.current();
        boolean onTime = run != null
                && run.stop() == null
                && now <= Math.min(slot.freeAt, job.time() + job.expectedTime(slot.queue.name));
        if (onTime) {
            expect(slot, slot.freeAt, slot.freeAt + 1);
        } else {
            long since = run == null ? job.time() : run.stop() != null ? run.stoppedAt() : job.time() - run.before();
            long ran = Math.min(HORIZON, now - since);
            if (job.stop() == null && job.endsWith(slot.machine)) {
                orders.overran(job);
            }
            expect(slot, now + ran, nextReview(job, now + (ran + 1) / 2, now));
        }
        if (slot.queue.waiting > 0 && !onTime) {
            wakeAll(now);
        } else if (job.mayYield() && job.endsWith(slot.machine)) {
            for (ClassQueue queue : classes.values()) {
                if (queue == slot.queue
                        ? queue.waiting > 0
                        : queue.waiting == 0 && Moves.savingOf(job, slot.queue, queue) > 0) {
                    wake(queue, false, now);
                }
            }
        }
    }

    private static long nextReview(Ticket job, long due, long now) {
        long safeUntil = job.mayYield() ? requireNonNull(job.current()).safeUntil() : 0;
        return safeUntil > now ? Math.min(due, safeUntil) : due;
    }

    /** Keeps a job from a GPU's last slots or memory while another class has room for it. Returns whether it has started there. */
    private boolean startElsewhere(JobSearch.Choice choice, ClassQueue queue, long now) {
        QueuedJob job = choice.job();
        if (!WorkerChoice.strandsGpu(
                job.ticket.needs(), choice.host().free, choice.host().idle())) {
            return false;
        }
        List<ClassQueue> others = classes.values().stream()
                .filter(other -> other != queue
                        && job.ticket.times().allows(other.name)
                        && job.ticket.expectedTime(other.name) <= DETOUR * job.ticket.expectedTime(queue.name))
                .sorted(Comparator.<ClassQueue>comparingLong(other -> job.ticket.expectedTime(other.name))
                        .thenComparingInt(other -> other.number))
                .toList();
        for (ClassQueue other : others) {
            Host host = new JobSearch(other, now).offer(job);
            changed(other);
            if (host != null) {
                start(new JobSearch.Choice(job, host, false), other, now);
                return true;
            }
        }
        return false;
    }

    private void start(JobSearch.Choice choice, ClassQueue queue, long now) {
        bring(choice.job(), queue, now);
        shares.starting(choice.job().ticket, queue);
        take(choice.job(), choice.byAge(), queue, now);
        occupy(choice.job().ticket, choice.host(), choice.host()::firstIdle, choice.byAge(), queue, now);
    }

    void begin(Slot slot, Ticket handed, long now) {
        shares.starting(handed, slot.queue);
        occupy(handed, slot.host, () -> slot, handed.startedByAge(), slot.queue, now);
    }

    /** To the class that is to run it. */
    private void bring(QueuedJob job, ClassQueue queue, long now) {
        Ticket ticket = job.ticket;
        measure(ticket, queue);
        if (job.home != queue) {
            orders.assign(
                    ticket,
                    queue.number,
                    queue.name,
                    Event.Occasion.MOVED,
                    now,
                    queue.costOfStartingNow(ticket),
                    job.home.costOfStaying(job, now));
            if (job.home.reserved == job || job.promised != null) {
                changed(job.home);
                wake(job.home, now);
            }
        }
    }

    /** Out of its queue, for this class to run. */
    private void take(QueuedJob job, boolean byAge, ClassQueue queue, long now) {
        long time = job.ticket.expectedTime(queue.name);
        waiting.remove(job);
        if (byAge) {
            queue.oldest.take(job, time * QueuedJob.widthOf(job.ticket), queue.hosts.size(), now);
        }
    }

    private void occupy(Ticket ticket, Host host, Supplier<Slot> idle, boolean byAge, ClassQueue queue, long now) {
        long end = now + Math.min(HORIZON, ticket.expectedTime(queue.name));
        List<Machine> machines = new ArrayList<>(ticket.slots());
        List<Slot> slots = new ArrayList<>(ticket.slots());
        while (machines.size() < ticket.slots()) {
            Slot slot = idle.get();
            machines.add(slot.machine);
            slots.add(slot);
            slot.hold(ticket, machines.size() == ticket.slots());
            expect(slot, end, end + 1);
        }
        orders.start(ticket, machines, byAge);
        if (ticket.mayYield()) {
            slots.forEach(slot -> expect(slot, end, nextReview(ticket, end + 1, now)));
        }

        queue.ahead.refile(slots.get(0));
        queue.hosts.changed(host);
    }

    private void expect(Slot slot, long freeAt, long reviewAt) {
        if (freeAt != slot.freeAt) {
            slot.queue.hosts.expectFreeAt(slot, freeAt);
        }
        slot.wakeAt = reviewAt;
        slot.refile();
        reviews.schedule(slot.review, reviewAt);
        orders.changed(slot.machine);
    }

    private void wakeAll(long now) {
        classes.values().forEach(queue -> wake(queue, now));
    }

    /** Has the class look for work, if it has room or can make some, and there is any. */
    private void wake(ClassQueue queue, long now) {
        wake(queue, true, now);
    }

    private void wake(ClassQueue queue, boolean abroad, long now) {
        boolean hasRoom = queue.hosts.idle() > 0;
        if (queue.waiting > 0
                ? hasRoom || queue.yielding.size() > 0 || !queue.promises.isEmpty() || queue.ahead.isWanted()
                : hasRoom && ((abroad && !queue.foreign.isEmpty()) || anyYielding())) {
            lookAt(queue, Math.min(now, queue.lookAt), abroad || queue.looksAbroad);
        }
    }

    private void lookAt(ClassQueue queue, long time, boolean abroad) {
        queue.lookAt = time;
        queue.looksAbroad = abroad;
        looks.schedule(queue.look, time);
        changed(queue);
    }

    private void changed(ClassQueue queue) {
        orders.changed(queue.noteName, queue.note);
    }
}
