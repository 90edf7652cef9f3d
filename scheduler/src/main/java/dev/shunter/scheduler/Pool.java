package dev.shunter.scheduler;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Event.Phase;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.engine.Absences;
import dev.shunter.scheduler.engine.Engine;
import dev.shunter.scheduler.engine.Fleet;
import dev.shunter.scheduler.engine.JobFlow;
import dev.shunter.scheduler.engine.Ledger;
import dev.shunter.scheduler.engine.Roster;
import dev.shunter.scheduler.engine.Sweeper;
import dev.shunter.scheduler.engine.health.Quarantine;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A set of machines and their jobs, as a deterministic state machine: inputs and times go in, and events come out. It
 * reads no clock and is not thread-safe. A job moves through these stages:
 *
 * <pre>
 * arrival              to QUEUED    it is assigned to the cheapest machine, or under auto class
 * arrival              to HELD      no present machine can run it
 * arrival              to HELD      it comes after jobs that have yet to end, or its conditions are not met
 * HELD                 to arrival   a machine that can run it joins, those jobs end, or the conditions are met
 * QUEUED               to DUE       paper and tight: it starts in the nominal schedule
 * DUE                  to RUNNING   its machine is really free
 * QUEUED               to RUNNING   adaptive and auto: there is room for it, or another takes it over
 * QUEUED               to HANDED    auto, live: it is short, and is to follow a short job on its machine
 * HANDED               to RUNNING   the job before it ends, or its worker is lost and may have begun it
 * HANDED               to arrival   its worker gives it back, or leaves
 * QUEUED, DUE          to arrival   its machine drains, goes or is set aside, or it is changed or throttled
 * RUNNING              to arrival   its machine goes, or it fails with a retry left: a new attempt
 * RUNNING              to arrival   it is stopped, or gives itself back: a new attempt, which keeps its progress
 * RUNNING              to the end   it succeeds, fails with no retry left, or has lost too many workers
 * RUNNING              to STOPPING  it is cancelled
 * STOPPING             to the end   its worker reports, or its machine goes
 * HELD, QUEUED, DUE    to the end   it is cancelled, or a job that it comes after ends otherwise than it must
 * the end              to arrival   it is run again: a new attempt
 * </pre>
 *
 * <p>An input takes effect at the pool's clock, so {@linkplain #advanceTo advance} first. In a live pool, advance again
 * afterwards, to start what the input has made ready.
 */
public final class Pool {
    private final PoolSettings settings;
    private final Ledger ledger;
    private final Engine engine;
    private final Fleet fleet;
    private final JobFlow flow;
    private final Sweeper sweeper;
    private final Roster roster;
    private final Quarantine quarantine;
    private final Absences absences;
    private Phase phase;
    private boolean cancellingHeld;

    private Pool(PoolStore.Header header, Driver driver) {
        this.settings = header.settings();
        this.phase = header.phase();
        this.cancellingHeld = header.cancellingHeld();

        this.engine = new Engine(header, driver, orders -> Dispatchers.of(header.settings(), orders));
        this.ledger = engine.ledger();
        this.fleet = engine.fleet();
        this.flow = engine.flow();
        this.sweeper = engine.sweeper();
        this.roster = engine.roster();
        this.quarantine = engine.quarantine();
        this.absences = engine.absences();
    }

    /**
     * Opens a pool at time zero.
     *
     * @param machines a replay pool's machines. A live pool has none until they join
     * @param lastSequence 0, or the last sequence number of an earlier pool whose numbering this one continues
     */
    public static Pool open(PoolSettings settings, List<MachineGroup> machines, long lastSequence, Driver driver) {
        List<MachineGroup> groups = settings.live() ? machines : MachineGroup.checkPool(machines);
        if (settings.live() && !machines.isEmpty()) {
            throw new IllegalArgumentException("a live pool gets its machines from workers");
        }
        Pool pool =
                new Pool(new PoolStore.Header(settings, Phase.OPEN, false, 0, lastSequence, 0, Totals.NONE), driver);
        groups.forEach(pool.roster::declare);
        pool.ledger.emit(new Event.PoolChanged(Phase.OPEN, settings, List.copyOf(groups)));
        return pool;
    }

