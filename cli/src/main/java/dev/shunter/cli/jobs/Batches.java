package dev.shunter.cli.jobs;

import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.Conversation;
import dev.shunter.client.JobHistory;
import dev.shunter.client.Received;
import dev.shunter.client.text.EventLines;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RepeatDetails;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Submits any number of jobs to one pool, a batch at a time, so that memory stays bounded. */
final class Batches implements Conversation.Listener, AutoCloseable {
    private static final int BATCH_JOBS = 20_000;
    private static final int BATCH_CHARS = 4 << 20;
    private static final int ERRORS_SHOWN = 10;

    private final Conversation conversation;
    private final Set<String> unanswered = new HashSet<>();
    private final Holds holds = new Holds();
    private long chars;
    private long accepted;
    private long lastSequence;
    private long repeated;
    private long refused;

    Batches(Cluster cluster, String pool) {
        this.conversation = new Conversation(cluster, pool);
    }

    void add(JobRequest job) {
        unanswered.add(job.getJob());
        conversation.send(job);
        chars += Stream.concat(job.getArgs().stream(), job.getAfter().stream())
                .mapToLong(String::length)
                .sum();
        if (unanswered.size() >= BATCH_JOBS || chars >= BATCH_CHARS) {
            awaitAnswers();
        }
    }

    void awaitAnswers() {
        conversation.awaitAnswers(this, unanswered::isEmpty);
        conversation.forgetAnswered();
        chars = 0;
    }

    long accepted() {
        return accepted;
    }

    /** Of the event that accepted the last job, or 0. */
    long lastSequence() {
        return lastSequence;
    }

    /** Those that the pool had taken before, just as they are. */
    long repeated() {
        return repeated;
    }

    long refused() {
        return refused;
    }

    Holds holds() {
        return holds;
    }

    /** Any event shows that the router is at work, perhaps on what one of these jobs has set off. */
    @Override
    public boolean on(Received event) {
        if (JobHistory.isArrival(event) && unanswered.remove(Records.job(event.record()))) {
            accepted++;
            lastSequence = Math.max(lastSequence, Records.sequence(event.record()));
            holds.add(event);
        }
        return true;
    }

    @Override
    public void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
        unanswered.remove(Records.job(request));
        if (details instanceof RepeatDetails repeat && repeat.getDiffers().isEmpty()) {
            repeated++;
        } else if (++refused <= ERRORS_SHOWN) {
            Terminal.error(EventLines.rejected(request, rejection));
        }
    }

    @Override
    public void close() {
        conversation.close();
    }
}
