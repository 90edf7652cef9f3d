package dev.shunter.api;

import com.google.auto.value.AutoBuilder;
import dev.shunter.api.jobs.Changes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ended jobs to run again, under the same ids.
 *
 * @param ids jobs and arrays
 * @param failedOnly whether to leave out those that succeeded
 * @param changes how they are to differ from their last runs
 * @param token makes it safe to repeat a rerun that got no answer: give the token that the first try was
 *     {@linkplain SubmitListener#tokenIssued issued}. Without it, a job that has ended again since would run once
 *     more
 */
public record Rerun(
        String pool,
        List<String> ids,
        boolean failedOnly,
        Changes changes,
        @Nullable String token) {
    /**
     * What a rerun has done.
     *
     * @param sent the answers for the jobs that it sent
     * @param endedAgain those that it left out, since they have ended after the token was issued
     * @param unfinished those that had not ended
     * @param unrecorded those of which too little is known to run them again
     */
    public record Result(Submission.Result sent, long endedAgain, long unfinished, long unrecorded) {
        public boolean isSuccess() {
            return sent.isSuccess() && unrecorded == 0;
        }
    }

    public Rerun {
        ids = List.copyOf(ids);
    }

    public Builder toBuilder() {
        return new AutoBuilder_Rerun_Builder(this);
    }

    public static Builder builder(String pool, List<String> ids) {
        return new AutoBuilder_Rerun_Builder()
                .pool(pool)
                .ids(ids)
                .failedOnly(false)
                .changes(Changes.builder().build());
    }

    /** Starts from the defaults. */
    @AutoBuilder
    public abstract static class Builder {
        public abstract Builder pool(String pool);

        public abstract Builder ids(List<String> ids);

        public abstract Builder failedOnly(boolean failedOnly);

        public abstract Builder changes(Changes changes);

        public abstract Builder token(@Nullable String token);

        public abstract Rerun build();
    }
}