    /** Opens a pool that forgets each job as it ends, and whose clock counts from the Unix epoch. */
    public static Pool open(
            PoolSettings settings, List<MachineGroup> machines, long lastSequence, Event.Listener listener) {
        return open(settings, machines, lastSequence, new Driver(listener, Archive.NONE, 0));
    }

    /** Rebuilds a pool from what it {@linkplain #save saved}, in any order. It goes on exactly as the old one would. */
    public static Pool restore(
            PoolStore.Header header,
            List<PoolStore.MachineEntry> machines,
            List<PoolStore.JobEntry> jobs,
            List<Note> notes,
            Driver driver) {
        Pool pool = new Pool(header, driver);
        pool.engine.restore(machines, jobs, notes);
        return pool;
    }

    /** Advances to the job's release and assigns it. Throws {@link Refusal} if the pool does not take it. */
    public void submit(Job job) {
        check(job);
        advanceTo(job.release());
        if (job.traits().needs().choosesWorkers()
                && job(job.id()) == null
                && (job.ties().array() == null || flow.isFirstOfArray(job))) {
            engine.maintenance().requireKnown(job.traits().needs().workers().all());
        }
        flow.arrive(underRules(job), null);
    }

    /** A repeat of an unfinished job is to be refused as that, whatever rules have been set since. */
    private Job underRules(Job job) {
        return settings.live() && job(job.id()) == null ? engine.rules().applyTo(job) : job;
    }

    /**
     * Submits a job of a live pool that has ended, perhaps with changes. A throttle among those is its whole array's.
     * Whether the job did end as the rerun says is for the driver to know.
     */
    public void submitAgain(Job ended, RerunOf rerun, Update update) {
        requireLive();
        Job job = update.applyTo(ended);
        check(job);
        advanceTo(job.release());
        flow.arrive(underRules(job), rerun);
        String array = job.ties().array();
        if (update.throttle() != null && array != null && hasArray(array)) {
            engine.changes().throttle(array, update.throttle());
        }
    }

    /** Throws the {@link Refusal}s of {@link #submit} that the passing of time cannot lift. */
    public void check(Job job) {
        if (phase != Phase.OPEN) {
            throw new Refusal(Reason.POOL_CLOSED, "the pool takes no more jobs");
        }
        if (job.release() < ledger.clock()) {
            throw new Refusal(
                    Reason.LATE_RELEASE,
                    "the release, " + seconds(job.release()) + ", is before the pool's clock, "
                            + seconds(ledger.clock()));
        }
        check(job.traits().needs());
        if (!settings.live() && !job.ties().equals(Ties.NONE)) {
            throw new Refusal(
                    Reason.WRONG_MODE, "only a live pool takes arrays, and jobs that come after others or are held");
        }
        if (!settings.live() && job.traits().needs().choosesWorkers()) {
            throw new Refusal(Reason.WRONG_MODE, "only in a live pool can a job choose its workers");
        }
        if (!settings.live() && !job.times().isKnown() && job.times().longest() == 0) {
            throw new Refusal(Reason.INVALID, "a job for a replay pool needs its expected or its actual times");
        }
        if (!settings.live() && !fleet.canRun(job)) {
            JobNeeds needs = job.traits().needs();
            int widest = fleet.widestFor(job);
            throw new Refusal(
                    Reason.NO_MACHINE,
                    widest == 0
                            ? "no machine of the pool can run the job"
                            : "the job needs a worker with " + needs.describe() + ", and "
                                    + needs.shortfall(widest, fleet.mostFor(job)));
        }
    }

    /** Where the job would go if it arrived at the pool's clock, or null if no machine can run it. Changes nothing. */
    public @Nullable Cost quote(Job job) {
        return flow.quote(job);
    }

