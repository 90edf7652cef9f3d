package dev.shunter.api;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened in a pool.
 *
 * @param type such as {@code start} or {@code completion}
 * @param pool null for the rejection of an input that names none
 * @param sequence its number in its pool, or 0
 * @param machines all those of the run that it is about
 * @param weight the job's, in a hold or an assignment
 * @param affected if it answers a request for many jobs, how many
 * @param output in a completion, the end of what the job printed. Empty for one who may not read that
 * @param by who brought it about, if that was a user of the API
 * @param description a sentence for people, which may change between releases
 * @param json all its fields, as docs/topics.md gives them
 */
public record Event(
        String type,
        Instant time,
        @Nullable String pool,
        long sequence,
        @Nullable String job,
        @Nullable String array,
        List<String> machines,
        @Nullable Double weight,
        @Nullable Integer affected,
        String output,
        @Nullable By by,
        String description,
        String json) {

    /** What a user did: {@code cancelled}, {@code reweighted}, {@code rerun}, or for another owner's job {@code submitted}. */
    public record By(String user, String action) {}
}
