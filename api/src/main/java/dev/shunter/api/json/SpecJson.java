package dev.shunter.api.json;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Tasks;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What is submitted. A job has the keys that it has on the topics. */
public final class SpecJson {
    private static final JobSpec USUAL = JobSpec.builder("").build();

    private SpecJson() {}

    /** It leaves out what is at its default, so that an older API takes a job which needs nothing new. */
    public static Map<String, @Nullable Object> of(JobSpec job) {
        Map<String, @Nullable Object> json = all(job);
        Map<String, @Nullable Object> usual = all(USUAL);
        json.entrySet()
                .removeIf(entry ->
                        !entry.getKey().equals("pool") && Objects.equals(entry.getValue(), usual.get(entry.getKey())));
        json.forEach((key, value) -> {
            if (value instanceof Double number && !Double.isFinite(number)) {
                throw new IllegalArgumentException("the " + key + " is not a number");
            }
        });
        return json;
    }

    private static Map<String, @Nullable Object> all(JobSpec job) {
        Scheduling scheduling = job.scheduling();
        JobSpec.Membership array = job.array();
        JobSpec.EarlierEnd end = job.rerunOf();
        Map<String, @Nullable Object> json = JsonText.object("pool", job.pool(), "job", job.id());
        Launch launch = job.launch();
        json.put("args", launch.arguments());
        json.put("shell", launch.shell());
        json.put("script", launch.script());
        json.put("directory", launch.directory());
        json.put("variables", launch.variables());
        json.put("patterns", launch.patterns());
        json.put("umask", octal(launch.umask()));
        json.put("output", launch.output());
        json.put("error", launch.error());
        json.put("append", launch.append());
        json.put("memory_margin", launch.memoryMargin());
        json.put("stop_signal", launch.stopSignal());
        json.put("stop_grace", launch.stopGrace());
        json.put("warn_before", launch.warnBefore());
        json.put("alarm", launch.alarm() == null ? null : of(launch.alarm()));
        json.put("labels", job.labels());
        Numbering numbering = job.numbering();
        json.put(
                "numbering",
                numbering == null
                        ? null
                        : JsonText.object("first_task", numbering.firstTask(), "last_task", numbering.lastTask()));
        json.put("slots", job.needs().slots());
        json.put("memory", job.needs().memory());
        json.put("gpus", job.needs().gpus());
        json.put("resources", job.needs().resources());
        json.put("classes", job.needs().classes());
        json.put("weight", scheduling.weight());
        json.put("time", scheduling.timesByClass());
        json.put("any_time", scheduling.time());
        json.put("scv", scheduling.scv());
        json.put("kind", scheduling.kind());
        json.put("size", scheduling.size());
        json.put("owner", scheduling.owner());
        json.put("retries", scheduling.retries());
        json.put("time_limit", scheduling.timeLimit());
        json.put("max_lost_workers", scheduling.maxLostWorkers());
        json.put("after", scheduling.after());
        json.put("after_any", scheduling.afterAny());
        json.put("after_failure", scheduling.afterFailure());
        json.put("throttle", scheduling.throttle());
        json.put("hold", scheduling.hold());
        json.put("begin", scheduling.begin());
        json.put("resumable", scheduling.resumable());
        json.put("array", array == null ? null : array.id());
        json.put("array_size", array == null ? null : array.size());
        json.put("rerun_of", end == null ? null : of(end));
        return json;
    }

    public static Map<String, @Nullable Object> of(Signal signal) {
        return JsonText.object("signal", signal.name(), "to", signal.to());
    }

    public static Signal signal(JsonObject json) {
        return new Signal(
                json.text("signal"), json.has("to") ? json.constant("to", Signal.Target.values()) : Signal.Target.ALL);
    }

    private static Object of(Signal.Alarm alarm) {
        Map<String, @Nullable Object> json = of(alarm.signal());
        json.put("before", alarm.before());
        return json;
    }

    private static Object of(JobSpec.EarlierEnd end) {
        JobCounts array = end.array();
        return JsonText.object(
                "attempt",
                end.attempt(),
                "outcome",
                end.outcome(),
                "progress",
                array == null ? null : JobJson.of(array));
    }

    static JobSpec job(JsonObject json, String pool) {
        Needs.Builder needs = Needs.builder().classes(json.texts("classes")).resources(json.counts("resources"));
        set(json, "memory", JsonObject::size, needs::memory);
        set(json, "gpus", JsonObject::integer, needs::gpus);
        set(json, "slots", JsonObject::integer, needs::slots);
        String array = json.textOrNull("array");
        return JobSpec.builder(pool)
                .id(json.textOrNull("job"))
                .needs(needs.build())
                .scheduling(scheduling(json))
                .launch(launch(json))
                .labels(json.has("labels") ? variables(json, "labels") : Map.of())
                .numbering(json.objectOrNull(
                        "numbering", tasks -> new Numbering(tasks.integer("first_task"), tasks.integer("last_task"))))
                .array(array == null ? null : new JobSpec.Membership(array, json.integer("array_size")))
                .rerunOf(json.objectOrNull("rerun_of", SpecJson::earlierEnd))
                .build();
    }

