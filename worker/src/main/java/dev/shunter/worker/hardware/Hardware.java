package dev.shunter.worker.hardware;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.text.Figures;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a worker has for jobs, beside its slots.
 *
 * @param memory in bytes, or null if it does not count that
 * @param others by name
 * @param controlGroup the one in which it is to make its jobs' own, if it was told of one
 */
public record Hardware(
        @Nullable Long memory,
        Gpus gpus,
        Map<String, Long> others,
        @Nullable Path controlGroup) {
    public static final Hardware NONE = new Hardware(null, Gpus.NONE, Map.of(), null);

    private static final Path PROC = Path.of("/proc");

    /** Within this process's affinity and control group. */
    public static int findCores() {
        return (int) Math.min(Runtime.getRuntime().availableProcessors(), new OwnControlGroup(PROC).cores());
    }

    /** Within its control group. Null where there is no /proc. */
    public static @Nullable Long findMemory() {
        return findMemory(PROC);
    }

    /** It is rounded down, so that like computers, whose kernels keep a little more or less, come out alike. */
    static @Nullable Long findMemory(Path proc) {
        long kilobytes = KernelFiles.field(KernelFiles.read(proc.resolve("meminfo")), "MemTotal:");
        long bytes = Math.min(kilobytes << 10, new OwnControlGroup(proc).memory());
        int unit = bytes >= 8L << 30 ? 30 : 20;
        return bytes < 1 << 20 ? null : bytes >> unit << unit;
    }

    public boolean isCounted() {
        return memory != null || gpus.count() > 0 || !others.isEmpty();
    }

    /** As in "8 GPUs and 500G of memory". */
    public String describe() {
        Map<String, Long> all = new TreeMap<>(others);
        all.put("memory", requireNonNullElse(memory, 0L));
        all.put("gpus", (long) gpus.count());
        return Figures.resources(all);
    }
}
