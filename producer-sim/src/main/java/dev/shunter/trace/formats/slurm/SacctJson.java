package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.shunter.trace.formats.common.JsonDocuments;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The output of {@code sacct --json}. Older releases of Slurm write a number or a state as it is. Newer ones write
 * {@code {"set": true, "infinite": false, "number": 60}}, and a list of states.
 */
public final class SacctJson {
    private static final Pattern JOBS = Pattern.compile("\"jobs\"\\s*:");
    private static final Pattern KEY = Pattern.compile("\"(job_id|submission|data_parser|plugins?)\"\\s*:");

    /** NO_VAL, and INFINITE above it. */
    private static final long NO_VALUE = 0xfffffffeL;

    private static final SacctHeader FIELDS = new SacctHeader(
            "",
            List.of(
                    "JobID",
                    "JobName",
                    "User",
                    "State",
                    "NodeList",
                    "Submit",
                    "Start",
                    "End",
                    "ElapsedRaw",
                    "TimelimitRaw",
                    "NCPUS",
                    "NNodes",
                    "AllocTRES"));

    private static final SacctHeader WITHOUT_SPAN = new SacctHeader(
            "",
            FIELDS.headings().stream()
                    .map(field -> field.matches("Start|End") ? "" : field)
                    .toList());

    private SacctJson() {}

    public static boolean recognises(List<String> head) {
        return Stream.of(JOBS, KEY)
                .allMatch(
                        key -> head.stream().anyMatch(line -> key.matcher(line).find()));
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        SacctJobs jobs = new SacctJobs(trace);
        JsonDocuments.read(text, trace, false, parser -> {
            // Exports may have been joined end to end.
            for (JsonToken start = parser.nextToken(); start != null; start = parser.nextToken()) {
                if (start != JsonToken.START_OBJECT) {
                    throw trace.fault(
                            parser.currentTokenLocation().getLineNr(), "sacct's JSON is an object with \"jobs\"");
                }
                for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                    if (parser.nextToken() != JsonToken.START_ARRAY || !key.equals("jobs")) {
                        parser.skipChildren();
                        continue;
                    }
                    while (parser.nextToken() != JsonToken.END_ARRAY) {
                        long line = parser.currentTokenLocation().getLineNr();
                        JsonNode job = parser.readValueAsTree();
                        add(line, requireNonNullElse(job, MissingNode.getInstance()), jobs);
                    }
                }
            }
        });
        jobs.finish();
    }

    private static void add(long line, JsonNode job, SacctJobs jobs) {
        JsonNode time = job.path("time");
        if (number(job.path("job_id")).isEmpty() || !time.has("submission") || !time.has("elapsed")) {
            jobs.bad(
                    line,
                    "a job needs \"job_id\", and \"submission\" and \"elapsed\" under \"time\", as sacct --json gives them");
            return;
        }
        JsonNode state = job.at("/state/current");
        JsonNode tres = job.at("/tres/allocated").isEmpty() ? job.at("/tres/requested") : job.at("/tres/allocated");
        Map<String, String> counts = new LinkedHashMap<>();
        for (JsonNode resource : tres) {
            String name = resource.path("name").asText("");
            counts.put(
                    resource.path("type").asText() + (name.isEmpty() ? "" : "/" + name),
                    number(resource.path("count")));
        }
        jobs.add(line, time.has("start") && time.has("end") ? FIELDS : WITHOUT_SPAN, new String[] {
            id(job),
            job.path("name").asText(""),
            job.path("user").asText(""),
            (state.isArray() ? state.path(0) : state).asText(""),
            job.path("nodes").asText(""),
            instant(time, "submission"),
            instant(time, "start"),
            instant(time, "end"),
            number(time.path("elapsed")),
            number(time.path("limit")),
            counts.getOrDefault("cpu", number(job.at("/required/CPUs"))),
            counts.getOrDefault("node", number(job.path("allocation_nodes"))),
            counts.entrySet().stream()
                    .map(count -> count.getKey() + "=" + count.getValue())
                    .collect(Collectors.joining(","))
        });
    }

    /** As sacct's text gives it. */
    private static String id(JsonNode job) {
        String array = number(job.at("/array/job_id"));
        String task = number(job.at("/array/task_id"));
        String group = number(job.at("/het/job_id"));
        String offset = number(job.at("/het/job_offset"));
        if (!array.matches("0?") && !task.isEmpty()) {
            return array + "_" + task;
        }
        return !group.matches("0?") && !offset.isEmpty() ? group + "+" + offset : number(job.path("job_id"));
    }

    /** 0 means that it has not happened. */
    private static String instant(JsonNode time, String key) {
        return number(time.path(key)).replaceFirst("^0$", "");
    }

    /** Empty if it is unset or infinite. */
    private static String number(JsonNode node) {
        JsonNode value = node.isObject()
                        && node.path("set").asBoolean(true)
                        && !node.path("infinite").asBoolean()
                ? node.path("number")
                : node;
        return value.isNumber() && value.asLong() >= NO_VALUE ? "" : value.asText("");
    }
}
