package dev.shunter.worker;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.worker.launch.TemporaryDirectories;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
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
    private final @Nullable DefaultName defaultName;
    private final RunContext context;
    private final long startedAt = System.nanoTime();
    private String awaited = "";
    private @Nullable TopicReader orders;
    private volatile boolean stopAsked;
    private volatile boolean inHaste;
    private volatile boolean joined;

    /** Throws {@link IllegalArgumentException} if the program or the log directory is not usable.
     *
     * @param defaultName null if its name was chosen, in which case it replaces any worker of that name
     */
    public Worker(Cluster cluster, WorkerSettings settings, @Nullable DefaultName defaultName) {
        this.defaultName = defaultName;
        this.cluster = cluster;
        this.settings = settings;
        this.context = new RunContext(cluster, settings);
    }

    /** The live pools that a worker could join. Throws {@link ClusterException}. */
    public static List<String> openPools(Cluster cluster) {
        Map<String, PoolStatus> pools = new TreeMap<>();
        try (TopicReader reader = new TopicReader(cluster, List.of(Topic.STATUS), null, From.BEGINNING)) {
            reader.readToEnd(
                    event -> pools.put(requireNonNull(Records.pool(event.record())), (PoolStatus) event.record()));
        }
        pools.values().removeIf(pool -> pool.getSettings().getMode() != Mode.LIVE || pool.getPhase() == Phase.CLOSED);
        return List.copyOf(pools.keySet());
    }

    /** Has it finish what is running and hand back the rest. Any thread may call this. */
    public void stop() {
        stopAsked = true;
    }

    /** Has it end what is running, and hand back all its jobs. Any thread may call this. */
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
        orders = awaitRouter();
        if (orders == null) {
            return;
        }
        Thread tidier = new Thread(this::keepTidy, "tidy");
        tidier.setDaemon(true);
        tidier.start();
        context.shipper.start();
        context.streams.listenAs(settings.name());
        Publisher publisher = Publisher.prompt(cluster);
        Reports reports = new Reports(publisher);
        PoolMember member = new PoolMember(settings, defaultName, reports, context);
        try {
            work(member, reports);
        } finally {
            tidier.interrupt();
            member.end();
            context.register.discardIdle();
            context.starter.disconnect();
            context.pipes.close();
            context.shipper.close();
            context.streams.close();
            publisher.close(member.hasJoined() ? LAST_WORDS : Duration.ofSeconds(1));
            requireNonNull(orders).close();
        }
    }

    /** Returns a reader of the orders, or null if it is stopped first. */
    private @Nullable TopicReader awaitRouter() throws InterruptedException {
        while (!stopAsked) {
            try {
                cluster.probe().requireRouter();
                Stream.of(Topic.ENVIRONMENTS, Topic.INPUT).forEach(cluster.probe()::requireTopic);
                cluster.probe().requireWritable(Topic.OUTPUT);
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

    /** Returns false if its place is no longer in the topics. */
    private boolean poll(Duration timeout, List<Received> events) {
        try {
            requireNonNull(orders).poll(timeout, (partition, event) -> events.add(event));
            return true;
        } catch (ClusterException e) {
            if (e.getCause() instanceof OffsetOutOfRangeException) {
                return false;
            }
            throw e;
        }
    }

    /**
     * A consumer that has seen the cluster's later state takes its present one for out of date, so new ones must read on.
     *
     * @return the last start of each job that the cluster still has, as far as the worker remembers such a run
     */
    private Collection<Received> listenAfresh(Reports reports) {
        context.starter.disconnect();
        context.streams.reconnect();
        while (true) {
            try {
                Map<String, Received> starts = new LinkedHashMap<>();
                try (TopicReader past = new TopicReader(
                        cluster, List.of(Topic.STARTS), settings.pool(), new From.Time(reports.oldestStart()))) {
                    past.readToEnd(event -> {
                        if (event.record() instanceof Start start) {
                            starts.remove(start.getJob());
                            if (reports.remembers(start)) {
                                starts.put(start.getJob(), event);
                            }
                        }
                    });
                }
                TopicReader fresh = TopicReader.ofOrders(cluster, settings.pool());
                requireNonNull(orders).close();
                orders = fresh;
                return starts.values();
            } catch (ClusterException e) {
                if (!e.isAbsence() || stopAsked) {
                    throw e;
                }
            }
        }
    }

    private void work(PoolMember member, Reports reports) {
        member.join(false);
        long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
        while (!member.isOver()) {
            List<Received> events = new ArrayList<>();
            boolean inPlace = poll(member.isIdle() ? IDLE_POLL : POLL, events);
            if (reports.takeLoss() || !inPlace || member.goesBack(events)) {
                member.startAfresh(listenAfresh(reports));
                continue;
            }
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
                keepWaiting("no router has answered the request to join pool '" + settings.pool() + "'");
            }
        }
        if (member.wasReplaced()) {
            throw new ClusterException("another worker has joined under the name '" + member.name() + "'");
        }
    }
}