    /** The abilities of each worker whose class has one of these times, even if it takes no jobs for now. */
    public Set<Set<Ability>> abilitiesFor(RunTimes times) {
        return fleet.abilitiesFor(times);
    }

    /** The unfinished job with this id, or null. */
    public @Nullable Job job(String id) {
        return flow.unfinished(id);
    }

    /** Where the unfinished job with this id stands, or null. */
    public @Nullable JobView view(String job) {
        return engine.view(job);
    }

    /** Changes one job of a live pool, or throws {@link Refusal}. */
    public void change(String job, Change change) {
        check(change);
        engine.changes().make(job, change);
    }

    /**
     * Has the next steps change these jobs, one in each. Jobs that cannot take the change are left out, and running
     * ones take only the time limit of an update.
     *
     * @return how many will then differ from what they were
     */
    public int changeAll(Selector jobs, Change change) {
        check(change);
        advanceTo(ledger.clock());
        return sweeper.begin(new Note.Sweep(jobs, change, 0));
    }

    private void check(Change change) {
        requireLive();
        if (!(change instanceof Update update)) {
            return;
        }
        if (update.equals(Update.NONE)) {
            throw new Refusal(Reason.INVALID, "the update changes nothing");
        }
        if (phase == Phase.CLOSING
                && (Objects.equals(update.hold(), true) || requireNonNullElse(update.begin(), 0L) > 0)) {
            throw new Refusal(Reason.POOL_CLOSED, "the pool is closing, and would cancel a job that was held");
        }
        check(update.applyTo(JobNeeds.ONE_SLOT));
    }

    private void check(JobNeeds needs) {
        settings.policy().check(needs);
        long memory = needs.resources().amountOf(Resources.MEMORY);
        if (settings.live() && memory > 0 && memory < Limits.LEAST_MEMORY) {
            throw new Refusal(
                    Reason.INVALID, "no program runs in " + memory + " bytes of memory; give a unit, like 20G");
        }
    }

    /** Fixes the time that a job loses by a stop. Otherwise a live pool learns it. */
    public void setStopCost(long time) {
        engine.setStopCost(Limits.checkStopCost(time));
    }

    /** Whether this is the id of an array with an unfinished job. */
    public boolean hasArray(String id) {
        return flow.hasArray(id);
    }

    /** How far the array has come, or null if neither the pool nor its archive knows it. */
    public Note.@Nullable Tally tally(String array) {
        return flow.tally(array);
    }

    /** Whether the next step is for {@link #changeAll}. */
    public boolean isSweeping() {
        return sweeper.isAtWork();
    }

    public Note.Rules rules() {
        return engine.rules().current();
    }

    /** Sets the defaults and the maximum for the jobs that come from now on. */
    public void setRules(Note.Rules rules) {
        requireLive();
        if (rules.defaultMemoryPerSlot() > 0) {
            check(Update.ofMemory(rules.defaultMemoryPerSlot()));
        }
        engine.rules().set(rules);
    }

    /** Why only an administrator may make this update, which would lift one of the pool's limits. Null if anyone may. */
    public @Nullable Refusal objectionForUser(Update update) {
        return engine.rules().objectionForUser(update);
    }

    public Note.Shares shares() {
        return engine.shares();
    }

    /** Under {@code auto}. Turning fair shares on or off takes time in proportion to the waiting jobs. */
    public void share(Note.Shares shares) {
        if (phase == Phase.CLOSED) {
            throw new Refusal(Reason.POOL_CLOSED, "the pool is closed");
        }
        engine.share(shares);
    }

    /** Of a live pool: at most this many of the owners with unfinished jobs, those who hold the most first, and all who have a share of their own. */
    public List<OwnerView> owners(int most) {
        return engine.owners(most);
    }

    public List<QueueView> queues() {
        return engine.queues();
    }

