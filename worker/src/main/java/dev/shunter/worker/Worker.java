package dev.shunter.worker;

import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.Publisher;
import dev.shunter.client.Received;
import dev.shunter.client.TopicReader;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.worker.launch.TemporaryDirectories;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins a live pool with one machine for each slot, and runs what the router orders. */
public final class Worker {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration TIDY_INTERVAL = Duration.ofSeconds(5);
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration IDLE_POLL = Duration.ofMillis(300);
    /** How long a worker that is leaving waits for a broker to take its last reports. */
    private static final Duration LAST_WORDS = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final WorkerSettings settings;
    private final RunContext context;
    private final long startedAt = System.nanoTime();
    private String awaited = "";
    private volatile boolean stopAsked;
    private volatile boolean inHaste;
    private volatile boolean joined;

    /** Throws {@link IllegalArgumentException} if the program or the log directory is not usable. */
    public Worker(Cluster cluster, WorkerSettings settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.context = new RunContext(cluster, settings);
    }

    /** Has it finish what is running and hand back the rest. Any thread may call this. */
    public void stop() {
        stopAsked = true;
    }

    /** The same, but it ends what is running, and hands that back too. */
    public void stopNow() {
        inHaste = true;
        stop();
    }

    /** Whether the router has taken it into the pool. Any thread may call this. */
    public boolean hasJoined() {
        return joined;
    }

    /** Returns when it has been stopped or drained, or its pool has closed. Throws {@link ClusterException}. */
    public void run() throws InterruptedException {
        context.tidy();
        TemporaryDirectories.deleteLeftovers();
        TopicReader orders = awaitRouter();
        if (orders == null) {
            return;
        }
        Thread tidier = new Thread(this::keepTidy, "tidy");
        tidier.setDaemon(true);
        tidier.start();
        context.shipper.start();
        try (TopicReader reader = orders) {
            Publisher publisher = Publisher.prompt(cluster);
            PoolMember member = new PoolMember(settings, publisher, context);
            try {
                work(member, reader);
            } finally {
                tidier.interrupt();
                member.end();
                context.register.discardIdle();
                context.starter.close();
                context.pipes.close();
                context.shipper.close();
                publisher.close(member.hasJoined() ? LAST_WORDS : Duration.ofSeconds(1));
            }
        }
    }

    /** Returns a reader of the orders, or null if it is stopped first. */
    private @Nullable TopicReader awaitRouter() throws InterruptedException {
        while (!stopAsked) {
            try {
                cluster.probe().requireRouter();
                if (settings.command().isEmpty()) {
                    cluster.probe().requireTopic(Topic.ENVIRONMENTS);
                }
                return TopicReader.ofOrders(cluster, settings.pool());
            } catch (ClusterException e) {
                if (!e.isAbsence()) {
                    throw e;
                }
                keepWaiting(String.valueOf(e.getMessage()));
                Thread.sleep(POLL.toMillis());
            }
        }
        return null;
    }

    private void keepWaiting(String why) {
        Duration left = settings.startTimeout().minusNanos(System.nanoTime() - startedAt);
        if (left.isNegative()) {
            throw new ClusterException(why);
        }
        if (!why.equals(awaited)) {
            LOG.warn("Waiting for up to {} s more (--start-timeout): {}", left.toSeconds(), Text.printable(why));
        }
        awaited = why;
    }

    /** On a thread of its own, so that a slow disk holds up no heartbeat. */
    private void keepTidy() {
        try {
            while (true) {
                Thread.sleep(TIDY_INTERVAL.toMillis());
                context.tidy();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void work(PoolMember member, TopicReader reader) {
        member.join();
        long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
        while (!member.isOver()) {
            List<Received> events = new ArrayList<>();
            reader.poll(member.isIdle() ? IDLE_POLL : POLL, (partition, event) -> events.add(event));
            if (stopAsked) {
                member.handBack();
                if (inHaste) {
                    member.interruptRuns();
                }
            }
            if (!member.hasJoined() && !events.isEmpty()) {
                cluster.clock().observe(events.get(events.size() - 1).timestamp());
            }
            Optional.ofNullable(cluster.clock().takeNote()).ifPresent(note -> LOG.warn("Note that {}", note));
            member.obey(events);
            joined = member.hasJoined();
            member.beat();
            if (!member.hasJoined() && System.nanoTime() - deadline > 0) {
                keepWaiting("no router has answered the request to join pool '" + settings.pool() + "'"
                        + (!settings.command().isEmpty() ? "" : "; this worker needs one of 0.3.0 or later"));
            }
        }
        if (member.wasReplaced()) {
            throw new ClusterException("another worker has joined under the name '" + settings.name() + "'");
        }
    }
}
