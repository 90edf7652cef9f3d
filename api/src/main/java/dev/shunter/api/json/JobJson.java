package dev.shunter.api.json;

import dev.shunter.api.History;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Tasks;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jobs as {@code --json} and the routes give them. Times are seconds. */
public final class JobJson {
    private JobJson() {}

    public static Map<String, @Nullable Object> of(JobInfo job) {
        JobSpec spec = job.spec();
        Map<String, @Nullable Object> json = JsonText.object(
                "pool", job.pool(), "job", job.id(), "state", job.state().label());
        json.put("array", job.array());
        json.put("owner", spec == null ? null : spec.scheduling().owner());
        json.put("kind", spec == null ? null : spec.scheduling().kind());
        json.put("args", spec == null ? null : spec.launch().arguments());
        if (spec != null && spec.launch().directory() != null) {
            json.put("directory", spec.launch().directory());
        }
        if (job.number() != null) {
            json.put("number", job.number());
        }
        if (spec != null && !spec.labels().isEmpty()) {
            json.put("labels", spec.labels());
        }
        if (job.alike() != null) {
            json.put("alike", job.alike().ranges());
        }
        json.put("weight", spec == null ? null : spec.scheduling().weight());
        json.put("slots", spec == null ? null : spec.needs().slots());
        Needs needs = spec == null ? null : spec.needs();
        if (needs != null
                && (needs.memory() > 0 || needs.gpus() > 0 || !needs.resources().isEmpty())) {
            json.put("memory", needs.memory());
            json.put("gpus", needs.gpus());
            json.put("resources", needs.resources());
        }
        if (needs != null && !(needs.on().isEmpty() && needs.notOn().isEmpty())) {
            json.put("on", needs.on());
            json.put("not_on", needs.notOn());
        }
        if (job.resumed() > 0 || (spec != null && spec.scheduling().resumable())) {
            json.put("resumable", spec != null && spec.scheduling().resumable());
            json.put("resumed", job.resumed());
        }
        json.put("attempt", job.attempt());
        json.put("machine", job.machine());
        json.put("submitted_at", job.submittedAt());
        json.put("started_at", job.startedAt());
        json.put("ended_at", job.endedAt());
        json.put("age", job.age());
        json.put("run_time", job.runTime());
        json.put("expected_time", job.expectedTime());
        json.put("overdue", job.overdue());
        json.put("exit_status", job.exitStatus());
        json.put("why", job.why());
        JobInfo.Usage usage = job.usage();
        if (usage != null) {
            json.put("peak_memory", usage.peakMemory());
            json.put("cpu_time", usage.cpuTime());
            json.put("out_of_memory", usage.outOfMemory());
        }
        if (!job.state().hasEnded()) {
            json.put("hold", spec != null && spec.scheduling().hold());
            json.put("expected_start", job.expectedStart());
            json.put("expected_end", job.expectedEnd());
            json.put("expected_array_end", job.expectedArrayEnd());
        }
        return json;
    }

    public static Map<String, @Nullable Object> of(History history) {
        Map<String, @Nullable Object> json =
                JsonText.object("pool", history.pool(), "job", history.id(), "state", history.state());
        json.put(
                "events",
                history.events().stream()
                        .map(event -> new JsonText.Raw(event.json()))
                        .toList());
        if (history.array() != null || history.events().isEmpty()) {
            json.put("progress", history.array());
        }
        return json;
    }

    /** For the API, with all that was submitted. */
    public static Map<String, @Nullable Object> withSpec(JobInfo job) {
        JobSpec spec = job.spec();
        Map<String, @Nullable Object> json = of(job);
        json.put("reason", job.reason());
        if (!job.runs().isEmpty()) {
            json.put("runs", job.runs());
        }
        json.put("spec", spec == null ? null : SpecJson.of(spec));
        return json;
    }

    public static JobInfo job(JsonObject json) {
        return new JobInfo(
                json.text("pool"),
                json.text("job"),
                json.constant("state", JobState.values()),
                json.textOrNull("array"),
                json.objectOrNull("spec", spec -> SpecJson.job(spec, spec.text("pool"))),
                json.integer("attempt"),
                json.textOrNull("machine"),
                json.instant("submitted_at"),
                json.orNull("started_at", JsonObject::instant),
                json.orNull("ended_at", JsonObject::instant),
                json.duration("age"),
                json.orNull("run_time", JsonObject::duration),
                json.orNull("expected_time", JsonObject::duration),
                json.flag("overdue"),
                json.orNull("exit_status", JsonObject::integer),
                json.textOrNull("why"),
                JobReason.labelled(json.textOrNull("reason")),
                json.orNull("expected_start", JsonObject::instant),
                json.orNull("expected_end", JsonObject::instant),
                json.orNull("expected_array_end", JsonObject::instant),
                json.has("cpu_time")
                        ? new JobInfo.Usage(
                                json.orNull("peak_memory", JsonObject::count),
                                json.duration("cpu_time"),
                                json.flag("out_of_memory"))
                        : null,
                json.has("resumed") ? json.integer("resumed") : 0,
                json.has("alike") ? Tasks.parse(json.text("alike")) : null,
                json.objects("runs", run -> run.as(JobInfo.Run.class)));
    }
}
