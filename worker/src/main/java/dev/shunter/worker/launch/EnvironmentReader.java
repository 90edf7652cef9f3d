package dev.shunter.worker.launch;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.TopicReader;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Fetches jobs' environments by their offsets, and keeps the latest, so that an array's is read once. */
final class EnvironmentReader implements AutoCloseable {
    private static final int KEPT = 16;

    private final Cluster cluster;
    private final Map<LaunchSettings.Reference, Environment> latest = new LinkedHashMap<>(KEPT, 0.75f, true);
    private @Nullable Cursor cursor;

    EnvironmentReader(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Null if the job has none. Throws {@link IOException} if the topic cannot be read. */
    synchronized @Nullable Environment of(Order order) throws CannotStart, IOException {
        LaunchSettings.Reference reference = order.launch().environment();
        if (reference == null) {
            return null;
        }
        if (!latest.containsKey(reference)) {
            fetch(order.start().getPool(), reference);
        }
        Environment found = latest.get(reference);
        if (found == null) {
            throw new CannotStart("the job's variables are no longer in the topic " + cluster.name(Topic.ENVIRONMENTS));
        }
        if (found.getJob() != null
                && !found.getJob()
                        .equals(requireNonNullElse(order.array(), order.start().getJob()))
                && !found.getJob().equals(order.start().getJob())) {
            throw new CannotStart("the job names another job's variables");
        }
        return found;
    }

    private void fetch(String pool, LaunchSettings.Reference reference) throws IOException {
        if (latest.size() >= KEPT) {
            latest.remove(latest.keySet().iterator().next());
        }
        try {
            cursor = cursor != null ? cursor : Cursor.uncommitted(cluster);
            cursor.readAt(
                    new TopicPartition(
                            cluster.name(Topic.ENVIRONMENTS),
                            Cluster.partitionOf(pool, cluster.probe().partitions())),
                    new long[] {reference.offset()},
                    record -> {
                        if (TopicReader.decode(Topic.ENVIRONMENTS, record.value()) instanceof Environment found
                                && found.getId().equals(reference.id())
                                && found.getPool().equals(pool)) {
                            latest.put(reference, found);
                        }
                    });
        } catch (ClusterException e) {
            close();
            throw new IOException("cannot read the job's variables: " + e.getMessage(), e);
        }
    }

    @Override
    public synchronized void close() {
        if (cursor != null) {
            cursor.close();
            cursor = null;
        }
    }
}
