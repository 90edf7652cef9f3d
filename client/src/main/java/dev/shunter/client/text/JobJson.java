package dev.shunter.client.text;

import dev.shunter.api.History;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.client.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jobs as {@code --json} and the monitor's routes give them. Times are seconds. */
public final class JobJson {
    private JobJson() {}

    public static Map<String, @Nullable Object> of(JobInfo job) {
        JobSpec spec = job.spec();
        Map<String, @Nullable Object> json = Json.object(
                "pool", job.pool(), "job", job.id(), "state", job.state().label());
        json.put("array", job.array());
        json.put("owner", spec == null ? null : spec.scheduling().owner());
        json.put("kind", spec == null ? null : spec.scheduling().kind());
        json.put("args", spec == null ? null : spec.launch().arguments());
        json.put("weight", spec == null ? null : spec.scheduling().weight());
        json.put("slots", spec == null ? null : spec.needs().slots());
        json.put("attempt", job.attempt());
        json.put("machine", job.machine());
        json.put("submitted_at", unix(job.submittedAt()));
        json.put("started_at", unix(job.startedAt()));
        json.put("ended_at", unix(job.endedAt()));
        json.put("age", seconds(job.age()));
        json.put("run_time", seconds(job.runTime()));
        json.put("expected_time", seconds(job.expectedTime()));
        json.put("overdue", job.overdue());
        json.put("exit_status", job.exitStatus());
        json.put("why", job.why());
        return json;
    }

    public static Map<String, @Nullable Object> of(JobCounts array) {
        return Json.object(
                "array",
                array.id(),
                "size",
                array.size(),
                "accepted",
                array.accepted(),
                "succeeded",
                array.succeeded(),
                "failed",
                array.failed(),
                "cancelled",
                array.cancelled());
    }

    public static Map<String, @Nullable Object> of(History history) {
        Map<String, @Nullable Object> json =
                Json.object("pool", history.pool(), "job", history.id(), "state", history.state());
        json.put(
                "events",
                history.events().stream()
                        .map(event -> new Json.Raw(event.json()))
                        .toList());
        if (history.events().isEmpty()) {
            JobCounts array = history.array();
            json.put("progress", array == null ? null : of(array));
        }
        return json;
    }

    private static @Nullable Double unix(@Nullable Instant time) {
        return time == null ? null : time.toEpochMilli() / 1e3;
    }

    private static @Nullable Double seconds(@Nullable Duration time) {
        return time == null ? null : Figures.inSeconds(time);
    }
}
