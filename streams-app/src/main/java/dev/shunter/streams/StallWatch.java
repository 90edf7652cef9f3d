package dev.shunter.streams;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.HostLoad;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Text;
import dev.shunter.streams.topics.Diagnosis;
import dev.shunter.streams.topics.HangingTransaction;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks out for what keeps a router from routing, and says why whenever it has not been for half a minute. */
final class StallWatch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StallWatch.class);
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    /** With the wait for the next look, and the looking, it comes to half a minute. */
    private static final Duration PATIENCE = Duration.ofSeconds(24);

    private static final int LOOKS_PER_SEARCH = 6;

    private final Cluster cluster;
    private final KafkaStreams streams;
    private final InstantSource clock;
    private final Diagnosis diagnosis;
    private final Runnable restart;
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "stall-watch");
        thread.setDaemon(true);
        return thread;
    });

    private volatile Router.@Nullable Stall stall;
    private volatile long restoredAt;
    private volatile @Nullable String lastError;
    private long routedAt;
    private long looks;
    private boolean hasRouted;
    private Set<Uuid> inputIds = Set.of();

    /**
     * The streams must not have started.
     *
     * @param restart for when an input topic has been made again, in which a consumer would read on from its old place
     */
    @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
    StallWatch(Cluster cluster, KafkaStreams streams, InstantSource clock, Runnable restart) {
        this.restart = restart;
        this.clock = clock;
        this.routedAt = clock.millis();
        this.restoredAt = routedAt - PATIENCE.toMillis();
        this.cluster = cluster;
        this.streams = streams;
        this.diagnosis = new Diagnosis(cluster);
        checkInputTopics();
        streams.setGlobalStateRestoreListener(new StateRestoreListener() {
            @Override
            public void onRestoreStart(TopicPartition partition, String store, long from, long to) {}

            @Override
            public void onBatchRestored(TopicPartition partition, String store, long offset, long records) {
                restoredAt = clock.millis();
            }

            @Override
            public void onRestoreEnd(TopicPartition partition, String store, long records) {}
        });
        timer.scheduleWithFixedDelay(this::look, INTERVAL.toSeconds(), INTERVAL.toSeconds(), TimeUnit.SECONDS);
    }

    Router.@Nullable Stall stall() {
        return stall;
    }

    void clockSteppedBack() {
        lastError = "the clock has stepped back, and Kafka has not recovered from that";
    }

    void threadFailed(String message) {
        lastError = message;
    }

    private void look() {
        boolean overdue = clock.millis() - routedAt >= PATIENCE.toMillis();
        try {
            checkInputTopics();
            boolean routing = isRouting();
            // A hanging transaction can hold up the workers while the router goes on, so it is looked for then too.
            if (!routing || stall != null || ++looks % LOOKS_PER_SEARCH == 0) {
                HangingTransaction hanging = findHanging();
                if (hanging != null) {
                    tell(new Router.Stall(hanging.advice(), false));
                    return;
                }
            }
            if (routing) {
                routedAt = clock.millis();
                hasRouted = true;
                lastError = null;
                tell(null);
            } else if (overdue) {
                tell(explain());
            }
        } catch (ClusterException e) {
            tell(overdue ? new Router.Stall(String.valueOf(e.getMessage()), true) : null);
        } catch (RuntimeException e) {
            LOG.debug("Cannot tell whether the router is routing", e);
        }
    }

    private @Nullable HangingTransaction findHanging() {
        try {
            return HangingTransaction.find(cluster).stream().findFirst().orElse(null);
        } catch (ClusterException e) {
            LOG.debug("Cannot look for hanging transactions", e);
            return null;
        }
    }

    /** Throws {@link ClusterException} if no broker answers. */
    private void checkInputTopics() {
        try {
            Set<Uuid> ids = BrokersInputTopics.ids(cluster);
            if (!inputIds.isEmpty() && !ids.equals(inputIds)) {
                restart.run();
            }
            inputIds = ids;
        } catch (ClusterException e) {
            // The diagnosis names a topic that is missing.
            if (e.isAbsence()) {
                throw e;
            }
        }
    }

    private void tell(Router.@Nullable Stall found) {
        if (!Objects.equals(found, stall) && !timer.isShutdown()) {
            if (found == null) {
                LOG.info("Routing again");
            } else {
                LOG.warn("Not routing: {}", Text.printable(found.reason()));
            }
        }
        stall = found;
    }

    /** A thread that is stuck in a commit still counts as running, but it has stopped polling. */
    private boolean isRouting() {
        return streams.state() == KafkaStreams.State.RUNNING
                && streams.metrics().values().stream()
                        .filter(metric -> metric.metricName().name().equals("last-poll-seconds-ago")
                                && !metric.metricName()
                                        .tags()
                                        .getOrDefault("client-id", "")
                                        .contains("restore"))
                        .noneMatch(metric -> ((Number) metric.metricValue()).doubleValue() >= 3);
    }

    private Router.Stall explain() {
        if (clock.millis() - restoredAt < PATIENCE.toMillis()) {
            return new Router.Stall("it is restoring its state from the changelogs", true);
        }
        String fault = diagnosis.fault();
        if (fault != null) {
            return new Router.Stall(fault, false);
        }
        String state =
                requireNonNullElse(lastError, "Kafka Streams is " + streams.state() + ", and waits for the brokers");
        String overload = HostLoad.overload();
        if (overload != null) {
            return new Router.Stall(state + "; " + overload, true);
        }
        // A router that has routed has had these topics, whether or not it may see them.
        String hint = hasRouted || diagnosis.seesInternalTopics()
                ? ""
                : "check that the brokers can create __transaction_state and __consumer_offsets (transaction.state.log.replication.factor), and ";
        return new Router.Stall(state + "; " + hint + "see Kafka's own log with SHUNTER_LOG=warn", false);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
