package dev.shunter.worker;

import dev.shunter.schemas.Outcome;
import dev.shunter.worker.launch.Order;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What one machine runs, and the jobs that it has been handed to run next. It is not thread-safe. */
final class SlotQueue {
    /** They were to begin within a second, so after this long another machine will do better. */
    private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(1250);
    /** One may be the job's fault. More may be the worker's, which the router should judge before it spoils further jobs. */
    private static final int FAILURES_IN_A_ROW = 2;

    // A report can wait for others if the next job is expected to take under the first, and all that are left over the
    // second.
    private static final long VERY_SHORT = 30_000;
    private static final long AMPLE = 250_000;

    /** What any job takes besides its own time. */
    private static final long OVERHEAD = 2000;

    private record Waiting(Order order, long since) {}

    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private boolean busy;
    private int failures;

    boolean isBusy() {
        return busy;
    }

    void begin() {
        busy = true;
    }

    void add(Order order) {
        waiting.add(new Waiting(order, System.nanoTime()));
    }

    /** Returns whether it is fit to go on to the next. */
    boolean end(Outcome outcome) {
        busy = false;
        failures = outcome == Outcome.SUCCEEDED ? 0 : failures + 1;
        return outcome != Outcome.CANCELLED && failures < FAILURES_IN_A_ROW;
    }

    @Nullable
    Order takeNext() {
        return waiting.isEmpty() ? null : waiting.remove().order;
    }

    /** Whether another report will soon follow, and the router need not hear of either at once to keep the machine busy. */
    boolean hasAmpleWork() {
        long left = 0;
        for (Waiting next : waiting) {
            left += next.order.start().getExpectedTime() + OVERHEAD;
            if (left > AMPLE || next.order.start().getExpectedTime() > VERY_SHORT) {
                return next.order.start().getExpectedTime() <= VERY_SHORT;
            }
        }
        return false;
    }

    boolean isOverdue() {
        return !waiting.isEmpty() && System.nanoTime() - waiting.element().since > PATIENCE;
    }

    List<Order> takeAll() {
        List<Order> all = waiting.stream().map(Waiting::order).toList();
        waiting.clear();
        return all;
    }
}
