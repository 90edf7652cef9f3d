package dev.shunter.worker;

import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * What a worker tells the router. It notices when the broker has lost reports that it had confirmed, as it does when a backup is put
 * back, and keeps the latest endings so that they can be sent again. It is thread-safe.
 */
final class Reports {

    /** More than all slots can have been running or been handed. */
    private static final int ENDINGS_KEPT = 4096;

    private final Publisher publisher;
    private final AtomicLong confirmed = new AtomicLong(-1);
    private final AtomicBoolean lost = new AtomicBoolean();

    private record Attempt(String job, int number) {}

    /** The start event may come after the ending, if the job was handed ahead. */
    private static final class Memory {
        long startTimestamp = -1;

        @Nullable
        RunEnding ending;
    }

    /** The oldest first. */
    private final Map<Attempt, Memory> runs = new LinkedHashMap<>();

    Reports(Publisher publisher) {
        this.publisher = publisher;
    }

    void send(SpecificRecordBase report) {
        publisher.send(Topic.REPORTS, report, checker());
    }

    synchronized void send(RunEnding ending) {
        Memory run =
                runs.get(new Attempt(ending.report().getJob(), ending.report().getAttempt()));
        if (run != null) {
            run.ending = ending;
        }
        RunDetails details = ending.details();
        if (details == null) {
            send(ending.report());
        } else {
            publisher.send(ending.report(), Codec.DETAILS_HEADER, details, checker());
        }
    }

    /** For a run that is beginning. Its job's id may have been an earlier job's. */
    synchronized void begin(Start order) {
        runs.remove(attemptOf(order));
        runs.put(attemptOf(order), new Memory());
        if (runs.size() > ENDINGS_KEPT) {
            runs.remove(runs.keySet().iterator().next());
        }
    }

    /** Takes the timestamp of a run's start event, which tells that run from any other of the same id and attempt. */
    synchronized void started(Start event, long timestamp) {
        Memory run = runs.get(attemptOf(event));
        if (run != null) {
            run.startTimestamp = timestamp;
        }
    }

    /** The timestamp of the oldest start that it knows, or {@link Long#MAX_VALUE}. */
    synchronized long oldestStart() {
        return runs.values().stream()
                .mapToLong(run -> run.startTimestamp)
                .filter(time -> time >= 0)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    /**
     * Sends the endings of those of these runs that it remembers. The router passes over each that it has had.
     *
     * @param starts each job's last start event that the cluster still has. Its id may since have gone to another job
     */
    synchronized void sendAgain(Collection<Received> starts) {
        for (Received event : starts) {
            Memory run = runs.get(attemptOf((Start) event.record()));
            if (run != null && run.ending != null && run.startTimestamp == event.timestamp()) {
                send(run.ending);
            }
        }
    }

    synchronized boolean remembers(Start order) {
        return runs.containsKey(attemptOf(order));
    }

    private static Attempt attemptOf(Start order) {
        return new Attempt(order.getJob(), order.getAttempt());
    }

    /** A report that is sent after another has been confirmed gets a higher offset, unless that other one has been lost. */
    private Consumer<RecordMetadata> checker() {
        long before = confirmed.get();
        return written -> {
            if (written.hasOffset()) {
                // Several reports may be on their way as the loss happens, and it is to count only once.
                if (written.offset() <= before && written.offset() <= confirmed.get()) {
                    lost.set(true);
                }
                confirmed.set(written.offset());
            }
        };
    }

    /** Whether some have been lost since the last call. Throws {@link ClusterException} if one could not be written. */
    boolean takeLoss() {
        publisher.check();
        return lost.getAndSet(false);
    }
}
