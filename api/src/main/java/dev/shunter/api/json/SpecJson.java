package dev.shunter.api.json;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Tasks;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What is submitted. A job's three parts share one object, with the keys that the job has on the topics. */
public final class SpecJson {
    private static final JobSpec USUAL = JobSpec.builder("").build();
    private static final Origin NOWHERE = new Origin(null, null, null, false);

    private SpecJson() {}

    /** It leaves out what is at its default. */
    public static Map<String, @Nullable Object> of(JobSpec job) {
        Map<String, @Nullable Object> json = JsonText.object("pool", job.pool(), "job", job.id());
        json.putAll(JsonRecords.write(job.launch(), USUAL.launch()));
        json.putAll(JsonRecords.write(job.needs(), USUAL.needs()));
        json.putAll(JsonRecords.write(job.scheduling(), USUAL.scheduling()));
        Signal.Alarm alarm = job.launch().alarm();
        if (alarm != null) {
            json.put(
                    "alarm",
                    JsonText.object(
                            "signal",
                            alarm.signal().name(),
                            "to",
                            alarm.signal().to(),
                            "before",
                            alarm.before()));
        }
        json.put("labels", job.labels().isEmpty() ? null : job.labels());
        json.put("numbering", job.numbering());
        JobSpec.Membership array = job.array();
        if (array != null) {
            json.put("array", array.id());
            json.put("array_size", array.size());
        }
        json.put("rerun_of", job.rerunOf());
        json.values().removeIf(Objects::isNull);
        return json;
    }

    static JobSpec job(JsonObject json, String pool) {
        String array = json.textOrNull("array");
        return new JobSpec(
                pool,
                json.textOrNull("job"),
                JsonRecords.read(json, USUAL.needs()),
                scheduling(json),
                JsonRecords.read(json, USUAL.launch()),
                json.has("labels") ? json.textsByName("labels") : Map.of(),
                json.objectOrNull("numbering", tasks -> tasks.as(Numbering.class)),
                array == null ? null : new JobSpec.Membership(array, json.integer("array_size")),
                json.objectOrNull("rerun_of", SpecJson::earlierEnd));
    }

    /** The key {@code time} has a time for each class, or one for any. */
    private static Scheduling scheduling(JsonObject json) {
        if (!json.has("time") || json.hasObject("time")) {
            return JsonRecords.read(json, USUAL.scheduling());
        } else if (json.has("any_time")) {
            throw json.fault("time", "must be an object beside any_time");
        }
        return JsonRecords.read(
                json.without("time"),
                USUAL.scheduling().toBuilder().time(json.duration("time")).build());
    }

    public static Signal signal(JsonObject json) {
        return JsonRecords.read(json, new Signal(json.text("signal"), Signal.Target.ALL));
    }

    static Signal.Alarm alarm(JsonObject json) {
        return new Signal.Alarm(signal(json), json.duration("before"));
    }

    private static JobSpec.EarlierEnd earlierEnd(JsonObject json) {
        if (!json.constant("outcome", JobState.values()).hasEnded()) {
            throw json.fault("outcome", "must be that of a job which has ended");
        }
        if (json.has("progress") && !json.object("progress").has("array")) {
            throw json.fault("progress.array", "is missing");
        }
        return json.as(JobSpec.EarlierEnd.class);
    }

    private static Origin origin(JsonObject json) {
        Origin origin = JsonRecords.read(json, NOWHERE);
        json.refuseOthers();
        return origin;
    }

    /** It leaves out what is to stay. */
    public static Map<String, @Nullable Object> of(Changes changes) {
        return JsonRecords.write(changes, Changes.builder().build());
    }

    public static Changes changes(JsonObject json) {
        return JsonRecords.read(json, Changes.builder().build());
    }

    /** An array is for its pool's route, and any other for the route of lists. */
    public static Object of(Submission submission) {
        List<Map<String, @Nullable Object>> jobs =
                submission.jobs().stream().map(SpecJson::of).toList();
        Optional.ofNullable(submission.defaultOwner())
                .ifPresent(owner -> jobs.forEach(job -> job.putIfAbsent("owner", owner)));
        Tasks tasks = submission.tasks();
        Map<String, @Nullable Object> json = tasks == null ? JsonText.object("jobs", jobs) : jobs.get(0);
        if (tasks != null) {
            json.put("tasks", tasks.ranges());
            json.put("lines", tasks.lines());
        }
        Origin origin = submission.origin();
        if (origin != null) {
            json.put("origin", origin);
        }
        json.put("wait", submission.waits());
        return json;
    }

    /**
     * One job or an array.
     *
     * @param ids gives the id, or null for a random one, of the job at an index that names none
     */
    public static Submission submission(JsonObject json, String pool, IntFunction<@Nullable String> ids) {
        if (json.has("pool") && !json.text("pool").equals(pool)) {
            throw json.fault("pool", "names another pool than the path does");
        }
        JobSpec job = named(job(json, pool), ids.apply(0));
        Tasks tasks = tasks(json);
        return withOptions(json, tasks == null ? Submission.of(job) : Submission.ofArray(job, tasks));
    }

    /** A list of jobs, each of which names its pool. */
    public static Submission list(JsonObject json, IntFunction<@Nullable String> ids) {
        List<JobSpec> jobs = json.objects("jobs", each -> {
            JobSpec job = job(each, each.text("pool"));
            each.refuseOthers();
            return job;
        });
        return withOptions(
                json,
                Submission.of(IntStream.range(0, jobs.size())
                        .mapToObj(i -> named(jobs.get(i), ids.apply(i)))
                        .toList()));
    }

    private static JobSpec named(JobSpec job, @Nullable String id) {
        return job.id() != null ? job : job.toBuilder().id(id).build();
    }

    private static Submission withOptions(JsonObject json, Submission given) {
        Submission submission = given.from(json.objectOrNull("origin", SpecJson::origin));
        return json.flag("wait") ? submission.andWait() : submission;
    }

    private static @Nullable Tasks tasks(JsonObject json) {
        List<String> lines = json.texts("lines");
        if (!json.has("tasks") && !json.has("lines")) {
            return null;
        } else if (!json.has("tasks") && lines.isEmpty()) {
            throw json.fault("lines", "is empty");
        }
        Tasks numbers = Tasks.parse(json.has("tasks") ? json.text("tasks") : "1-" + lines.size());
        return lines.isEmpty() ? numbers : numbers.withLines(lines);
    }
}
