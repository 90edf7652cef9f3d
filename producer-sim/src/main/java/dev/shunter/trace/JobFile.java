package dev.shunter.trace;

import dev.shunter.schemas.JobRequest;
import dev.shunter.trace.formats.Submissions;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Jobs to submit to live pools, read whole and found sound. Each has a pool and an id, and no release.
 *
 * @param notes what the user should know about how the file was read
 */
public record JobFile(List<JobRequest> jobs, List<String> notes) {
    /**
     * Reads JSON Lines or the native CSV, or throws {@link TraceException}.
     *
     * @param pool for jobs that name none
     */
    public static JobFile read(InputStream in, String name, @Nullable String pool, TraceOptions options) {
        return Submissions.read(in, name, pool, true, options);
    }

    /** The same, but a job may name another pool than this. */
    public static JobFile readWithUsualPool(InputStream in, String name, @Nullable String pool, TraceOptions options) {
        return Submissions.read(in, name, pool, false, options);
    }

    /** A job given on the command line, checked likewise. Throws {@link IllegalArgumentException}. */
    public static JobFile of(JobRequest job) {
        return Submissions.of(job);
    }
}
