package dev.shunter.worker;

import dev.shunter.schemas.RunUsage;
import dev.shunter.worker.hardware.JobGroups;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What one run's processes have used, as far as looks at them have shown. It is thread-safe. */
final class RunMeter {
    /** To divide shared pages is slow for a large job, so it takes at most one part in so many of the time. */
    private static final int REST_NEAR_LIMIT = 4;

    private static final int REST = 30;

    final ProcessFamily family;
    final long limit;
    final long startedAt = System.nanoTime();

    /** Completed once it has passed its limit. */
    final CompletableFuture<Boolean> overLimit = new CompletableFuture<>();

    /** Owned by {@link UsageWatch}. */
    long dueAt;

    private final JobGroups.@Nullable Group group;
    private final AtomicLong peak = new AtomicLong();
    private final AtomicLong cpuTime = new AtomicLong();
    private long dividedAt = startedAt;
    private long dividingTook;

    /** @param limit in bytes, or {@link Long#MAX_VALUE} */
    RunMeter(ProcessFamily family, long limit, JobGroups.@Nullable Group group) {
        this.family = family;
        this.limit = limit;
        this.group = group;
    }

    /** From one thread only. */
    void look(List<ProcessEntry> all) {
        List<ProcessEntry> members = family.among(all);
        usedAtLeast(members.stream().mapToLong(ProcessEntry::cpuTime).sum());
        long memory = members.stream().mapToLong(ProcessEntry::memory).sum();
        if (members.size() > 1 && memory > peak.get()) {
            boolean rested = System.nanoTime() - dividedAt >= dividingTook * (memory > limit ? REST_NEAR_LIMIT : REST);
            memory = rested ? dividingSharedPages(members) : 0;
        }
        peak.accumulateAndGet(memory, Math::max);
        if (memory > limit) {
            overLimit.complete(true);
        }
        askKernel();
    }

    private long dividingSharedPages(List<ProcessEntry> members) {
        long before = System.nanoTime();
        long memory =
                members.stream().mapToLong(ProcessEntry::proportionalMemory).sum();
        // A process that forks or exits during the sum has its pages counted twice, which must not end the job.
        for (int again = 0; again < 2 && memory > limit; again++) {
            memory = Math.min(
                    memory,
                    members.stream().mapToLong(ProcessEntry::proportionalMemory).sum());
        }
        dividedAt = System.nanoTime();
        dividingTook = dividedAt - before;
        return memory;
    }

    /** The kernel may have killed only one of its processes, or all of them between two looks. */
    void askKernel() {
        if (group != null && group.ranOutOfMemory()) {
            peak.accumulateAndGet(group.peak(), Math::max);
            overLimit.complete(true);
        }
    }

    void usedAtLeast(long micros) {
        cpuTime.accumulateAndGet(micros, Math::max);
    }

    long peak() {
        return peak.get();
    }

    RunUsage usage(boolean outOfMemory) {
        return new RunUsage(peak() == 0 ? null : peak(), cpuTime.get(), outOfMemory);
    }
}
