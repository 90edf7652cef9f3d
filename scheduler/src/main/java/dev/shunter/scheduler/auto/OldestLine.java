package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that nobody starves. A share of a class's time goes to the jobs that have waited longest, whatever their
 * rank, and owners take turns at it.
 */
final class OldestLine {
    private final double share;
    private final NavigableMap<String, IndexedHeap<QueuedJob>> byOwner = new TreeMap<>();
    private long turnAt;
    private String lastOwner;

    OldestLine(double share, long turnAt, String lastOwner) {
        this.share = share;
        this.turnAt = turnAt;
        this.lastOwner = lastOwner;
    }

    long turnAt() {
        return turnAt;
    }

    String lastOwner() {
        return lastOwner;
    }

    void add(QueuedJob job) {
        byOwner.computeIfAbsent(job.owner(), unused -> new IndexedHeap<>())
                .add(job, QueuedJob.AGE, (double) job.order());
    }

    void remove(QueuedJob job) {
        IndexedHeap<QueuedJob> line = requireNonNull(byOwner.get(job.owner()));
        line.remove(job, QueuedJob.AGE);
        if (line.isEmpty()) {
            byOwner.remove(job.owner());
        }
    }

    /** In no order. */
    List<QueuedJob> all() {
        return byOwner.values().stream()
                .flatMap(line -> IntStream.range(0, line.size()).mapToObj(line::at))
                .toList();
    }

    /** The job whose turn it is now, if any's is. An owner whose oldest may not start is passed over. */
    @Nullable
    QueuedJob due(long now, Predicate<QueuedJob> mayStart) {
        if (byOwner.isEmpty() || share == 0 || (now < turnAt && share < 1)) {
            return null;
        }

        for (Map<String, IndexedHeap<QueuedJob>> part :
                List.of(byOwner.tailMap(lastOwner, false), byOwner.headMap(lastOwner, true))) {
            for (IndexedHeap<QueuedJob> line : part.values()) {
                if (mayStart.test(line.at(0))) {
                    return line.at(0);
                }
            }
        }
        return null;
    }

    /** Of all owners. Null if there is no share. */
    @Nullable
    QueuedJob oldest() {
        return share == 0
                ? null
                : byOwner.values().stream()
                        .map(line -> line.at(0))
                        .min(Comparator.comparingLong(QueuedJob::order))
                        .orElse(null);
    }

    /** The job starts in its turn. */
    void take(QueuedJob job, double machineTime, int machines, long now) {
        lastOwner = job.owner();
        spend(machineTime, machines, now);
    }

    /** The next turn comes when the class has done enough other work. A share that went unused is not saved up. */
    void spend(double machineTime, int machines, long now) {
        turnAt = Math.max(turnAt, now);
        charge(machineTime, machines);
    }

    /** For machine time beyond what was charged at the start. It is negative if a job has ended early. */
    void charge(double work, int machines) {
        turnAt = Math.max(
                0, Math.min(Limits.SUM, turnAt + (long) Math.min((double) Limits.SUM, work / (share * machines))));
    }
}
