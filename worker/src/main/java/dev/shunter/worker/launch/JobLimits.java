package dev.shunter.worker.launch;

import dev.shunter.launch.ProcessLimit;
import java.util.Map;

/** The soft limits of a job's submitter that differ from its worker's, as far as the worker's hard limits allow. */
final class JobLimits {
    private static final Map<ProcessLimit, Long> SOFT = ProcessLimit.own(false);
    private static final Map<ProcessLimit, Long> HARD = ProcessLimit.own(true);

    /** A limit on open files or processes from here up is the system's default, or was raised. */
    private static final long AMPLE = 1024;

    private final Map<ProcessLimit, Long> changes;

    /** Takes the value of {@link ProcessLimit#VARIABLE}. */
    JobLimits(String text) {
        this.changes = ProcessLimit.read(text);
        changes.keySet().retainAll(HARD.keySet());
        changes.replaceAll((limit, value) -> Math.min(value, HARD.getOrDefault(limit, value)));
        changes.entrySet().removeAll(SOFT.entrySet());
    }

    /** Java raises its own limit on open files, and a shell that only lowers it again would double the cost of every short job. */
    boolean needShell() {
        return !changes.entrySet().stream()
                .allMatch(change -> (change.getKey() == ProcessLimit.NOFILE || change.getKey() == ProcessLimit.NPROC)
                        && change.getValue() >= AMPLE
                        && change.getValue() < SOFT.getOrDefault(change.getKey(), 0L));
    }

    void addTo(StartScript script) {
        changes.forEach((limit, value) -> script.line(limit.command(value)));
    }
}
