package dev.shunter.client.operations;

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
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Usage;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.api.pools.Sharing;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.database.Database;
import dev.shunter.client.events.Events;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.JobLister;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.jobs.Outlooks;
import dev.shunter.client.jobs.Usages;
import dev.shunter.client.jobs.Waiter;
import dev.shunter.client.output.JobOutput;
import dev.shunter.client.output.LogFetcher;
import dev.shunter.client.pools.PoolInfos;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.requests.JobRequests;
import dev.shunter.client.requests.PoolRequests;
import dev.shunter.client.submit.JobNumbers;
import dev.shunter.client.submit.Rerunner;
import dev.shunter.client.submit.Submitter;
import dev.shunter.kafka.Cluster;
import dev.shunter.scheduler.Limits;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Every operation, for one caller. Those on pools are for administrators, which the API's routes see to. */
public final class Operations implements ShunterClient {
    /** A status follows a change within this long, except in the largest pools. */
    private static final Duration STATUS_DELAY = Duration.ofSeconds(2);

    private final Cluster cluster;
    private final Conversations conversations;
    private final Database database;
    private final Outlooks outlooks;
    private final Caller caller;
    private final JobNumbers numbers;

    /** For the holder of a role's file. It owns the cluster. */
    public Operations(Cluster cluster) {
        this(new Conversations(cluster, null), new JobNumbers(cluster), new Outlooks(), Caller.ROLE);
    }

    Operations(Conversations conversations, JobNumbers numbers, Outlooks outlooks, Caller caller) {
        this.cluster = conversations.cluster();
        this.conversations = conversations;
        this.database = conversations.database();
        this.outlooks = outlooks;
        this.caller = caller;
        this.numbers = numbers;
    }

    @Override
    public Submission.Result submit(Submission submission, SubmitListener listener) {
        return noting(listener, call(() -> new Submitter(conversations, caller, submission, listener).run()));
    }

    @Override
    public Rerun.Result rerun(Rerun rerun, SubmitListener listener) {
        return noting(listener, call(() -> new Rerunner(conversations, caller, rerun, listener).run()));
    }

    @Override
    public WaitResult await(String pool, List<String> ids, @Nullable Duration timeout, Listener listener) {
        return call(() -> Waiter.await(conversations, pool, ids, timeout, listener));
    }

    @Override
    public ChangeResult cancel(String pool, Selection jobs, Listener listener) {
        return noting(listener, call(() -> new JobRequests(conversations, caller, pool).cancel(jobs, listener)));
    }

    @Override
    public ChangeResult requeue(String pool, List<String> ids, Listener listener) {
        return noting(listener, call(() -> new JobRequests(conversations, caller, pool).requeue(ids, listener)));
    }

    @Override
    public long takeNumbers(int count) {
        return call(() -> numbers.take(count));
    }

    @Override
    public ChangeResult signal(String pool, List<String> ids, Signal signal, Listener listener) {
        return noting(listener, call(() -> new JobRequests(conversations, caller, pool).signal(ids, signal, listener)));
    }

    @Override
    public ChangeResult reweight(String pool, List<String> ids, double weight, Listener listener) {
        return noting(
                listener, call(() -> new JobRequests(conversations, caller, pool).reweight(ids, weight, listener)));
    }

    @Override
    public ChangeResult update(String pool, List<String> ids, Changes changes, Listener listener) {
        return noting(
                listener, call(() -> new JobRequests(conversations, caller, pool).update(ids, changes, listener)));
    }

    @Override
    public JobQuery.Result jobs(JobQuery query, JobQuery.Sink sink) {
        if (query.limit() < 0) {
            throw new ShunterException(Code.INVALID, "the limit is negative");
        }
        return noting(sink, read(query.pool(), () -> JobLister.list(database, outlooks, query, sink)));
    }

    @Override
    public List<Usage> usage(@Nullable String pool, Duration since, Usage.Grouping by, Listener listener) {
        return noting(listener, read(pool, () -> Usages.of(database, pool, since, by, listener)));
    }

    @Override
    public History history(@Nullable String pool, String id) {
        return read(pool, () -> Histories.of(database, caller, pool, id));
    }

    @Override
    public void logs(String pool, String id, boolean follow, OutputListener listener) {
        run(() -> {
            Limits.checkId(id);
            conversations.awaitCommits(pool);
            try (JobWatch watch = new JobWatch(ListedPool.named(database, pool), List.of(id))) {
                new JobOutput(noting(listener, watch), id, caller, new LogFetcher(conversations.post(), pool), listener)
                        .read(follow);
            }
        });
    }

    @Override
    public Link link(String secret, Consumer<Frame> receiver) {
        return call(() -> conversations.post().toWorkers(secret, false, receiver));
    }

    @Override
    public void watch(EventQuery query, Listener listener) {
        run(() -> Events.watch(cluster, caller, query, listener));
    }

    @Override
    public List<PoolInfo> pools() {
        return read(
                null,
                () -> database.statuses(null).values().stream()
                        .map(this::current)
                        .toList());
    }

    @Override
    public PoolInfo pool(String name) {
        return read(name, () -> current(database.status(name)));
    }

    /** The router holds a status back for a moment, and the caller's last change must show in it. */
    private PoolInfo current(PoolReport found) {
        long answer = conversations.takeLastAnswer(caller, found.status().getPool());
        return PoolInfos.of(
                found.status().getSequence() >= answer
                        ? found
                        : PoolStatuses.await(cluster, found, answer, STATUS_DELAY),
                cluster.clock().instant());
    }

    @Override
    public List<Estimate> estimates(String pool) {
        return read(pool, () -> PoolInfos.estimates(cluster, pool));
    }

    @Override
    public Event openPool(String pool, PoolOptions options) {
        return call(() -> on(pool).open(options));
    }

    @Override
    public PoolInfo share(String pool, Sharing change) {
        return changed(() -> on(pool).share(change));
    }

    @Override
    public PoolInfo setRules(String pool, PoolRules change) {
        return changed(() -> on(pool).setRules(change));
    }

    @Override
    public PoolInfo pause(String pool, List<String> workers, String reason, @Nullable Instant at) {
        return changed(() -> on(pool).pause(workers, reason, at));
    }

    @Override
    public PoolInfo remove(String pool, List<String> workers) {
        return changed(() -> on(pool).remove(workers));
    }

    private PoolInfo changed(Supplier<PoolReport> request) {
        return call(() -> PoolInfos.of(request.get(), cluster.clock().instant()));
    }

    @Override
    public Event closePool(String pool) {
        return call(() -> on(pool).close());
    }

    @Override
    public List<Event> drain(String pool, List<String> names, Listener listener) {
        return call(() -> on(pool).drain(names, listener));
    }

    @Override
    public List<Event> resume(String pool, List<String> names, Listener listener) {
        return call(() -> on(pool).resume(names, listener));
    }

    @Override
    public boolean hasRouter() {
        return call(conversations::hasRouter);
    }

    private PoolRequests on(String pool) {
        return new PoolRequests(conversations, caller, pool);
    }

    /** One who has read what the topics hold usually asks next whether a router runs. */
    private <T> T read(@Nullable String pool, Supplier<T> operation) {
        cluster.probe().warmUp();
        return call(() -> {
            conversations.awaitCommits(pool);
            return operation.get();
        });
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
        numbers.close();
        conversations.close();
        cluster.close();
    }
}