    private static Launch launch(JsonObject json) {
        Launch.Builder launch = Launch.builder()
                .arguments(json.texts("args"))
                .shell(json.flag("shell"))
                .script(json.textOrNull("script"))
                .directory(json.textOrNull("directory"))
                .umask(umask(json))
                .output(json.textOrNull("output"))
                .error(json.textOrNull("error"))
                .append(json.flag("append"))
                .alarm(json.objectOrNull("alarm", alarm -> new Signal.Alarm(signal(alarm), alarm.duration("before"))))
                .stopSignal(json.textOrNull("stop_signal"))
                .stopGrace(json.orNull("stop_grace", JsonObject::duration))
                .warnBefore(json.orNull("warn_before", JsonObject::duration));
        set(json, "variables", SpecJson::variables, launch::variables);
        set(json, "memory_margin", JsonObject::size, launch::memoryMargin);
        set(json, "patterns", SpecJson::variables, launch::patterns);
        return launch.build();
    }

    private static Map<String, String> variables(JsonObject json, String key) {
        JsonObject given = json.object(key);
        Map<String, String> variables = new HashMap<>();
        given.keys().forEach(name -> variables.put(name, given.text(name)));
        return variables;
    }

    private static @Nullable Integer umask(JsonObject json) {
        String digits = json.textOrNull("umask");
        if (digits != null && !digits.matches("0?[0-7]{3}")) {
            throw json.fault("umask", "must be three octal digits, like \"022\"");
        }
        return digits == null ? null : Integer.valueOf(digits, 8);
    }

    private static @Nullable String octal(@Nullable Integer umask) {
        return umask == null ? null : Integer.toOctalString(01000 + umask).substring(1);
    }

    private static Object of(Origin origin) {
        return JsonText.object(
                "directory",
                origin.directory(),
                "variables",
                origin.variables(),
                "umask",
                octal(origin.umask()),
                "separate_streams",
                origin.separateStreams());
    }

    private static Origin origin(JsonObject json) {
        Origin origin = new Origin(
                json.textOrNull("directory"),
                json.orNull("variables", SpecJson::variables),
                umask(json),
                json.flag("separate_streams"));
        json.refuseOthers();
        return origin;
    }

    private static JobSpec.EarlierEnd earlierEnd(JsonObject json) {
        JobState outcome = json.constant("outcome", JobState.values());
        if (!outcome.hasEnded()) {
            throw json.fault("outcome", "must be that of a job which has ended");
        }
        return new JobSpec.EarlierEnd(json.integer("attempt"), outcome, json.objectOrNull("progress", JobJson::counts));
    }

    private static Scheduling scheduling(JsonObject json) {
        Scheduling.Builder scheduling = Scheduling.builder()
                .kind(json.textOrNull("kind"))
                .owner(json.textOrNull("owner"))
                .after(json.texts("after"))
                .afterAny(json.texts("after_any"))
                .afterFailure(json.texts("after_failure"))
                .hold(json.flag("hold"))
                .resumable(json.flag("resumable"));
        if (json.hasObject("time")) {
            JsonObject times = json.object("time");
            Map<String, Duration> byClass = new LinkedHashMap<>();
            times.keys().forEach(name -> byClass.put(name, times.duration(name)));
            scheduling.timesByClass(byClass);
        } else if (json.has("time") && json.has("any_time")) {
            throw json.fault("time", "must be an object beside any_time");
        } else {
            set(json, "time", JsonObject::duration, scheduling::time);
        }
        set(json, "any_time", JsonObject::duration, scheduling::time);
        set(json, "weight", JsonObject::real, scheduling::weight);
        set(json, "scv", JsonObject::real, scheduling::scv);
        set(json, "size", JsonObject::real, scheduling::size);
        set(json, "retries", JsonObject::integer, scheduling::retries);
        set(json, "time_limit", JsonObject::duration, scheduling::timeLimit);
        set(json, "max_lost_workers", JsonObject::integer, scheduling::maxLostWorkers);
        set(json, "throttle", JsonObject::integer, scheduling::throttle);
        set(json, "begin", JsonObject::instant, scheduling::begin);
        return scheduling.build();
    }

    /** It leaves out what is to stay. */
    public static Map<String, @Nullable Object> of(Changes changes) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("time_limit", changes.timeLimit());
        json.put("retries", changes.retries());
        json.put("slots", changes.slots());
        json.put("memory", changes.memory());
        json.put("gpus", changes.gpus());
        json.put("resources", changes.resources().isEmpty() ? null : changes.resources());
        json.put("classes", changes.classes());
        json.put("throttle", changes.throttle());
        json.put("hold", changes.hold());
        json.put("begin", changes.begin());
        json.values().removeIf(Objects::isNull);
        return json;
    }

    public static Changes changes(JsonObject json) {
        return Changes.builder()
                .timeLimit(json.orNull("time_limit", JsonObject::duration))
                .retries(json.orNull("retries", JsonObject::integer))
                .slots(json.orNull("slots", JsonObject::integer))
                .memory(json.orNull("memory", JsonObject::size))
                .gpus(json.orNull("gpus", JsonObject::integer))
                .resources(json.counts("resources"))
                .classes(json.orNull("classes", JsonObject::texts))
                .throttle(json.orNull("throttle", JsonObject::integer))
                .hold(json.orNull("hold", JsonObject::flag))
                .begin(json.orNull("begin", JsonObject::instant))
                .build();
    }

    private static <T> void set(
            JsonObject json, String key, BiFunction<JsonObject, String, T> reader, Consumer<T> setter) {
        if (json.has(key)) {
            setter.accept(reader.apply(json, key));
        }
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
            json.put("origin", of(origin));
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
