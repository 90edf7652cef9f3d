package dev.shunter.api;

import com.google.auto.value.AutoValue;
import dev.shunter.api.jobs.Changes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Ended jobs to run again, under the same ids. */
@AutoValue
public abstract class Rerun {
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

    Rerun() {}

    public abstract String pool();

    /** Jobs and arrays. */
    public abstract List<String> ids();

    /** Whether to leave out those that succeeded. */
    public abstract boolean failedOnly();

    /** How they are to differ from their last runs. */
    public abstract Changes changes();

    /**
     * Makes it safe to repeat a rerun that got no answer: give the token that the first try was
     * {@linkplain SubmitListener#tokenIssued issued}. Without it, a job that has ended again since would run once more.
     */
    public abstract @Nullable String token();

    public abstract Builder toBuilder();

    public static Builder builder(String pool, List<String> ids) {
        return new AutoValue_Rerun.Builder()
                .pool(pool)
                .ids(ids)
                .failedOnly(false)
                .changes(Changes.builder().build());
    }

    /** Starts from the defaults. */
    @AutoValue.Builder
    public abstract static class Builder {
        public abstract Builder pool(String pool);

        public abstract Builder ids(List<String> ids);

        public abstract Builder failedOnly(boolean failedOnly);

        public abstract Builder changes(Changes changes);

        public abstract Builder token(@Nullable String token);

        abstract List<String> ids();

        abstract Rerun autoBuild();

        public Rerun build() {
            return ids(List.copyOf(ids())).autoBuild();
        }
    }
}
