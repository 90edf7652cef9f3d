package dev.shunter.worker;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Looks at all of a worker's runs from one thread, with one list of the computer's processes. Young runs get more looks, so that short ones are measured too. */
final class UsageWatch {
    private static final long FIRST_LOOK = TimeUnit.MILLISECONDS.toNanos(25);
    private static final long GAP_WITH_LIMIT = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long GAP = TimeUnit.SECONDS.toNanos(1);

    /** Listing the processes takes at most one part in so many of a core. */
    private static final int REST = 20;

    /** Whether runs can be measured on this system. */
    static final boolean IS_POSSIBLE = ProcessEntry.cpuTimeOfChildren() >= 0;

    private final Set<RunMeter> meters = new HashSet<>();
    private final Executor threads;
    private boolean running;
    private long wakeAt;
    private long childrensTime = ProcessEntry.cpuTimeOfChildren();

    UsageWatch(Executor threads) {
        this.threads = threads;
    }

    synchronized void add(RunMeter meter) {
        meter.dueAt = meter.startedAt + FIRST_LOOK;
        meters.add(meter);
        if (!running) {
            running = true;
            threads.execute(this::watch);
        } else if (meter.dueAt - wakeAt < 0) {
            notifyAll();
        }
    }

    /**
     * Once its process has been waited for. Java does not tell a child's CPU time, but the kernel adds it to the worker's own figure for its
     * children. So the rise in that is this run's, to its very end, unless another run has just ended too.
     */
    synchronized void remove(RunMeter meter) {
        meters.remove(meter);
        long before = childrensTime;
        childrensTime = ProcessEntry.cpuTimeOfChildren();
        if (childrensTime > before && meters.stream().allMatch(other -> ProcessEntry.exists(other.family.rootId()))) {
            meter.usedAtLeast(childrensTime - before);
        }
    }

    private void watch() {
        try {
            for (List<RunMeter> due = awaitDue(); !due.isEmpty(); due = awaitDue()) {
                long before = System.nanoTime();
                List<ProcessEntry> all = ProcessEntry.all(pid -> true);
                long took = System.nanoTime() - before;
                due.forEach(meter -> meter.look(all));
                TimeUnit.NANOSECONDS.sleep(Math.min(GAP, REST * took));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Empty once there is no run. Those that would be due soon come along. */
    private synchronized List<RunMeter> awaitDue() throws InterruptedException {
        while (!meters.isEmpty()) {
            long now = System.nanoTime();
            long wait =
                    meters.stream().mapToLong(meter -> meter.dueAt - now).min().orElseThrow();
            wakeAt = now + wait;
            if (wait <= 0) {
                List<RunMeter> due = meters.stream()
                        .filter(meter -> meter.dueAt - now <= gap(meter, now) / 2)
                        .toList();
                due.forEach(meter -> meter.dueAt = now + gap(meter, now));
                return due;
            }
            TimeUnit.NANOSECONDS.timedWait(this, wait);
        }
        running = false;
        return List.of();
    }

    private static long gap(RunMeter meter, long now) {
        return Math.max(
                FIRST_LOOK,
                Math.min((now - meter.startedAt) / 4, meter.limit == Long.MAX_VALUE ? GAP : GAP_WITH_LIMIT));
    }
}
