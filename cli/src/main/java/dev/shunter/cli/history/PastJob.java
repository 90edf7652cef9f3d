package dev.shunter.cli.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.cli.Converters;
import dev.shunter.cli.output.Terminal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job that has run and ended. One that was rerun is one of these for each end.
 *
 * @param release in microseconds of Unix time: when it was submitted, or if that is later, when it was free to start
 * @param runs with those that failed or were stopped, the last one last
 * @param postponed whether it had to wait for its time to begin, or for other jobs
 */
record PastJob(String id, JobSpec spec, long release, List<JobInfo.Run> runs, boolean postponed) {

    /** In the order of their releases. */
    static List<PastJob> read(ShunterClient client, String pool, @Nullable Duration since) {
        List<JobInfo> ended = new ArrayList<>();
        JobQuery query = JobQuery.builder()
                .pool(pool)
                .states(JobState.named(List.of("ended")))
                .since(requireNonNullElse(since, JobQuery.EVER))
                .runs(true)
                .build();
        client.jobs(query, new JobQuery.Sink() {
            @Override
            public void job(JobInfo job) {
                ended.add(job);
            }

            @Override
            public void note(String text) {
                Terminal.note(text);
            }
        });
        Collections.reverse(ended);
        Map<String, Long> ends = new HashMap<>();
        Map<String, Integer> uses = new HashMap<>();
        List<PastJob> jobs = new ArrayList<>();
        for (JobInfo job : ended) {
            if (!job.runs().isEmpty()) {
                jobs.add(of(job, uses.merge(job.id(), 1, Integer::sum), ends));
            }
            Stream.of(job.id(), job.array())
                    .filter(Objects::nonNull)
                    .forEach(id -> ends.put(id, micros(requireNonNull(job.endedAt()))));
        }
        jobs.sort(Comparator.comparingLong(PastJob::release));
        return jobs;
    }

    /** @param ends of the jobs and arrays that ended before it */
    private static PastJob of(JobInfo job, int use, Map<String, Long> ends) {
        JobSpec spec =
                requireNonNullElseGet(job.spec(), () -> JobSpec.builder("").build());
        Scheduling asked = spec.scheduling();
        long submitted = micros(job.submittedAt());
        long latest = micros(requireNonNull(job.endedAt()))
                - job.runs().stream()
                        .mapToLong(run -> Converters.micros(run.time()))
                        .sum();
        List<String> counterparts = asked.afterTask().stream()
                .map(array -> array + job.id().substring(job.id().lastIndexOf('.')))
                .toList();
        long free = Stream.of(asked.after(), asked.afterAny(), asked.afterFailure(), counterparts)
                .flatMap(List::stream)
                .mapToLong(other -> ends.getOrDefault(other, 0L))
                .reduce(asked.begin() == null ? 0 : micros(asked.begin()), Math::max);
        long release = Math.max(submitted, Math.min(free, latest));
        return new PastJob(use == 1 ? job.id() : job.id() + "#" + use, spec, release, job.runs(), release > submitted);
    }

    private static long micros(Instant time) {
        return 1000 * time.toEpochMilli();
    }
}
