package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.PoolStore;
import org.jspecify.annotations.Nullable;

/** An unfinished job and where it stands. Only the engine changes it. */
public final class Ticket {
    private final long arrival;
    private final Job job;

    PoolStore.Stage stage = PoolStore.Stage.HELD;

    @Nullable
    Machine machine;

    /** Null unless the policy has it in a queue. */
    Dispatcher.@Nullable Place place;

    long time;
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

    Ticket(PoolStore.JobEntry entry) {
        this(entry.arrival(), entry.job());
        stage = entry.stage();
        time = entry.time();
        attempt = entry.attempt();
        failures = entry.failures();
        stored = true;
    }

    /** Its place in the order of arrival. */
    public long arrival() {
        return arrival;
    }

    public Job job() {
        return job;
    }

    public PoolStore.Stage stage() {
        return stage;
    }

    /** The machine that it waits for or runs on. */
    public Machine machine() {
        return requireNonNull(machine);
    }

    /** See {@link PoolStore.JobEntry#time}. */
    public long time() {
        return time;
    }

    public long expectedTime(String machineClass) {
        return job.times().expected(machineClass);
    }

    PoolStore.JobEntry entry() {
        int number = machine == null ? PoolStore.NO_MACHINE : machine.number();
        return new PoolStore.JobEntry(arrival, job, stage, number, time, attempt, failures);
    }

    boolean isRunning() {
        return stage == PoolStore.Stage.RUNNING || stage == PoolStore.Stage.STOPPING;
    }

    Event.Run run() {
        Machine on = machine();
        return new Event.Run(on.name(), on.machineClass(), on.worker(), time, expectedTime(on.machineClass()));
    }
}
