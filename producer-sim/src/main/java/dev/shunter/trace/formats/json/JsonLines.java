package dev.shunter.trace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.ClassLists;
import dev.shunter.client.JobRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** One job on each line, in the JSON form of the arrivals topic. */
public final class JsonLines {
    /** Takes a job's line, its record, and the same in the scheduler's terms. */
    @FunctionalInterface
    public interface Sink {
        void accept(long line, JobRequest job, Job checked);
    }

    private JsonLines() {}

    /** Lines that name no pool get this one. */
    public static void read(TraceText text, TraceBuilder trace, @Nullable String pool, Sink sink) throws IOException {
        ClassLists classLists = new ClassLists();
        long number = 0;
        for (String line = text.reader().readLine();
                line != null;
                line = text.reader().readLine()) {
            number++;
            String json = Blanks.trim(line);
            if (json.isEmpty()) {
                continue;
            }
            try {
                SpecificRecordBase record = Codec.decode(Topic.ARRIVALS, json.getBytes(UTF_8), pool);
                JobRequest job = JobRecords.request(record);
                if (job != null) {
                    sink.accept(number, job, check(job, classLists));
                } else {
                    trace.skip("a record of type " + Records.type(record));
                }
            } catch (WireException | IllegalArgumentException | Refusal e) {
                throw trace.fault(number, String.valueOf(e.getMessage()));
            }
        }
    }

    /** Throws {@link IllegalArgumentException} for what the router would reject as invalid or too large. */
    public static Job check(JobRequest job, ClassLists classLists) {
        Limits.checkName("the pool's name", job.getPool());
        Job checked = JobRecords.toJob(
                job, requireNonNullElse(job.getJob(), "any"), requireNonNullElse(job.getRelease(), 0L), classLists);
        if (!(job.getArgs().isEmpty()
                        && job.getAfter().isEmpty()
                        && job.getClasses().isEmpty())
                && Codec.AVRO.encode(job).length > Codec.MAX_INPUT_BYTES) {
            throw new IllegalArgumentException(
                    "the job is larger than the limit of " + Codec.MAX_INPUT_BYTES + " bytes");
        }
        return checked;
    }
}