    /** Adds machines. A name that another worker holds passes to this one, and joining again changes nothing. */
    public void join(Offer offer) {
        requireLive();
        roster.join(offer);
    }

    /** Takes a worker's word that a run is over. A report on anything but a running attempt changes nothing. */
    public void finish(String worker, String job, int attempt, Result result) {
        requireLive();
        roster.finish(worker, job, attempt, result);
    }

    /** Takes a worker's word that it will not run these jobs, which were handed to it ahead. Any others are passed over. */
    public void takeBack(String worker, List<String> jobs) {
        requireLive();
        engine.handed().takeBack(worker, jobs);
    }

    /** A job that has been handed ahead cannot be changed, since it may have begun. This asks the workers for the chosen ones.
     * Call it again once the pool {@linkplain #isRecalling has them}: no job is handed ahead meanwhile.
     *
     * @return whether any is still with a worker
     */
    public boolean recall(Selector jobs) {
        return engine.handed().recall(jobs::matches);
    }

    /** Whether a job that was recalled has yet to begin or to come back. */
    public boolean isRecalling() {
        return engine.handed().isRecalling();
    }

    /** The worker says what is wrong with it, and gets no jobs until it says, with null, that nothing is. */
    public void reportFault(String worker, @Nullable String fault) {
        requireLive();
        quarantine.report(worker, fault);
    }

    /**
     * Has the workers of these names take no jobs, even after a restart. Their running jobs go on.
     *
     * @param from in microseconds of Unix time, or 0 for now. Until then they take only jobs that should end in time
     */
    public void pause(List<String> workers, String reason, @Nullable String by, long from) {
        requireLive();
        if (settings.policy() != Policy.AUTO && from > absences.unixTime(ledger.clock())) {
            throw new Refusal(Reason.INVALID, "only a pool under the policy auto can plan a pause ahead");
        }
        engine.maintenance().pause(workers, reason, by, from);
    }

    /** Puts back workers that are paused, draining or set aside. A machine's name stands for its worker. */
    public void resume(List<String> workers) {
        requireLive();
        engine.maintenance().resume(workers);
    }

    /** Forgets workers that are lost, or that have left while they were paused. */
    public void remove(List<String> workers) {
        requireLive();
        engine.maintenance().remove(workers);
    }

    /** With those that have yet to begin, by the worker's name. */
    public List<Note.Pause> pauses() {
        return absences.pauses();
    }

    /** The workers whose lease has lapsed, and that have not come back, by name. */
    public List<Note.Lost> lost() {
        return absences.lost();
    }

    /**
     * The machines hand back their queues, and leave when their running jobs end.
     *
     * @param worker if given, machines that it does not hold are passed over. If not, all must be present
     */
    public void drain(List<String> machines, @Nullable String worker) {
        requireLive();
        roster.drain(machines, worker);
    }

    /** Those of the machines that this worker holds go at once, and all their jobs are assigned again. */
    public void leave(List<String> machines, String worker) {
        requireLive();
        roster.leave(machines, worker);
    }

    /** The worker's lease has lapsed. That is for the driver to tell, since only it knows if it could have heard. */
    public void lose(String worker) {
        requireLive();
        roster.lose(worker);
    }

    /** The workers that hold machines: a view that follows the pool. */
    public Set<String> workers() {
        return settings.live() ? fleet.workers() : Set.of();
    }

    /**
     * Takes no more jobs. A replay pool's further steps play it to its end, whatever their time. A live pool cancels
     * the jobs that lack a machine now or ever wait for a release or a time, and closes when the rest have finished. It may be told again.
     */
    public void close() {
        if (phase != Phase.CLOSED) {
            cancellingHeld = flow.held() > 0;
            enter(Phase.CLOSING);
        }
    }

    /** Does all that is due by this time. The clock never goes back. */
    public void advanceTo(long time) {
        boolean more = true;
        while (more) {
            more = step(time);
        }
    }

