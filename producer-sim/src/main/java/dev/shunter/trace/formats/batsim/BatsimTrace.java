package dev.shunter.trace.formats.batsim;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.JsonDocuments;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Batsim workload. A job runs for its profile's delays, or until its walltime stops it, which is also its estimate. */
public final class BatsimTrace {
    private static final Pattern KEY = Pattern.compile("\"(subtime|nb_res|profiles)\"\\s*:");

    private record Entry(long line, String id, String profile, long release, long walltime, long width) {}

    private final TraceBuilder trace;
    // The profiles may come after the jobs, so both are gathered first.
    private final List<Entry> jobs = new ArrayList<>();
    private final BatsimProfiles profiles;

    private BatsimTrace(TraceBuilder trace) {
        this.trace = trace;
        this.profiles = new BatsimProfiles(trace);
    }

    public static boolean recognises(List<String> head) {
        return head.stream().anyMatch(line -> KEY.matcher(line).find());
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        BatsimTrace batsim = new BatsimTrace(trace);
        JsonDocuments.read(text, trace, true, batsim::gather);
        batsim.addJobs();
    }

    private void gather(JsonParser parser) throws IOException {
        expect(parser, JsonToken.START_OBJECT, "a Batsim workload is one JSON object");
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            if (key.equals("jobs")) {
                expect(parser, JsonToken.START_ARRAY, "\"jobs\" must be an array");
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    long line = parser.currentTokenLocation().getLineNr();
                    gatherJob(line, parser.readValueAsTree());
                }
            } else if (key.equals("profiles")) {
                expect(parser, JsonToken.START_OBJECT, "\"profiles\" must be an object");
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    expect(parser, JsonToken.START_OBJECT, "a profile must be an object");
                    long line = parser.currentTokenLocation().getLineNr();
                    JsonNode profile = parser.readValueAsTree();
                    switch (profile.path("type").asText()) {
                        case "delay", "DelayProfile" ->
                            profiles.add(name, OptionalLong.of(known(line, profile, "delay", Limits.RUN_TIME)));
                        case "composed", "sequential_composition", "SequentialCompositionProfile" ->
                            profiles.addSequence(line, name, profile);
                        default -> profiles.add(name, OptionalLong.empty());
                    }
                }
            } else {
                parser.nextToken();
                parser.skipChildren();
            }
        }
        expect(parser, null, "there is more after the workload");
    }

    private void gatherJob(long line, @Nullable JsonNode job) {
        if (job == null
                || !job.path("id").isValueNode()
                || job.path("id").isNull()
                || !job.path("profile").isValueNode()) {
            throw trace.fault(line, "a job needs an \"id\" and a \"profile\"");
        }
        long walltime = job.hasNonNull("walltime") ? seconds(line, job, "walltime", Limits.RUN_TIME) : Cells.UNKNOWN;
        jobs.add(new Entry(
                line,
                job.get("id").asText(),
                job.get("profile").asText(),
                known(line, job, "subtime", Limits.RELEASE),
                walltime,
                job.path("res").asLong()));
    }

    private void addJobs() {
        AccountingLog log = new AccountingLog(trace);
        for (Entry job : jobs) {
            OptionalLong delay = profiles.time(job.line, job.profile);
            if (delay.isEmpty()) {
                trace.skip("its profile is not a delay, so it has no run time without a platform");
                continue;
            }
            try {
                log.add(
                        job.line,
                        new LoggedJob(
                                job.id,
                                job.release,
                                job.walltime > 0 ? Math.min(delay.getAsLong(), job.walltime) : delay.getAsLong(),
                                job.walltime,
                                job.profile,
                                "",
                                new Amount("res", job.width),
                                Amount.NONE,
                                Amount.NONE));
            } catch (Refusal e) {
                throw trace.fault(job.line, String.valueOf(e.getMessage()));
            }
        }
        log.finish();
    }

    private long known(long line, JsonNode object, String key, long limit) {
        long value = seconds(line, object, key, limit);
        if (value == Cells.UNKNOWN) {
            throw trace.fault(line, "\"" + key + "\" is negative");
        }
        return value;
    }

    private long seconds(long line, JsonNode object, String key, long limit) {
        try {
            return Cells.secondsOrUnknown(object.path(key).asText(), limit);
        } catch (IllegalArgumentException e) {
            throw trace.fault(line, "\"" + key + "\"" + (object.has(key) ? ": " + e.getMessage() : " is missing"));
        }
    }

    private void expect(JsonParser parser, @Nullable JsonToken token, String complaint) throws IOException {
        if (parser.nextToken() != token) {
            throw trace.fault(parser.currentLocation().getLineNr(), complaint);
        }
    }
}
