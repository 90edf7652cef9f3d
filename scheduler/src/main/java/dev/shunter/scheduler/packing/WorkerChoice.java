package dev.shunter.scheduler.packing;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import org.jspecify.annotations.Nullable;

/**
 * Picks, of the workers that have room for a job, the fullest. That keeps the others' room whole for larger jobs. But a free GPU is no use
 * without slots and memory beside it, so first a job that needs no GPU goes where it leaves the free ones the most of their part of those.
 */
public final class WorkerChoice<W> {
    private final JobNeeds needs;
    private @Nullable W best;
    private double bestSupport;
    private double bestRoom;
    private long bestOrder;

    public WorkerChoice(JobNeeds needs) {
        this.needs = needs;
    }

    /**
     * Takes the worker if it is the best so far.
     *
     * @param slots all that the worker has
     * @param order settles ties: the lower wins
     */
    public void consider(W worker, Stock free, int idle, int slots, long order) {
        double support = gpuSupport(needs, free, idle, slots);
        double room = room(free, idle, slots);
        boolean winsTie = room != bestRoom ? room < bestRoom : order < bestOrder;
        if (best == null || (support != bestSupport ? support > bestSupport : winsTie)) {
            best = worker;
            bestSupport = support;
            bestRoom = room;
            bestOrder = order;
        }
    }

    /** Null if there was none to consider. */
    public @Nullable W best() {
        return best;
    }

    /** What is free of the thing of which the job takes the largest share, in jobs like it. */
    private double room(Stock free, int idle, int slots) {
        Resources needed = needs.resources();
        double largest = (double) needs.slots() / slots;
        double room = (double) idle / needs.slots();
        for (int i = 0; i < needed.size(); i++) {
            int index = free.total().indexOf(needed.name(i));
            double share = (double) needed.amount(i) / free.total().amount(index);
            if (share > largest) {
                largest = share;
                room = (double) free.left(index) / needed.amount(i);
            }
        }
        return room;
    }

    /** From 0 to 1: how much of their part of the worker's slots and memory its free GPUs would have, if the job started there. */
    public static double gpuSupport(JobNeeds needs, Stock free, int idle, int slots) {
        long gpus = free.left(Resources.GPUS);
        if (gpus == 0 || needs.resources().amountOf(Resources.GPUS) > 0) {
            return 1;
        }
        long memory = free.total().amountOf(Resources.MEMORY);
        double left = Math.min(
                (double) (idle - needs.slots()) / slots, memory == 0 ? 1 : (double) memoryAfter(needs, free) / memory);
        return Math.min(1, left * free.total().amountOf(Resources.GPUS) / gpus);
    }

    /** Whether the job, which needs no GPU, would leave one of the free ones with no slot or no memory at all. */
    public static boolean strandsGpu(JobNeeds needs, Stock free, int idle) {
        long gpus = free.left(Resources.GPUS);
        return gpus > 0
                && needs.resources().amountOf(Resources.GPUS) == 0
                && (idle - needs.slots() < gpus
                        || (needs.resources().amountOf(Resources.MEMORY) > 0 && memoryAfter(needs, free) == 0));
    }

    private static long memoryAfter(JobNeeds needs, Stock free) {
        return free.left(Resources.MEMORY) - needs.resources().amountOf(Resources.MEMORY);
    }
}
