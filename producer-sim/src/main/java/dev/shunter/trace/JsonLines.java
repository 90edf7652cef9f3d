package dev.shunter.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** One job on each line, in the JSON form of the arrivals topic. */
final class JsonLines {
    /** Takes a job and the line that it is on. */
    @FunctionalInterface
    interface Sink {
        void accept(long line, SubmitJob job);
    }

    private JsonLines() {}

    /** Lines that name no pool get this one. */
    static void read(TraceText text, TraceBuilder trace, @Nullable String pool, Sink sink) throws IOException {
        long number = 0;
        for (String line = text.reader.readLine(); line != null; line = text.reader.readLine()) {
            number++;
            String json = CsvHeader.trim(line);
            if (json.isEmpty()) {
                continue;
            }
            try {
                SpecificRecordBase record = Codec.decode(Topic.ARRIVALS, json.getBytes(UTF_8), pool);
                if (record instanceof SubmitJob job) {
                    check(job);
                    sink.accept(number, job);
                } else {
                    trace.skip("a record of type " + Records.type(record));
                }
            } catch (WireException | IllegalArgumentException | Refusal e) {
                throw trace.fault(number, String.valueOf(e.getMessage()));
            }
        }
    }

    /** Throws {@link IllegalArgumentException} for what the router would reject as invalid or too large. */
    static void check(SubmitJob job) {
        Limits.checkName("the pool's name", job.getPool());
        for (Map<String, Long> times : List.of(job.getTime(), job.getActual())) {
            times.forEach((name, time) -> {
                Limits.checkName("a class's name", name);
                if (time < 0 || !job.getTime().containsKey(name)) {
                    throw new IllegalArgumentException("the time on '" + name + "' "
                            + (time < 0 ? "is negative" : "is an actual one with no expected one"));
                }
            });
        }
        if (Objects.equals(job.getTimeLimit(), 0L)) {
            throw new IllegalArgumentException("the time limit must be above 0; leave it out for none");
        }
        Launch launch = new Launch(job.getArgs(), job.getRetries(), requireNonNullElse(job.getTimeLimit(), 0L));
        Job unused = new Job(
                requireNonNullElse(job.getJob(), "any"),
                requireNonNullElse(job.getRelease(), 0L),
                job.getWeight(),
                RunTimes.exactly(job.getTime()),
                job.getScv(),
                launch);
        if (!job.getArgs().isEmpty() && Codec.AVRO.encode(job).length > Codec.MAX_INPUT_BYTES) {
            throw new IllegalArgumentException(
                    "the job is larger than the limit of " + Codec.MAX_INPUT_BYTES + " bytes");
        }
    }
}
