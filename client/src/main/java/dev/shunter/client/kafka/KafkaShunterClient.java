package dev.shunter.client.kafka;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.History;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.client.Cluster;
import dev.shunter.client.KafkaSettings;
import dev.shunter.client.events.Events;
import dev.shunter.client.jobs.AcceptedJobs;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.JobLister;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.Waiter;
import dev.shunter.client.output.JobOutput;
import dev.shunter.client.pools.PoolInfos;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.requests.JobRequests;
import dev.shunter.client.requests.PoolRequests;
import dev.shunter.client.submit.Rerunner;
import dev.shunter.client.submit.Submitter;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** The client that speaks to a cluster's topics itself. It needs the rights of the submitter's role. */
public final class KafkaShunterClient implements ShunterClient {
    private final Cluster cluster;
    private final AcceptedJobs accepted = new AcceptedJobs();

    private KafkaShunterClient(Cluster cluster) {
        this.cluster = cluster;
    }

    /** For a broker with no passwords, and the usual topics. It connects at the first operation. */
    public static ShunterClient connect(String bootstrapServers) {
        return connect(Map.of("bootstrap.servers", bootstrapServers));
    }

    /** From Kafka settings, as {@code --config} takes them. They must have {@code bootstrap.servers}. */
    public static ShunterClient connect(Map<String, String> settings) {
        String servers = settings.get("bootstrap.servers");
        if (servers == null) {
            throw new ShunterException(Code.INVALID, "the settings have no bootstrap.servers");
        }
        return call(() -> new KafkaShunterClient(new Cluster(
                servers,
                settings.getOrDefault(KafkaSettings.PREFIX, Topic.DEFAULT_PREFIX),
                new KafkaSettings(settings))));
    }

    @Override
    public Submission.Result submit(Submission submission, SubmitListener listener) {
        return noting(listener, call(() -> new Submitter(cluster, accepted, submission, listener).run()));
    }

    @Override
    public Rerun.Result rerun(Rerun rerun, SubmitListener listener) {
        return noting(listener, call(() -> new Rerunner(cluster, accepted, rerun, listener).run()));
    }

    @Override
    public WaitResult await(String pool, List<String> ids, @Nullable Duration timeout, Listener listener) {
        return call(() -> Waiter.await(cluster, accepted, pool, ids, timeout, listener));
    }

    @Override
    public ChangeResult cancel(String pool, Selection jobs, Listener listener) {
        return noting(listener, call(() -> JobRequests.cancel(cluster, pool, jobs, listener)));
    }

    @Override
    public ChangeResult reweight(String pool, List<String> ids, double weight, Listener listener) {
        return noting(listener, call(() -> JobRequests.reweight(cluster, pool, ids, weight, listener)));
    }

    @Override
    public JobQuery.Result jobs(JobQuery query, JobQuery.Sink sink) {
        return noting(sink, read(() -> JobLister.list(cluster, query, sink)));
    }

    @Override
    public History history(@Nullable String pool, String id) {
        return read(() -> Histories.of(cluster, pool, id));
    }

    @Override
    public void logs(String pool, String id, boolean follow, OutputListener listener) {
        run(() -> {
            try (JobWatch watch = accepted.watch(cluster, pool, List.of(Limits.checkId(id)))) {
                new JobOutput(noting(listener, watch), id, listener).read(follow);
            }
        });
    }

    @Override
    public void watch(EventQuery query, Listener listener) {
        run(() -> Events.watch(cluster, query, listener));
    }

    @Override
    public List<PoolInfo> pools() {
        return read(() -> PoolStatuses.newest(cluster, null).values().stream()
                .map(pool -> PoolInfos.of(pool, cluster.clock().instant()))
                .toList());
    }

    @Override
    public PoolInfo pool(String name) {
        return read(() ->
                PoolInfos.of(PoolStatuses.of(cluster, name), cluster.clock().instant()));
    }

    @Override
    public List<Estimate> estimates(String pool) {
        return read(() -> PoolInfos.estimates(cluster, pool));
    }

    @Override
    public Event openPool(String pool, PoolOptions options) {
        return call(() -> PoolRequests.open(cluster, pool, options));
    }

    @Override
    public Event closePool(String pool) {
        return call(() -> PoolRequests.close(cluster, pool));
    }

    @Override
    public List<Event> drain(String pool, List<String> names, Listener listener) {
        return call(() -> PoolRequests.drain(cluster, pool, names, listener));
    }

    @Override
    public List<Event> resume(String pool, List<String> names, Listener listener) {
        return call(() -> PoolRequests.resume(cluster, pool, names, listener));
    }

    @Override
    public boolean hasRouter() {
        return call(() -> cluster.probe().hasRouter().orElse(true));
    }

    /** One who has read what the topics hold usually asks next whether a router runs. */
    private <T> T read(Supplier<T> operation) {
        cluster.probe().warmUp();
        return call(operation);
    }

    /** Tells the listener if this computer's clock has turned out to be far off. */
    private <T> T noting(Listener listener, T result) {
        Optional.ofNullable(cluster.clock().takeNote()).ifPresent(listener::note);
        return result;
    }

    private static void run(Runnable operation) {
        call(() -> {
            operation.run();
            return true;
        });
    }

    /** Gives every failure its code. */
    private static <T> T call(Supplier<T> operation) {
        try {
            return operation.get();
        } catch (IllegalArgumentException e) {
            throw new ShunterException(Code.INVALID, String.valueOf(e.getMessage()), e);
        } catch (InterruptException e) {
            throw new ShunterException(Code.INTERRUPTED, "it was interrupted", e);
        }
    }

    @Override
    public void close() {
        cluster.close();
    }
}
