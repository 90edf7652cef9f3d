package dev.shunter.cli.history;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonText;
import dev.shunter.cli.Converters;
import dev.shunter.cli.output.Terminal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job that has run and ended. One that was rerun is one of these for each end.
 *
 * @param release in microseconds of Unix time: when it was submitted, or if that is later, when it was free to start
 * @param runs with those that failed or were stopped, the last one last
 * @param postponed whether it had to wait for its time to begin, or for other jobs
 */
record PastJob(String id, JobSpec spec, long release, double weight, List<Run> runs, boolean postponed) {
    /** The time is in microseconds. */
    record Run(String machineClass, long time) {}

    private static final Duration ALL_THAT_IS_KEPT = Duration.ofDays(3650);

    /** In the order of their releases. The events have the runs, and the list of jobs has what each asked for. */
    static List<PastJob> read(ShunterClient client, String pool, @Nullable Duration since) {
        Map<String, JobSpec> specs = new HashMap<>();
        Instant now = Instant.now();
        Duration back = requireNonNullElse(since, ALL_THAT_IS_KEPT);
        client.jobs(
                JobQuery.builder().pool(pool).since(back).brief(true).build(),
                job -> Stream.ofNullable(job.spec()).forEach(spec -> specs.put(job.id(), spec)));
        Reader reader = new Reader(specs);
        client.watch(
                EventQuery.builder()
                        .pool(pool)
                        .types(List.of("requeue", "completion"))
                        .fromBeginning(since == null)
                        .since(since == null ? null : now.minus(back))
                        .follow(false)
                        .build(),
                reader);
        reader.jobs.sort(Comparator.comparingLong(PastJob::release));
        return reader.jobs;
    }

    private static final class Reader implements Listener {
        private final Map<String, JobSpec> specs;
        private final List<PastJob> jobs = new ArrayList<>();
        private final Map<String, List<Run>> earlierRuns = new HashMap<>();

        /** Of jobs and arrays. */
        private final Map<String, Long> ends = new HashMap<>();

        private final Map<String, Integer> uses = new HashMap<>();

        /** The Unix time at which the pool's clock was 0, which moves only if the pool is opened again. */
        private long zero;

        Reader(Map<String, JobSpec> specs) {
            this.specs = specs;
        }

        @Override
        public void note(String text) {
            Terminal.note(text);
        }

        @Override
        public void event(Event event) {
            JsonObject json = JsonText.read(event.json());
            String id = json.text("job");
            long time = micros(json, "time");
            List<Run> runs = requireNonNullElse(earlierRuns.remove(id), new ArrayList<>());
            if (json.has("start")) {
                runs.add(new Run(json.text("machine_class"), time - micros(json, "start")));
            }
            if (event.type().equals("requeue")) {
                earlierRuns.put(id, runs);
                return;
            }
            long seen = event.time().toEpochMilli() * 1000 - time;
            zero = Math.abs(seen - zero) > 1_000_000 ? seen : zero;
            if (!runs.isEmpty()) {
                add(id, json, runs);
            }
            ends.put(id, zero + time);
            Stream.ofNullable(event.array()).forEach(array -> ends.put(array, zero + time));
        }

        private void add(String id, JsonObject end, List<Run> runs) {
            JobSpec spec = requireNonNullElseGet(
                    specs.get(id), () -> JobSpec.builder("").build());
            Scheduling asked = spec.scheduling();
            long submitted = zero + micros(end, "release");
            long latest = zero
                    + micros(end, "time")
                    - runs.stream().mapToLong(Run::time).sum();
            long free = Stream.of(asked.after(), asked.afterAny(), asked.afterFailure())
                    .flatMap(List::stream)
                    .mapToLong(other -> ends.getOrDefault(other, 0L))
                    .reduce(asked.begin() == null ? 0 : asked.begin().toEpochMilli() * 1000, Math::max);
            long release = Math.max(submitted, Math.min(free, latest));
            int use = uses.merge(id, 1, Integer::sum);
            jobs.add(new PastJob(
                    use == 1 ? id : id + "#" + use, spec, release, end.real("weight"), runs, release > submitted));
        }

        private static long micros(JsonObject json, String key) {
            return Converters.micros(json.duration(key));
        }
    }
}
