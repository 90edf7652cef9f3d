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
    private final Agenda<MachineState> reviews = new Agenda<>();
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

    /** A search examines only a few jobs. If too many of them must avoid a worker, that worker never sees the jobs that it can run. */
    @Override
    public boolean hasRoomToAvoid() {
        return classes.values().stream().allMatch(queue -> queue.avoiding.size() < JobSearch.LOOKS / 2);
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
                if (other.workers.idle() > 0
                        && other.workers.nextEnd() - now > costs.get(0).expectedTime()) {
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
                    || !orders.hasWorkerFor(ticket, name)) {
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
                home.reservations.restore(job);
                String promised = ticket.promisedOn();
                if (promised != null) {
                    home.promises.restore(job, requireNonNull(home.workers.named(promised)));
                }
                return job;
            }
        }
        return null;
    }

    private void measure(Ticket ticket, ClassQueue queue) {
        if (!ticket.needs().resources().isEmpty()) {
            orders.setWidth(ticket, queue.workers.capacity.widthOf(ticket.needs()));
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
            queue = open(new Note.Queue(
                    machine.machineClass(), machine.number(), Agenda.NEVER, false, 0, "", null, Map.of()));
            changed(queue);
        }
        MachineState state = new MachineState(machine, queue.workers.of(machine, orders), queue, outlook);

        queue.workers.add(state);
        shares.joined(state);
        state.refile();
        reviews.schedule(state.review, state.wakeAt);
        return state;
    }

    void freed(MachineState state, long now) {
        expect(state, 0, Agenda.NEVER);
        // Before a pause, a job that waits here may by now be too long for this slot, and better off in another class.
        if (shares.release(state) || orders.nextPause() != Agenda.NEVER) {
            wakeAll(now);
        }
        wake(state.queue, now);
    }

    void stopping(MachineState state, long now) {
        long end = now + Math.max(1, orders.stopCost());
        expect(state, end, end + 1);
    }

    @Override
    public void resourcesFreed(Machine machine, long now) {
        ClassQueue queue = classes.get(machine.machineClass());
        WorkerState worker = queue == null ? null : queue.workers.named(machine.workerId());
        if (queue != null && worker != null) {
            queue.workers.changed(worker);
            wake(queue, now);
        }
    }

    @Override
    public void countApart(Ticket running, Machine machine, int sign, long now) {
        if (shares.countApart(running, machine, sign) && sign < 0) {
            wakeAll(now);
        }
    }

    @Override
    public void pausesChanged(long now) {
        wakeAll(now);
    }

    @Override
    public void turnEnded(Ticket ticket, String machineClass, long now) {
        ClassQueue queue = classes.get(machineClass);
        if (queue != null) {
            queue.oldest.charge(
                    (double) (now - ticket.time() - ticket.expectedTime(machineClass)) * QueuedJob.widthOf(ticket),
                    queue.workers.size());
            changed(queue);
        }
    }

    List<Ticket> drain(MachineState state, long now) {
        ClassQueue queue = state.queue;
        reviews.schedule(state.review, Agenda.NEVER);
        List.copyOf(state.worker.promised).forEach(queue.promises::drop);
        queue.workers.remove(state);
        shares.release(state);
        List<QueuedJob> homeless = queue.workers.size() == 0
                ? queue.oldest.all()
                : Stream.of(
                                queue.wide.tailMap(orders.widest(queue.name), false).values().stream()
                                        .flatMap(Set::stream),
                                queue.demanding.values().stream()
                                        .filter(alike -> !orders.hasWorkerFor(
                                                alike.iterator().next().ticket, queue.name))
                                        .flatMap(Set::stream),
                                queue.avoiding.stream().filter(job -> !orders.hasWorkerFor(job.ticket, queue.name)))
                        .flatMap(Function.identity())
                        .distinct()
                        .toList();
        homeless.forEach(waiting::remove);
        Reservations.Held held = queue.reservations.on(state.worker);
        if (held != null) {
            queue.reservations.drop(held.job());
        }
        if (queue.workers.size() == 0) {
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
        int reservations = queue.reservations.all().size();
        boolean inOtherClasses = queue.looksAbroad;
        JobSearch.Choice choice =
                queue.workers.idle() == 0 && queue.promises.isEmpty() ? null : new JobSearch(queue, now).choose();
        lookAt(queue, Agenda.NEVER, false);
        if (queue.reservations.all().size() > reservations) {
            // The jobs that the reservation keeps out may be better off elsewhere.
            wakeAll(now);
        }
        if (choice != null) {
            if (!startElsewhere(choice, queue, now)) {
                start(choice, queue, now);
            }
            wake(queue, inOtherClasses, now);
        } else if (queue.waiting > 0 ? makeRoom(queue, now) || handAhead(queue, now) : fetch(queue, now)) {
            wake(queue, inOtherClasses, now);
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
            queue.promises.make(choice.job(), choice.eviction().worker());
        }
        return choice != null;
    }

    /** Returns whether it has handed one of its machines a job. */
    private boolean handAhead(ClassQueue queue, long now) {
        HandAhead.Choice choice = queue.ahead.isWanted() && orders.mayHandAhead() ? queue.ahead.choose(now) : null;
        if (choice != null) {
            bring(choice.job(), queue, now);
            take(choice.job(), choice.byAge(), queue, now);
            orders.handAhead(choice.job().ticket, choice.state().machine, choice.byAge());
            queue.ahead.refile(choice.state());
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
    private void review(MachineState state, long now) {
        Ticket job = requireNonNull(state.machine.running());

        Progress.Current run = job.current();
        boolean onTime = run != null
                && run.stop() == null
                && now <= Math.min(state.freeAt, job.time() + job.expectedTime(state.queue.name));
        if (onTime) {
            expect(state, state.freeAt, state.freeAt + 1);
        } else {
            long since;
            if (run == null) {
                since = job.time();
            } else if (run.stop() != null) {
                since = run.stoppedAt();
            } else {
                since = job.time() - run.before();
            }
            long ran = Math.min(HORIZON, now - since);
            if (job.stop() == null && job.endsWith(state.machine)) {
                orders.overran(job);
            }
            expect(state, now + ran, nextReview(job, now + (ran + 1) / 2, now));
        }
        if (state.queue.waiting > 0 && !onTime) {
            wakeAll(now);
        } else if (job.mayYield() && job.endsWith(state.machine)) {
            for (ClassQueue queue : classes.values()) {
                if (queue == state.queue
                        ? queue.waiting > 0
                        : queue.waiting == 0 && Moves.savingOf(job, state.queue, queue) > 0) {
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
                job.ticket.needs(), choice.worker().free, choice.worker().idle())) {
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
            WorkerState worker = new JobSearch(other, now).offer(job);
            changed(other);
            if (worker != null) {
                start(new JobSearch.Choice(job, worker, false), other, now);
                return true;
            }
        }
        return false;
    }

    private void start(JobSearch.Choice choice, ClassQueue queue, long now) {
        bring(choice.job(), queue, now);
        shares.starting(choice.job().ticket, queue);
        take(choice.job(), choice.byAge(), queue, now);
        occupy(choice.job().ticket, choice.worker(), choice.worker()::firstIdle, choice.byAge(), queue, now);
    }

    void begin(MachineState state, Ticket handed, long now) {
        shares.starting(handed, state.queue);
        occupy(handed, state.worker, () -> state, handed.startedByAge(), state.queue, now);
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
            if (job.home.reservations.has(job) || job.promised != null) {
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
            queue.oldest.take(job, time * QueuedJob.widthOf(job.ticket), queue.workers.size(), now);
        }
    }

    private void occupy(
            Ticket ticket, WorkerState worker, Supplier<MachineState> idle, boolean byAge, ClassQueue queue, long now) {
        long end = now + Math.min(HORIZON, ticket.expectedTime(queue.name));
        List<Machine> machines = new ArrayList<>(ticket.slots());
        List<MachineState> slots = new ArrayList<>(ticket.slots());
        while (machines.size() < ticket.slots()) {
            MachineState state = idle.get();
            machines.add(state.machine);
            slots.add(state);
            state.hold(ticket, machines.size() == ticket.slots());
            expect(state, end, end + 1);
        }
        orders.start(ticket, machines, byAge);
        if (ticket.mayYield()) {
            slots.forEach(state -> expect(state, end, nextReview(ticket, end + 1, now)));
        }

        queue.ahead.refile(slots.get(0));
        queue.workers.changed(worker);
    }

    private void expect(MachineState state, long freeAt, long reviewAt) {
        if (freeAt != state.freeAt) {
            state.queue.workers.expectFreeAt(state, freeAt);
        }
        state.wakeAt = reviewAt;
        state.refile();
        reviews.schedule(state.review, reviewAt);
        orders.changed(state.machine);
    }

    private void wakeAll(long now) {
        classes.values().forEach(queue -> wake(queue, now));
    }

    /** Has the class look for work, if it has room or can make some, and there is any. */
    private void wake(ClassQueue queue, long now) {
        wake(queue, true, now);
    }

    private void wake(ClassQueue queue, boolean inOtherClasses, long now) {
        boolean hasRoom = queue.workers.idle() > 0;
        if (queue.waiting > 0
                ? hasRoom || queue.yielding.size() > 0 || !queue.promises.isEmpty() || queue.ahead.isWanted()
                : hasRoom && ((inOtherClasses && !queue.foreign.isEmpty()) || anyYielding())) {
            lookAt(queue, Math.min(now, queue.lookAt), inOtherClasses || queue.looksAbroad);
        }
    }

    private void lookAt(ClassQueue queue, long time, boolean inOtherClasses) {
        queue.lookAt = time;
        queue.looksAbroad = inOtherClasses;
        looks.schedule(queue.look, time);
        changed(queue);
    }

    private void changed(ClassQueue queue) {
        orders.changed(queue.noteName, queue.note);
    }
}
