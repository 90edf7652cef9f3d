package dev.shunter.client;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.Received;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Picks a job's own events from all that name its id. */
public final class JobHistory {
    private static final int MAX_EVENTS = 1000;

    /** Names a job among those of all pools. */
    public record JobKey(@Nullable String pool, @Nullable String job) {
        public static JobKey of(SpecificRecordBase record) {
            return new JobKey(Records.pool(record), Records.job(record));
        }
    }

    private JobHistory() {}

    /**
     * The events of the latest job with the id, in order. Of those before its last rerun, only the ones that say what a user
     * did. If there is no such job, the rejections of its submission.
     */
    public static <T> List<T> ofLatest(List<T> named, Function<T, Received> eventOf) {
        Comparator<Received> inOrder = Comparator.comparingLong(JobHistory::placeOf)
                .thenComparing(event -> Records.follows(event.record()) != null);
        List<Received> arrivals = named.stream()
                .map(eventOf)
                .filter(JobHistory::isArrival)
                .sorted(Comparator.comparingLong(Received::timestamp)
                        .thenComparing(inOrder)
                        .reversed())
                .toList();
        Predicate<Received> belongs = arrivals.isEmpty() ? any -> true : since(arrivals);
        List<T> events = named.stream()
                .filter(each -> belongs.test(eventOf.apply(each)))
                .sorted(Comparator.comparing(eventOf, inOrder))
                .toList();
        return IntStream.range(0, events.size())
                .filter(i -> i < MAX_EVENTS || eventOf.apply(events.get(i)).record() instanceof Completion)
                .mapToObj(events::get)
                .toList();
    }

    /** The arrivals are the latest first. */
    private static Predicate<Received> since(List<Received> arrivals) {
        Received arrival = arrivals.get(0);
        Predicate<Received> inPool =
                event -> Objects.equals(Records.pool(event.record()), Records.pool(arrival.record()));
        Received origin = arrivals.stream()
                .filter(inPool)
                .filter(event -> event.record().get("attempt").equals(1))
                .findFirst()
                .orElse(arrival);
        return inPool.and(event -> event.timestamp() >= origin.timestamp()
                && placeOf(event) >= placeOf(event.by() == null ? arrival : origin));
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
