package dev.shunter.monitor;

import dev.shunter.api.Listener;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.Database;
import dev.shunter.client.operations.SharedClient;
import dev.shunter.client.pools.EstimateTable;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.EventFeed;
import dev.shunter.kafka.From;
import dev.shunter.kafka.TopicReader;
import dev.shunter.monitor.api.ApiRoutes;
import dev.shunter.monitor.http.ApiSettings;
import dev.shunter.monitor.http.WebServer;
import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Follows a cluster's output topics, and serves the dashboard, the metrics and the API. */
public final class Monitor implements AutoCloseable {
    /** How far back in each partition it begins, so that it has some recent detail at once. */
    private static final From RECENT = new From.Last(50_000);

    private static final Duration POLL = Duration.ofSeconds(1);
    private static final long RETRY_MILLIS = 1000;
    private static final long PROBE_SECONDS = 5;
    private static final long INGEST_MILLIS = 1000;
    private static final int KINDS = 50_000;

    private final Cluster cluster;
    private final ClusterState clusterState = new ClusterState();
    private final EstimateTable estimates = new EstimateTable(KINDS);
    private final RecentEvents recent = new RecentEvents();
    private final SharedClient shared;
    private final Health health;
    private final Meters meters;
    private final WebServer server;
    private final ScheduledExecutorService threads =
            Executors.newScheduledThreadPool(6, task -> new Thread(task, "monitor"));

    /** With no users, so that it only shows. */
    public Monitor(Cluster cluster, HttpSettings http, Database.Settings history) {
        this(cluster, http, ApiSettings.NONE, history);
    }

    /** Listens at once, so that a port in use is found before anything else has started. */
    public Monitor(Cluster cluster, HttpSettings http, ApiSettings users, Database.Settings history) {
        this.cluster = cluster;
        this.shared = new SharedClient(cluster, history);
        this.health = new Health(cluster);
        this.meters = new Meters(clusterState, health);
        DashboardData data = new DashboardData(
                shared.database(),
                clusterState,
                estimates,
                new JobTables(shared.database(), shared.outlooks()),
                health,
                recent);
        this.server = new WebServer(
                http,
                users,
                Stream.concat(
                                DashboardRoutes.of(data, health, meters).stream(),
                                new ApiRoutes(shared, cluster.clock()::instant).all().stream())
                        .toList());
    }

    /**
     * Begins to read, and waits for the topics if they do not exist yet.
     *
     * @param router one in this process, whose state and metrics are then served too
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The probe reports its own failures.
    public void start(@Nullable LocalRouter router) {
        if (router != null) {
            health.follow(router);
            meters.add(router.metrics(threads));
        }
        threads.scheduleWithFixedDelay(health::probe, 0, PROBE_SECONDS, TimeUnit.SECONDS);
        threads.scheduleWithFixedDelay(this::keepHistory, INGEST_MILLIS, INGEST_MILLIS, TimeUnit.MILLISECONDS);
        follow(
                health::readingEstimates,
                () -> {
                    cluster.probe().requireTopic(Topic.ESTIMATES);
                    return TopicReader.following(cluster, List.of(Topic.ESTIMATES), From.BEGINNING);
                },
                reader -> reader.poll(POLL, (partition, estimate) -> estimates.accept(estimate)));
        follow(health::reading, () -> TopicReader.following(cluster, List.of(Topic.STATUS), From.BEGINNING), reader -> {
            reader.poll(POLL, (partition, status) -> clusterState.accept(status));
            if (reader.hasCaughtUp()) {
                health.caughtUp();
            }
        });
        follow(
                health::reading,
                () -> EventFeed.following(cluster, RECENT).inBatches(),
                feed -> feed.poll(POLL, event -> {
                    clusterState.accept(event);
                    recent.accept(event);
                    meters.count(event);
                }));
    }

    /** Runs this program for each notice that a job has asked for. */
    public void notifyThrough(Path program) {
        threads.execute(() -> {
            try {
                new Notifier(cluster, shared.as(Caller.ROLE), program).run();
            } catch (InterruptException | InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (RuntimeException | Error e) {
                health.died(e);
            }
        });
    }

    private void keepHistory() {
        try {
            shared.database().catchUp(null, new Listener() {
                @Override
                public boolean hasEnough() {
                    return threads.isShutdown();
                }
            });
            health.keepingHistory(null);
        } catch (ClusterException e) {
            // The probe tells of a broker that is away.
            health.keepingHistory(e.isAbsence() ? null : e.getMessage());
        } catch (InterruptException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | Error e) {
            health.died(e);
        }
    }

    public URI address() {
        return server.address();
    }

    public WebServer server() {
        return server;
    }

    private <T extends Closeable> void follow(
            Consumer<@Nullable String> problems, Supplier<T> opener, Consumer<T> poll) {
        threads.execute(() -> {
            try (T reader = untilItWorks(problems, opener)) {
                while (!Thread.currentThread().isInterrupted()) {

                    untilItWorks(problems, () -> {
                        poll.accept(reader);
                        return true;
                    });
                }
            } catch (InterruptException | InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (IOException | RuntimeException | Error e) {
                health.died(e);
            }
        });
    }

    private static <T> T untilItWorks(Consumer<@Nullable String> problems, Supplier<T> action)
            throws InterruptedException {
        boolean failed = false;
        while (true) {
            try {
                T result = action.get();
                if (failed) {
                    problems.accept(null);
                }
                return result;
            } catch (ClusterException e) {
                failed = true;
                problems.accept(e.getMessage());
                Thread.sleep(RETRY_MILLIS);
            }
        }
    }

    @Override
    public void close() {
        server.close();
        threads.shutdownNow();
        shared.close();
        meters.close();
        try {
            threads.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
