package dev.shunter.scheduler.engine.health;

import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.learning.NoteSink;
import dev.shunter.scheduler.queues.Agenda;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Sets aside the workers that fail job after job, or that say they are unwell, and puts them back. A broken worker is
 * always free, so it would otherwise take the whole queue.
 */
public final class Quarantine {
    // A pause doubles each time, from half a minute to 16 minutes.
    private static final long FIRST_PAUSE = 30_000_000;
    private static final int DOUBLINGS = 5;

    private final Workers workers;
    private final LongSupplier clock;
    private final NoteSink noteSink;
    private final Map<String, WorkerRecord> records = new HashMap<>();

    /** Those whose last job failed. */
    private final Map<String, WorkerRecord> failing = new TreeMap<>();

    /** Those that are set aside for their failures, in the order of their return. */
    private final NavigableSet<WorkerRecord> paused = new TreeSet<>(
            Comparator.comparingLong((WorkerRecord record) -> record.backAt).thenComparing(record -> record.worker));

    public Quarantine(Workers workers, LongSupplier clock, NoteSink noteSink) {
        this.workers = workers;
        this.clock = clock;
        this.noteSink = noteSink;
    }

    public void restore(Note.Worker saved) {
        WorkerRecord record = new WorkerRecord(saved);
        records.put(record.worker, record);
        if (record.streak > 0) {
            failing.put(record.worker, record);
        }
        if (record.witness != null) {
            paused.add(record);
        }
    }

    public boolean isAside(String worker) {
        WorkerRecord record = records.get(worker);
        return record != null && record.isAside();
    }

    public boolean isUnwell(String worker) {
        return peek(worker).fault != null;
    }

    public void succeeded(String worker, Job job) {
        WorkerRecord record = change(worker);
        record.addSuccess();
        failing.remove(worker);
        endPause(record);
        for (WorkerRecord other : failing.values()) {
            if (!other.confirmed && other.failsJobsLike(job)) {
                change(other.worker).confirmed = true;
            }
        }
    }

    public void failed(String worker, Job job, boolean failedBefore) {
        WorkerRecord record = change(worker);
        record.failed++;
        // A job that has failed before says more of itself than of its worker.
        if (failedBefore) {
            return;
        }
        record.addFailure(job, clock.getAsLong());
        failing.put(worker, record);
        endPauses(other -> worker.equals(other.witness) && (record.isSuspect() || !other.confirmed));
        if (record.isSuspect() && !record.isAside()) {
            judge(record, job);
        }
    }

    private void judge(WorkerRecord suspect, Job job) {
        boolean alone = failing.values().stream()
                .noneMatch(other -> other != suspect && other.isSuspect() && other.failsJobsLike(job));
        String witness = PeerComparison.against(suspect, job, alone, workers.peersFor(job), this::peek);
        if (witness == null) {
            endPauses(other -> !other.confirmed && other.failsJobsLike(job));
            return;
        }
        suspect.witness = witness;
        suspect.backAt = clock.getAsLong() + (FIRST_PAUSE << suspect.pauses);
        suspect.pauses = Math.min(DOUBLINGS, suspect.pauses + 1);
        paused.add(suspect);
        apply(suspect);
    }

    /** Takes a worker's own word. Without a fault, it is well again. */
    public void report(String worker, @Nullable String fault) {
        if (workers.isPresent(worker) && !Objects.equals(peek(worker).fault, fault)) {
            WorkerRecord record = change(worker);
            record.fault = fault;
            apply(record);
            endPauses(other -> worker.equals(other.witness));
        }
    }

    /** Puts a worker back, with a clean slate. */
    public void resume(String worker) {
        WorkerRecord record = change(worker);
        record.forgive();
        record.fault = null;
        failing.remove(worker);
        unpause(record);
        apply(record);
    }

    /** After some of a worker's machines have stopped taking jobs for good. */
    public void shrank(String worker) {
        endPauses(other -> worker.equals(other.witness));
        WorkerRecord record = workers.isPresent(worker) ? null : records.remove(worker);
        if (record != null) {
            failing.remove(worker);
            unpause(record);
            noteSink.changed(Note.Worker.nameOf(worker), null);
        }
    }

    /** When the first pause ends, or {@link Agenda#NEVER}. */
    public long nextStep() {
        return paused.isEmpty() ? Agenda.NEVER : paused.first().backAt;
    }

    /** Gives that worker another try. One more failure can set it aside again. */
    public void step() {
        endPause(paused.first());
    }

    public List<PoolView.WorkerView> view() {
        return records.values().stream()
                .filter(record -> record.failed > 0 || record.isAside())
                .sorted(Comparator.comparing((WorkerRecord record) -> !record.isAside())
                        .thenComparingLong(record -> -record.failed)
                        .thenComparing(record -> record.worker))
                .map(record -> new PoolView.WorkerView(
                        record.worker,
                        workers.machinesOf(record.worker),
                        record.succeeded,
                        record.failed,
                        record.streak,
                        record.fault,
                        record.witness == null ? null : record.backAt))
                .toList();
    }

    private void endPauses(Predicate<WorkerRecord> which) {
        paused.stream().filter(which).toList().forEach(record -> {
            // It was cut short, so it does not lengthen the next.
            record.pauses = Math.max(0, record.pauses - 1);
            endPause(record);
        });
    }

    private void endPause(WorkerRecord record) {
        if (record.witness != null) {
            unpause(change(record.worker));
            if (!record.isAside()) {
                apply(record);
            }
        }
    }

    private void unpause(WorkerRecord record) {
        paused.remove(record);
        record.witness = null;
    }

    /** Brings the worker's machines in line with its record, and says so. */
    public void apply(String worker) {
        apply(peek(worker));
    }

    private void apply(WorkerRecord record) {
        boolean aside = record.isAside();
        String reason = record.fault != null || !aside ? record.fault : PoolView.WorkerView.reasonFor(record.streak);
        workers.setAside(record.worker, aside, reason);
    }

    private WorkerRecord peek(String worker) {
        return requireNonNullElseGet(records.get(worker), () -> new WorkerRecord(worker));
    }

    private WorkerRecord change(String worker) {
        WorkerRecord record = records.computeIfAbsent(worker, WorkerRecord::new);
        noteSink.changed(Note.Worker.nameOf(worker), record::note);
        return record;
    }
}
