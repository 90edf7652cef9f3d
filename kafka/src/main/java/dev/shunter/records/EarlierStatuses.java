package dev.shunter.records;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.RunUsage;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Reads the jobs that routers of releases 1 to 3 have left on the topics. */
public final class EarlierStatuses {
    /** How the sentences of releases 2 and 3 began. They stored no code, and these never change. */
    private static final Map<String, JobReason> SENTENCES = Map.of(
            "held until it is released",
            JobReason.HELD,
            "held until its time to begin",
            JobReason.BEGIN,
            "held by its array's throttle",
            JobReason.THROTTLE,
            "the pool was closed while",
            JobReason.POOL_CLOSED,
            "it was to come after others",
            JobReason.DEPENDENCY_FAILED,
            "the job has reached its limit of 1000 stops",
            JobReason.TOO_MANY_STOPS);

    private EarlierStatuses() {}

    static @Nullable JobReason reasonOf(JobStatus status, @Nullable RunUsage usage) {
        String words = status.getReason();
        if (words == null) {
            return null;
        } else if (usage != null && usage.getOutOfMemory()) {
            return JobReason.OUT_OF_MEMORY;
        } else if (words.contains(" on lost workers")) {
            return JobReason.LOST_WORKERS;
        }
        return SENTENCES.entrySet().stream()
                .filter(sentence -> words.startsWith(sentence.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(JobReason.NOT_STARTED);
    }

    /** For a completion of release 1, which carries no status. The timestamp is its record's. */
    public static JobStatus statusOf(Completion end, long timestamp) {
        LongFunction<Instant> at = time -> Instant.ofEpochMilli(timestamp - (end.getTime() - time) / 1000);
        return new JobStatus(
                end.getPool(),
                end.getJob(),
                end.getSequence(),
                end.getOutcome().name().toLowerCase(Locale.ROOT),
                end.getAttempt(),
                at.apply(end.getRelease()),
                end.getStart() == null ? null : at.apply(end.getStart()),
                at.apply(end.getTime()),
                end.getMachine(),
                null,
                null,
                List.of(),
                end.getExitStatus(),
                null,
                null,
                null);
    }
}
