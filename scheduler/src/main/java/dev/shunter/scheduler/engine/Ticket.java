package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolStore.Stage;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.learning.Forecast;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An unfinished job and where it stands. Only the engine changes it. */
public final class Ticket {
    private final long arrival;
    private Job job;

    Standing standing = Standing.Held.PLAIN;
    /** For a job that gives no times. */
    @Nullable
    Forecast forecast;

    // See PoolStore.Plan.
    @Nullable
    RunTimes estimate;

    @Nullable
    String trial;

    double width;
    Progress progress = Progress.NONE;

    @Nullable
    String promisedOn;

    Setbacks setbacks = Setbacks.NONE;
    List<String> awaits = List.of();

    int attempt = 1;
    int failures;

    // Owned by Journal.
    boolean dirty;
    boolean stored;
    boolean finished;

    Ticket(long arrival, Job job) {
        this.arrival = arrival;
        this.job = job;
    }

    Ticket(PoolStore.JobEntry entry, IntFunction<Machine> machines) {
        this(entry.arrival(), entry.job());
        standing = standingOf(entry, machines);
        attempt = entry.attempt();
        failures = entry.failures();
        estimate = entry.plan().estimate();
        trial = entry.plan().trial();
        setbacks = entry.plan().setbacks();
        awaits = entry.plan().awaits();
        width = entry.plan().width();
        progress = entry.plan().progress();
        promisedOn = entry.plan().promisedOn();
        stored = true;
    }

    private static Standing standingOf(PoolStore.JobEntry entry, IntFunction<Machine> machines) {
        PoolStore.Plan plan = entry.plan();
        return switch (entry.stage()) {
            case HELD -> plan.holdReason() == null ? Standing.Held.PLAIN : new Standing.Held(plan.holdReason());
            case QUEUED, DUE -> new Standing.Queued(entry.machine(), entry.time(), entry.stage() == Stage.DUE, null);
            case HANDED -> new Standing.Handed(machines.apply(entry.machine()), entry.time(), plan.byAge());
            case RUNNING, STOPPING ->
                new Standing.Running(
                        Stream.concat(Stream.of(entry.machine()), plan.otherMachines().stream())
                                .map(machines::apply)
                                .toList(),
                        entry.time(),
                        plan.byAge(),
                        plan.gpus(),
                        entry.stage() == Stage.STOPPING);
        };
    }

    /** Its place in the order of arrival. */
    public long arrival() {
        return arrival;
    }

    public Job job() {
        return job;
    }

    public Stage stage() {
        if (standing instanceof Standing.Queued queued) {
            return queued.due() ? Stage.DUE : Stage.QUEUED;
        } else if (standing instanceof Standing.Running running) {
            return running.cancelled() ? Stage.STOPPING : Stage.RUNNING;
        }
        return standing instanceof Standing.Handed ? Stage.HANDED : Stage.HELD;
    }

    /** See {@link PoolStore.JobEntry#machine}. */
    public int queue() {
        if (standing instanceof Standing.Queued queued) {
            return queued.queue();
        }
        return standing instanceof Standing.Held
                ? PoolStore.NO_MACHINE
                : machine().number();
    }

    public int slots() {
        return job.traits().slots();
    }

    /** See {@link PoolStore.Plan#width}. */
    public double width() {
        return width;
    }

    /** Whether it runs, and this is the last of its machines. A policy counts its resources with that one. */
    public boolean endsWith(Machine machine) {
        return isRunning() && machines().get(machines().size() - 1) == machine;
    }

    /** What the policy is to go by. They are fixed unless it {@linkplain Dispatcher#followsForecasts follows forecasts}. */
    public RunTimes times() {
        return estimate != null ? estimate : job.times();
    }

    public @Nullable Forecast forecast() {
        return forecast;
    }

    /** See {@link PoolStore.JobEntry#time}. */
    public long time() {
        return standing.time();
    }

    /** For the rest of it, if it has been stopped. */
    public long expectedTime(String machineClass) {
        return timeOn(times(), machineClass);
    }

    /** How long to count on its next run: its time limit, or else its expected time. */
    public long longestStay(String machineClass) {
        long limit = job.launch().timeLimit();
        return limit > 0 ? limit : expectedTime(machineClass);
    }

    /** For all of it, by the latest estimates. The class must be able to run it. */
    public long wholeTime(String machineClass) {
        return timeOn(job.times(), machineClass);
    }

    private long timeOn(RunTimes times, String machineClass) {
        long time = times.expected(machineClass);
        return time == RunTimes.UNKNOWN
                ? requireNonNull(forecast).time(machineClass, job.traits().size())
                : time;
    }

    /** The part of it that earlier runs did, by the latest estimates. One that may no longer go to a class did as much there as it would on this one. */
    double partDone(Progress made, String machineClass) {
        return made.partDone(name -> wholeTime(job.times().allows(name) ? name : machineClass));
    }

