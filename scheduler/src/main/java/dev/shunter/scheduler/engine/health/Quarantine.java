package dev.shunter.scheduler.engine.health;

import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.learning.Notebook;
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
    private final Notebook notebook;
    private final Map<String, Standing> standings = new HashMap<>();

    /** Those whose last job failed. */
    private final Map<String, Standing> failing = new TreeMap<>();

    /** Those that are set aside for their failures, in the order of their return. */
    private final NavigableSet<Standing> paused =
            new TreeSet<>(Comparator.comparingLong((Standing standing) -> standing.backAt)
                    .thenComparing(standing -> standing.worker));

    public Quarantine(Workers workers, LongSupplier clock, Notebook notebook) {
        this.workers = workers;
        this.clock = clock;
        this.notebook = notebook;
    }

    public void restore(Note.Worker saved) {
        Standing standing = new Standing(saved);
        standings.put(standing.worker, standing);
        if (standing.streak > 0) {
            failing.put(standing.worker, standing);
        }
        if (standing.witness != null) {
            paused.add(standing);
        }
    }

    public boolean isAside(String worker) {
        Standing standing = standings.get(worker);
        return standing != null && standing.isAside();
    }

    public boolean isUnwell(String worker) {
        return peek(worker).fault != null;
    }

    public void succeeded(String worker, Job job) {
        Standing standing = change(worker);
        standing.addSuccess();
        failing.remove(worker);
        endPause(standing);
        for (Standing other : failing.values()) {
            if (!other.confirmed && other.failsJobsLike(job)) {
                change(other.worker).confirmed = true;
            }
        }
    }

    public void failed(String worker, Job job, boolean failedBefore) {
        Standing standing = change(worker);
        standing.failed++;
        // A job that has failed before says more of itself than of its worker.
        if (failedBefore) {
            return;
        }
        standing.addFailure(job, clock.getAsLong());
        failing.put(worker, standing);
        endPauses(other -> worker.equals(other.witness) && (standing.isSuspect() || !other.confirmed));
        if (standing.isSuspect() && !standing.isAside()) {
            judge(standing, job);
        }
    }

    private void judge(Standing suspect, Job job) {
        boolean alone = failing.values().stream()
                .noneMatch(other -> other != suspect && other.isSuspect() && other.failsJobsLike(job));
        String witness = Witnesses.against(suspect, job, alone, workers.peersFor(job), this::peek);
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
            Standing standing = change(worker);
            standing.fault = fault;
            apply(standing);
            endPauses(other -> worker.equals(other.witness));
        }
    }

    /** Puts a worker back, with a clean slate. */
    public void resume(String worker) {
        Standing standing = change(worker);
        standing.forgive();
        standing.fault = null;
        failing.remove(worker);
        unpause(standing);
        apply(standing);
    }

    /** After a worker has gained machines. */
    public void joined(String worker) {
        if (isAside(worker)) {
            apply(peek(worker));
        }
    }

    /** After some of a worker's machines have stopped taking jobs for good. */
    public void shrank(String worker) {
        endPauses(other -> worker.equals(other.witness));
        Standing standing = workers.isPresent(worker) ? null : standings.remove(worker);
        if (standing != null) {
            failing.remove(worker);
            unpause(standing);
            notebook.changed(Note.Worker.nameOf(worker), null);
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
        return standings.values().stream()
                .filter(standing -> standing.failed > 0 || standing.isAside())
                .sorted(Comparator.comparing((Standing standing) -> !standing.isAside())
                        .thenComparingLong(standing -> -standing.failed)
                        .thenComparing(standing -> standing.worker))
                .map(standing -> new PoolView.WorkerView(
                        standing.worker,
                        workers.machinesOf(standing.worker),
                        standing.succeeded,
                        standing.failed,
                        standing.streak,
                        standing.fault,
                        standing.witness == null ? null : standing.backAt))
                .toList();
    }

    private void endPauses(Predicate<Standing> which) {
        paused.stream().filter(which).toList().forEach(standing -> {
            // It was cut short, so it does not lengthen the next.
            standing.pauses = Math.max(0, standing.pauses - 1);
            endPause(standing);
        });
    }

    private void endPause(Standing standing) {
        if (standing.witness != null) {
            unpause(change(standing.worker));
            if (!standing.isAside()) {
                apply(standing);
            }
        }
    }

    private void unpause(Standing standing) {
        paused.remove(standing);
        standing.witness = null;
    }

    /** Brings the worker's machines in line with its standing, and says so. */
    private void apply(Standing standing) {
        boolean aside = standing.isAside();
        String reason =
                standing.fault != null || !aside ? standing.fault : PoolView.WorkerView.reasonFor(standing.streak);
        workers.setAside(standing.worker, aside, reason);
    }

    private Standing peek(String worker) {
        return requireNonNullElseGet(standings.get(worker), () -> new Standing(worker));
    }

    private Standing change(String worker) {
        Standing standing = standings.computeIfAbsent(worker, Standing::new);
        notebook.changed(Note.Worker.nameOf(worker), standing::note);
        return standing;
    }
}