    /**
     * Does one thing that is due by this time, so that a driver can spread a long advance over several transactions.
     *
     * @return false, with the clock set to the time, if nothing was left to do
     */
    public boolean step(long until) {
        Limits.checkRange("the time", until, Limits.RELEASE);
        if (phase == Phase.CLOSED) {
            return false;
        }
        if (settings.live()) {
            ledger.advanceTo(until);
        }
        if (sweeper.isAtWork()) {
            sweeper.step();
            return true;
        }
        cancellingHeld = cancellingHeld && flow.cancelOneHeld();
        if (cancellingHeld) {
            return true;
        }
        if (phase == Phase.CLOSING && flow.cancelOnePostponed()) {
            return true;
        }
        if (absences.nextStart() <= ledger.clock()) {
            engine.maintenance().step();
            return true;
        }
        if (quarantine.nextStep() <= ledger.clock()) {
            quarantine.step();
            return true;
        }
        boolean playOut = phase == Phase.CLOSING && !settings.live();
        if (flow.step(playOut ? Long.MAX_VALUE : Math.max(until, ledger.clock()))) {
            return true;
        }
        if (phase == Phase.CLOSING && flow.cancelOneStranded()) {
            return true;
        }
        if (phase == Phase.CLOSING && flow.unfinished() == 0) {
            windUp();
            return true;
        }
        ledger.advanceTo(until);
        return false;
    }

    /** When a step will next be due if no input comes, or {@link Long#MAX_VALUE}. */
    public long nextStep() {
        return sweeper.isAtWork() ? ledger.clock() : Math.min(flow.nextStep(), nextWorkerStep());
    }

    /** When a live pool must be stepped, if no input comes. A step that is not urgent may have been due for 0.1 s by then. */
    public long nextWake() {
        return sweeper.isAtWork() ? ledger.clock() : Math.min(flow.nextWake(), nextWorkerStep());
    }

    private long nextWorkerStep() {
        return Math.min(quarantine.nextStep(), absences.nextStart());
    }

    private void windUp() {
        if (settings.live()) {
            roster.dismissAll();
        }
        engine.forgetAll();
        enter(Phase.CLOSED);
    }

    /** Counts an input that the driver rejected, and returns the sequence number for its event. */
    public long countRejection() {
        return ledger.reject();
    }

    /** Writes what has changed since the last call or since {@link #restore}. The first call writes everything. */
    public void save(PoolStore store) {
        engine.save(store);
        store.put(header());
    }

    public PoolSettings settings() {
        return settings;
    }

    public Phase phase() {
        return phase;
    }

    public long clock() {
        return ledger.clock();
    }

    /** The number of the last event. */
    public long sequence() {
        return ledger.sequence();
    }

    /** Takes time in proportion to the number of machines. */
    public PoolView view() {
        return engine.view(header());
    }

    /** What the pool has learnt of run times: kinds and then owners, by name. */
    public List<LearntEstimate> estimates() {
        return engine.estimates();
    }

    /** Those that have changed since the last call. The first call gives them all. */
    public List<LearntEstimate> takeRevisedEstimates() {
        return engine.takeRevisedEstimates();
    }

    private PoolStore.Header header() {
        return new PoolStore.Header(
                settings, phase, cancellingHeld, ledger.clock(), ledger.sequence(), roster.joined(), ledger.totals());
    }

    private void requireLive() {
        if (!settings.live()) {
            throw new Refusal(Reason.WRONG_MODE, "this is a replay pool, and only a live pool takes such a request");
        }
        if (phase == Phase.CLOSED) {
            throw new Refusal(Reason.POOL_CLOSED, "the pool is closed");
        }
    }

    private void enter(Phase next) {
        phase = next;
        ledger.emit(new Event.PoolChanged(next, settings, List.of()));
    }

    private static String seconds(long time) {
        return BigDecimal.valueOf(time, 6).stripTrailingZeros().toPlainString() + " s";
    }
}
