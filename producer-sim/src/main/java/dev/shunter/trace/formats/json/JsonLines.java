package dev.shunter.trace.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.records.Interner;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import dev.shunter.trace.formats.common.JsonDocuments;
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
        void accept(long line, JobSubmission job, Job checked);
    }

    private JsonLines() {}

    /** Lines that name no pool get this one. */
    public static void read(TraceText text, TraceBuilder trace, @Nullable String pool, Sink sink) throws IOException {
        Interner interner = new Interner();
        refuseManyLines(text, trace);
        // Without a banner, whatever stands above the first object is a faulty line.
        long number = text.skipBanner(text.firstLine().matches(".*[{\"].*") ? 0 : text.jsonLine());
        for (String line = text.reader().readLine();
                line != null;
                line = text.reader().readLine()) {
            number++;
            String json = Blanks.trim(line);
            if (json.isEmpty() || Blanks.isFence(json)) {
                continue;
            }
            try {
                SpecificRecordBase record = Codec.decode(Topic.ARRIVALS, json.getBytes(UTF_8), pool);
                if (record instanceof JobSubmission job) {
                    sink.accept(number, job, JobSpecs.check(job, interner));
                } else {
                    trace.skip("a record of type " + Records.type(record));
                }
            } catch (WireException | IllegalArgumentException | Refusal e) {
                throw trace.fault(number, String.valueOf(e.getMessage()));
            }
        }
    }

    /** Its first line alone would only be said to end too soon. */
    private static void refuseManyLines(TraceText text, TraceBuilder trace) throws IOException {
        int first = text.jsonLine();
        if (first > 0
                && first < text.head().size()
                && Blanks.trim(text.head().get(first - 1)).matches("(?s).*[\\[{,:]")) {
            JsonDocuments.read(text, trace, false, parser -> {
                parser.nextToken();
                parser.skipChildren();
            });
            throw trace.fault(
                    first,
                    "a JSON value goes over several lines, and JSON Lines has one job on each; jq -c can rewrite it");
        }
    }
}
