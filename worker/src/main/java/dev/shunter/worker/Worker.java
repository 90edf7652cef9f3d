package dev.shunter.worker;

import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.From;
import dev.shunter.client.Publisher;
import dev.shunter.client.Received;
import dev.shunter.client.TopicReader;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Joins a live pool with one machine for each slot, and runs what the router orders. */
public final class Worker {
    private static final Duration POLL = Duration.ofMillis(100);
    /** How long a worker that is leaving waits for a broker to take its last reports. */
    private static final Duration LAST_WORDS = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final WorkerSettings settings;
    private final Program program;
    private final JobLogs logs;
    private volatile boolean stopAsked;

    /** Throws {@link IllegalArgumentException} if the program or the log directory is not usable. */
    public Worker(Cluster cluster, WorkerSettings settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.program = new Program(settings.command(), settings.slotVariable());
        this.logs = new JobLogs(settings.logDirectory(), settings.pool());
    }

    /** Has it finish what is running and hand back the rest. Any thread may call this. */
    public void stop() {
        stopAsked = true;
    }

    /** Returns when it has been stopped or drained, or its pool has closed. Throws {@link ClusterException}. */
    public void run() throws InterruptedException {
        try (TopicReader reader =
                new TopicReader(cluster, List.of(Topic.STARTS, Topic.REJECTIONS), settings.pool(), From.NOW)) {
            cluster.requireRouter();
            Publisher publisher = new Publisher(cluster);
            PoolMember member =
                    new PoolMember(settings, publisher, (order, report) -> new Run(order, program, logs, report));
            try {
                work(member, reader);
            } finally {
                member.end();
                publisher.close(member.hasJoined() ? LAST_WORDS : Duration.ofSeconds(1));
            }
        }
    }

    private void work(PoolMember member, TopicReader reader) {
        member.join();
        long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
        while (!member.isOver()) {
            List<Received> events = new ArrayList<>();
            reader.poll(POLL, (partition, event) -> events.add(event));
            if (stopAsked) {
                member.handBack();
            }
            member.obey(events);
            member.beat();
            if (!member.hasJoined() && System.nanoTime() - deadline > 0) {
                throw new ClusterException("no router answered the request to join pool '" + settings.pool() + "'");
            }
        }
        if (member.wasReplaced()) {
            throw new ClusterException("another worker has joined under the name '" + settings.name() + "'");
        }
    }
}
