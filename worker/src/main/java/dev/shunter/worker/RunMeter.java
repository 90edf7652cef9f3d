package dev.shunter.worker;

import dev.shunter.schemas.RunUsage;
import dev.shunter.worker.hardware.JobGroups;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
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

    /** Null if nothing limits the run, or the kernel does. */
    private final @Nullable SharedMemoryFiles files;

    /** What was in files when a process was last killed. To kill more would not free that, and the rest may yet remove them. */
    private long excused;

    /** @param limit in bytes, or {@link Long#MAX_VALUE} */
    RunMeter(ProcessFamily family, long limit, JobGroups.@Nullable Group group) {
        this.family = family;
        this.limit = limit;
        this.group = group;
        this.files = limit == Long.MAX_VALUE || group != null ? null : new SharedMemoryFiles();
    }

    /** From one thread only. */
    void look(List<ProcessEntry> all) {
        List<ProcessEntry> members = family.among(all);
        usedAtLeast(members.stream().mapToLong(ProcessEntry::cpuTime).sum());
        long inFiles = files == null ? 0 : files.bytes(members);
        long room = limit - Math.max(0, inFiles - excused);
        long memory = members.stream().mapToLong(ProcessEntry::memory).sum();
        if (members.size() > 1 && (memory + inFiles > peak.get() || memory > room)) {
            boolean rested = System.nanoTime() - dividedAt >= dividingTook * (memory > room ? REST_NEAR_LIMIT : REST);
            memory = rested ? dividingSharedPages(members, room) : 0;
        }
        peak.accumulateAndGet(memory + inFiles, Math::max);
        if (memory > room) {
            overLimit.complete(true);
            excused = inFiles;
            // As the kernel does. A script that ran the process can then note its status and clean up.
            Optional<ProcessEntry> culprit = files == null || memory > limit
                    ? members.stream().max(Comparator.comparingLong(ProcessEntry::memory))
                    : members.stream()
                            .filter(files::isWrittenBy)
                            .max(Comparator.comparingLong(ProcessEntry::startedAt)
                                    .thenComparingLong(ProcessEntry::pid));
            culprit.ifPresent(process -> process.signal(true));
        }
        askKernel();
    }

    private long dividingSharedPages(List<ProcessEntry> members, long room) {
        long before = System.nanoTime();
        long memory =
                members.stream().mapToLong(ProcessEntry::proportionalMemory).sum();
        // A process that forks or exits during the sum has its pages counted twice, which must not end the job.
        for (int again = 0; again < 2 && memory > room; again++) {
            memory = Math.min(
                    memory,
                    members.stream().mapToLong(ProcessEntry::proportionalMemory).sum());
        }
        dividedAt = System.nanoTime();
        dividingTook = dividedAt - before;
        return memory;
    }

    /** The kernel may have killed a process between two looks. */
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
