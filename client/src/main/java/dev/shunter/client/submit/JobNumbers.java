package dev.shunter.client.submit;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.LongSummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * Gives out job numbers. Each is one more than an offset in one partition, so the broker makes them unique and rising, whoever asks,
 * and there is no counter to store. It is thread-safe.
 */
public final class JobNumbers implements AutoCloseable {
    private static final int TRIES = 10;

    private final Cluster cluster;
    private @Nullable Publisher publisher;

    public JobNumbers(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Returns the first. Another process may write between two batches of a long run, which is then taken afresh. */
    public long take(int count) {
        if (count < 1 || count > Numbering.MOST) {
            throw new IllegalArgumentException("the count of numbers must be from 1 to " + Numbering.MOST);
        }
        cluster.probe().requireWritable(Topic.NUMBERS);
        for (int tries = 0; tries < TRIES; tries++) {
            LongSummaryStatistics offsets = write(count);
            if (offsets.getMax() - offsets.getMin() < count) {
                return offsets.getMin() + 1;
            }
        }
        throw new ClusterException(
                Code.UNAVAILABLE, "others keep taking numbers between these " + count + "; try again");
    }

    private synchronized LongSummaryStatistics write(int count) {
        publisher = publisher != null ? publisher : Publisher.prompt(cluster);
        return publisher.putNumbers(count);
    }

    @Override
    public synchronized void close() {
        if (publisher != null) {
            publisher.close(Duration.ZERO);
        }
    }
}
