package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** An unfinished job and its place in the pool. */
final class Ticket {
    final long arrival;
    final Job job;
    final long weight;

    PoolStore.Stage stage = PoolStore.Stage.HELD;

    @Nullable
    Machine machine;

    long expectedTime;
    /** See {@link PoolStore.JobEntry#time}. */
    long time;

    int attempt = 1;
    int failures;

    // Owned by Journal.
    boolean dirty;
    boolean stored;
    boolean finished;

    /** Owned by {@link Backlog}: its place in the one for each of the job's classes. */
    int @Nullable [] places;

    Ticket(long arrival, Job job) {
        this.arrival = arrival;
        this.job = job;
        this.weight = job.weight();
    }

    Ticket(PoolStore.JobEntry entry) {
        this(entry.arrival(), entry.job());
        stage = entry.stage();
        time = entry.time();
        attempt = entry.attempt();
        failures = entry.failures();
        stored = true;
    }

    PoolStore.JobEntry entry() {
        int number = machine == null ? PoolStore.NO_MACHINE : machine.number;
        return new PoolStore.JobEntry(arrival, job, stage, number, time, attempt, failures);
    }

    boolean isRunning() {
        return stage == PoolStore.Stage.RUNNING || stage == PoolStore.Stage.STOPPING;
    }

    void placeOn(Machine target) {
        machine = target;
        expectedTime = job.times().expected(target.kind.name);
    }

    Event.Run run() {
        Machine on = requireNonNull(machine);
        return new Event.Run(on.name, on.kind.name, on.worker, time, expectedTime);
    }
}
