package dev.shunter.cli.slurm.model;

import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.schemas.Text;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The states that a job can be in, with their codes. */
public enum State {
    PENDING("PD"),
    RUNNING("R"),
    COMPLETING("CG"),
    COMPLETED("CD"),
    CANCELLED("CA"),
    FAILED("F"),
    TIMEOUT("TO"),
    NODE_FAIL("NF"),
    OUT_OF_MEMORY("OOM");

    public static final Set<State> UNFINISHED = Set.of(PENDING, RUNNING, COMPLETING);

    /** Filters may name these, and no job is ever in one. */
    private static final String NEVER =
            " SUSPENDED S PREEMPTED PR BOOT_FAIL BF DEADLINE DL CONFIGURING CF RESIZING RS RESV_DEL_HOLD RD REQUEUED RQ"
                    + " REQUEUE_FED RF REQUEUE_HOLD RH REVOKED RV SIGNALING SI SPECIAL_EXIT SE STAGE_OUT SO STOPPED ST ";

    private final String code;

    State(String code) {
        this.code = code;
    }

    public String code() {
        return code;
    }

    /** Those that a filter names. Throws {@link SlurmError}. */
    public static Set<State> named(List<String> words, Set<State> otherwise) {
        Set<State> states = EnumSet.noneOf(State.class);
        for (String given : words) {
            String word = given.toUpperCase(Locale.ROOT);
            List<State> meant = Stream.of(values())
                    .filter(state -> word.equals("ALL") || word.equals(state.code) || word.equals(state.name()))
                    .toList();
            if (meant.isEmpty() && !NEVER.contains(" " + word + " ")) {
                throw new SlurmError("Invalid job state specified: " + Text.excerpt(given));
            }
            states.addAll(meant);
        }
        return words.isEmpty() ? otherwise : states;
    }

    static State of(JobInfo job) {

        return switch (job.state()) {
            case QUEUED, HELD -> PENDING;
            case RUNNING -> RUNNING;
            case STOPPING -> COMPLETING;
            case SUCCEEDED -> COMPLETED;
            case CANCELLED -> CANCELLED;
            case TIMED_OUT -> TIMEOUT;
            case FAILED -> failure(job.reason());
        };
    }

    private static State failure(@Nullable JobReason reason) {
        if (reason == JobReason.OUT_OF_MEMORY) {
            return OUT_OF_MEMORY;
        }
        return reason == JobReason.LOST_WORKERS ? NODE_FAIL : FAILED;
    }

    /** Those that a job in this state may be in. */
    Set<JobState> inShunter() {
        return switch (this) {
            case PENDING -> Set.of(JobState.QUEUED, JobState.HELD);
            case RUNNING -> Set.of(JobState.RUNNING);
            case COMPLETING -> Set.of(JobState.STOPPING);
            case COMPLETED -> Set.of(JobState.SUCCEEDED);
            case CANCELLED -> Set.of(JobState.CANCELLED);
            case TIMEOUT -> Set.of(JobState.TIMED_OUT);
            case FAILED, NODE_FAIL, OUT_OF_MEMORY -> Set.of(JobState.FAILED);
        };
    }
}
