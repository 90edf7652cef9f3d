package dev.shunter.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Finds what has happened to a job in the event topics, from the newest end, so that no index has to be kept. */
public final class JobHistory {
    private static final long FIRST_LOOK = 10_000;
    private static final int MAX_EVENTS = 1000;

    /** A mistyped id would otherwise have every retained event read. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** Names a job among those of all pools. */
    public record JobKey(@Nullable String pool, @Nullable String job) {
        public static JobKey of(SpecificRecordBase record) {
            return new JobKey(Records.pool(record), Records.job(record));
        }
    }

    private JobHistory() {}

    /** The last event of this type that the topic holds, for each of these jobs that has one. */
    public static <T> Map<JobKey, T> latest(
            Cluster cluster, @Nullable String pool, Topic topic, Class<T> type, Set<JobKey> jobs) {
        Map<JobKey, T> found = new HashMap<>();
        try (TopicReader reader = new TopicReader(cluster, List.of(topic), pool, From.BEGINNING)) {
            reader.readToEnd(event -> {
                if (type.isInstance(event.record()) && jobs.contains(JobKey.of(event.record()))) {
                    found.put(JobKey.of(event.record()), type.cast(event.record()));
                }
            });
        }
        return found;
    }

    /**
     * The events of the latest job with this id, in order, as far as retention has kept them. Of those before its last rerun,
     * only the ones that say what a user did. If there is no such job, the rejections of its submission.
     *
     * @param pool null to search them all
     */
    public static List<Received> of(Cluster cluster, @Nullable String pool, String job) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        Received arrival = latestArrival(cluster, pool, job, any -> true, deadline);
        if (arrival != null && !job.equals(Records.job(arrival.record()))) {
            // An array has had the id since any job did.
            return List.of();
        }
        long first = arrival == null ? 0 : Records.sequence(arrival.record());
        Received origin = arrival == null ? null : originOf(cluster, arrival, deadline);
        List<Received> events = new ArrayList<>();
        try (TopicReader reader = arrival == null
                ? new TopicReader(
                        cluster, List.of(Topic.STARTS, Topic.COMPLETIONS, Topic.REJECTIONS), pool, From.BEGINNING)
                : new TopicReader(
                        cluster,
                        Topic.EVENTS,
                        Records.pool(arrival.record()),
                        new From.Time(requireNonNull(origin).timestamp()))) {
            reader.readToEnd(event -> {
                checkTime(deadline);
                if (job.equals(Records.job(event.record()))
                        && (placeOf(event) >= first
                                || (event.by() != null && origin != null && placeOf(event) >= placeOf(origin)))
                        && !(arrival == null && refusesACancel(event.record()))
                        && (events.size() < MAX_EVENTS || event.record() instanceof Completion)) {
                    events.add(event);
                }
            });
        }
        events.sort(Comparator.comparingLong(JobHistory::placeOf)
                .thenComparing(event -> Records.follows(event.record()) != null));
        return events;
    }

    /** The job's first arrival, or if that is no longer kept, this one. */
    private static Received originOf(Cluster cluster, Received arrival, long deadline) {
        String job = requireNonNull(Records.job(arrival.record()));
        Predicate<Received> isFirst = event -> job.equals(Records.job(event.record()))
                && (event.record() instanceof Hold hold
                                ? hold.getAttempt()
                                : ((Assignment) event.record()).getAttempt())
                        == 1;
        return isFirst.test(arrival)
                ? arrival
                : requireNonNullElse(
                        latestArrival(cluster, Records.pool(arrival.record()), job, isFirst, deadline), arrival);
    }

    /** The rejection of an input that could not be read has no number, and goes last. */
    private static long placeOf(Received event) {
        long sequence = requireNonNullElse(Records.follows(event.record()), Records.sequence(event.record()));
        return sequence == 0 ? Long.MAX_VALUE : sequence;
    }

    /** One word for where the job stands after these events. */
    public static String state(List<Received> events) {
        String state = "rejected";
        for (Received event : events) {
            SpecificRecordBase record = event.record();
            if (record instanceof Completion completion) {
                state = completion.getOutcome().name().toLowerCase(Locale.ROOT);
            } else if (!(record instanceof Rejection)) {
                if (record instanceof Start
                        || Records.follows(record) != null
                        || (record instanceof Stop && event.stop() != null)) {
                    state = "running";
                } else if (record instanceof Stop) {
                    state = "stopping";
                } else if (record instanceof Hold) {
                    state = "held";
                } else {
                    state = "queued";
                }
            }
        }
        return state;
    }

    /** Such a rejection names an id, but shows no job of that id. */
    private static boolean refusesACancel(SpecificRecordBase event) {
        if (!(event instanceof Rejection rejection)) {
            return false;
        }
        byte[] input = new byte[rejection.getInput().remaining()];
        rejection.getInput().duplicate().get(input);
        try {
            SpecificRecordBase request = Codec.decode(Topic.ARRIVALS, input, rejection.getPool());
            return request instanceof CancelJob || request instanceof JobChange;
        } catch (WireException e) {
            // Only the start of a long input is quoted, and a cancel is short.
            return false;
        }
    }

    private static void checkTime(long deadline) {
        if (System.nanoTime() - deadline > 0) {
            throw new ClusterException("gave up the search after " + PATIENCE.toSeconds()
                    + " s; 'shunter watch --no-follow --job ID' reads the topics whole");
        }
    }

    private static @Nullable Received latestArrival(
            Cluster cluster, @Nullable String pool, String job, Predicate<Received> wanted, long deadline) {
        for (long back = FIRST_LOOK; ; back *= 8) {
            AtomicReference<@Nullable Received> latest = new AtomicReference<>();
            try (TopicReader reader = new TopicReader(cluster, List.of(Topic.ASSIGNMENTS), pool, new From.Last(back))) {
                reader.readToEnd(event -> {
                    checkTime(deadline);
                    Received other = latest.get();
                    JobDetails details = event.job();
                    if ((job.equals(Records.job(event.record())) || (details != null && job.equals(details.getArray())))
                            && isArrival(event)
                            && wanted.test(event)
                            && (other == null || event.timestamp() >= other.timestamp())) {
                        latest.set(event);
                    }
                });
                if (latest.get() != null || reader.readsAll()) {
                    return latest.get();
                }
            }
        }
    }

    /** Whether this is a job's first event, which says that the router has accepted it. */
    public static boolean isArrival(Received event) {
        JobDetails details = event.job();
        if (event.record() instanceof Assignment assignment) {
            return assignment.getReason().equals("arrived");
        }
        return event.record() instanceof Hold hold
                && hold.getTime() == hold.getRelease()
                && (details != null ? details.getOffset() != null : hold.getAttempt() == 1);
    }
}