    /** Null unless it runs, and is resumable or has been stopped. */
    public Progress.@Nullable Current current() {
        return progress.current();
    }

    /** Null unless it is being stopped, to go on later. */
    public @Nullable StopCause stop() {
        Progress.Current run = progress.current();
        return run == null ? null : run.stop();
    }

    /** See {@link PoolStore.Plan#promisedOn}. */
    public @Nullable String promisedOn() {
        return promisedOn;
    }

    /** Whether it was started for having waited longest. */
    public boolean startedByAge() {
        return standing.byAge();
    }

    /** Whether it runs, and the policy may stop it once it is {@linkplain Progress.Current#safeUntil past its first stretch}. */
    public boolean mayYield() {
        return job.traits().resumable()
                && progress.current() != null
                && stop() == null
                && progress.runs() < Limits.STOPS;
    }

    /**
     * Whether it may be handed ahead, and others behind it. If their worker is lost, nobody knows which of them ran. So that counts against them
     * all, must be the end of none, and happens to each only once.
     */
    public boolean mayGoAhead() {
        return slots() == 1
                && needs().resources().amountOf(Resources.GPUS) == 0
                && !job.traits().resumable()
                && progress.runs() == 0
                && trial == null
                && setbacks.equals(Setbacks.NONE)
                && job.launch().maxLostWorkers() > 2;
    }

    /** Empty if it has none. */
    public String owner() {
        return requireNonNullElse(job.traits().owner(), "");
    }

    public JobNeeds needs() {
        return job.traits().needs();
    }

    /** Whether it is a retry that is to keep away from where it failed. Some other worker can then run it. */
    public boolean avoidsFailures() {
        return !setbacks.failedOn().isEmpty();
    }

    /** Whether a worker of the right class and width may still not do. */
    public boolean avoidsAny() {
        return avoidsFailures()
                || !needs().suitsAnyWorker()
                || !needs().resources().isEmpty();
    }

    /** It is the same for all of one worker's machines. */
    public boolean avoids(Machine machine) {
        return setbacks.failedOn().contains(machine.workerId()) || !machine.suits(needs());
    }

    /** While no queue holds it, unless the change is one that a running job can take. */
    void become(Job changed) {
        job = changed;
        width = isRunning() ? width : 0;
    }

    Ties ties() {
        return job.ties();
    }

    /** Whether it takes up room under its array's throttle. */
    boolean isAdmitted() {
        return awaits.isEmpty() && holdReason() == null;
    }

    /** All that must end before it can start. */
    List<String> awaited() {
        return setbacks.waitsFor() == null ? awaits : List.of(setbacks.waitsFor());
    }

    void avoid(List<String> workers) {
        setbacks = new Setbacks(workers, setbacks.lostWorkers(), setbacks.waitsFor());
    }

    void waitFor(@Nullable String other) {
        setbacks = new Setbacks(setbacks.failedOn(), setbacks.lostWorkers(), other);
    }

    PoolStore.JobEntry entry() {
        List<Integer> others = List.of();
        List<Integer> gpus = List.of();
        if (standing instanceof Standing.Running running) {
            others = running.machines().stream().skip(1).map(Machine::number).toList();
            gpus = running.gpus();
        }
        PoolStore.Plan plan = new PoolStore.Plan(
                estimate,
                trial,
                others,
                standing.byAge(),
                setbacks,
                awaits,
                holdReason(),
                width,
                gpus,
                progress,
                promisedOn);
        return new PoolStore.JobEntry(arrival, job, stage(), queue(), time(), attempt, failures, plan);
    }

    @Nullable
    HoldReason holdReason() {
        return standing instanceof Standing.Held held ? held.reason() : null;
    }

    /** Null unless the policy has it in a queue. */
    Dispatcher.@Nullable Place place() {
        return standing instanceof Standing.Queued queued ? queued.place() : null;
    }

    boolean isRunning() {
        return standing instanceof Standing.Running;
    }

    /** Whether it still runs, and its worker has been told to end it for good. */
    boolean isCancelled() {
        return standing instanceof Standing.Running running && running.cancelled();
    }

    /** Throws {@link IllegalStateException} unless it runs. */
    Standing.Running running() {
        if (standing instanceof Standing.Running running) {
            return running;
        }
        throw new IllegalStateException("job '" + job.id() + "' does not run, but is " + stage());
    }

    List<Machine> machines() {
        return running().machines();
    }

    /** The machine that it has been handed to, or the first that it runs on. */
    Machine machine() {
        return standing instanceof Standing.Handed handed
                ? handed.machine()
                : machines().get(0);
    }

    Event.Run run() {
        Machine first = machine();
        List<String> names = machines().size() == 1
                ? List.of(first.name())
                : machines().stream().map(Machine::name).toList();
        return new Event.Run(
                first.name(),
                first.machineClass(),
                first.worker(),
                time(),
                expectedTime(first.machineClass()),
                names,
                running().gpus());
    }
}
