package dev.shunter.api.http;

import static java.util.Objects.requireNonNullElseGet;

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
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Usage;
import dev.shunter.api.json.JobJson;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.json.SpecJson;
import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.api.pools.Sharing;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The client that goes through the HTTP API, as one user. It connects afresh for each operation. */
public final class HttpShunterClient implements ShunterClient {
    /** The key in a user's file for the API's address. Several, with commas between, are tried in turn. */
    public static final String URL = "shunter.api.url";

    public static final String TOKEN = "shunter.api.token";

    /** The key for the certificate to trust, in PEM. Without it, Java's own are trusted. */
    public static final String AUTHORITY = "shunter.api.authority";

    private static final Duration LATE = Duration.ofSeconds(2);

    private final Calls calls;

    private HttpShunterClient(Endpoint endpoint) {
        this.calls = new Calls(endpoint);
    }

    /** From the settings in a user's file. */
    public static HttpShunterClient connect(Map<String, String> settings) {
        return checked(() -> new HttpShunterClient(
                new Endpoint(settings.getOrDefault(URL, ""), settings.get(TOKEN), settings.get(AUTHORITY))));
    }

    /** Through the Unix socket of a {@code serve} on this computer, as the account that this process runs under. */
    public static HttpShunterClient connect(Path socket) {
        return new HttpShunterClient(new Endpoint(socket));
    }

    /** An address that opens the dashboard with this user signed in, for some hours. It is a secret. */
    public String signInAddress() {
        return checked(
                () -> calls.call(Request.post(Map.of(), "sign-in").readOnly()).text("address"));
    }

    /** Whom the API takes this client for. Null for the holder of a role's token. */
    public @Nullable String user() {
        return checked(() -> calls.call(Request.get("user")).textOrNull("user"));
    }

    @Override
    public Submission.Result submit(Submission submission, SubmitListener listener) {
        return checked(() -> new Submitting(this, calls, submission, listener).run());
    }

    /** The token is fetched first, so that the listener has it before anything is sent. */
    @Override
    public Rerun.Result rerun(Rerun rerun, SubmitListener listener) {
        return checked(() -> {
            Map<String, @Nullable Object> body = SpecJson.of(rerun.changes());
            body.put("ids", rerun.ids());
            body.put("failed_only", rerun.failedOnly());
            String token = requireNonNullElseGet(
                    rerun.token(),
                    () -> calls.call(Request.post(body, "pools", rerun.pool(), "rerun-token")
                                    .readOnly())
                            .text("token"));
            listener.tokenIssued(token);
            body.put("token", token);
            return calls.call(
                            Request.post(body, "pools", rerun.pool(), "rerun"),
                            listener,
                            message -> Submitting.tell(listener, message))
                    .as(Rerun.Result.class);
        });
    }

    @Override
    public WaitResult await(String pool, List<String> ids, @Nullable Duration timeout, Listener listener) {
        return checked(() -> await(pool, ids, timeout, listener, false));
    }

    /** It is the API that ends a wait on time, with all that it has seen. The clock here is for one that is away. */
    WaitResult await(String pool, List<String> ids, @Nullable Duration timeout, Listener listener, boolean begun) {
        long startedAt = System.nanoTime();
        Supplier<@Nullable Duration> left =
                () -> timeout == null ? null : timeout.minusNanos(System.nanoTime() - startedAt);
        Function<@Nullable Duration, Request> request =
                time -> Request.post(JsonText.object("ids", ids, "timeout", time), "pools", pool, "wait")
                        .readOnly();
        JsonObject result = calls.follow(
                () -> request.apply(left.get()),
                listener,
                message -> {},
                () -> listener.hasEnough()
                        || Optional.ofNullable(left.get())
                                .filter(time -> time.plus(LATE).isNegative())
                                .isPresent(),
                begun);
        return requireNonNullElseGet(result, () -> calls.call(request.apply(Duration.ZERO)))
                .as(WaitResult.class);
    }

    @Override
    public ChangeResult cancel(String pool, Selection jobs, Listener listener) {
        return checked(() -> change(pool, "cancel", bodyOf(jobs), listener).as(ChangeResult.class));
    }

    private static Object bodyOf(Selection jobs) {
        if (jobs instanceof Selection.Ids named) {
            return named;
        }
        return jobs instanceof Selection.Owner owner ? Map.of("owner", owner.name()) : Map.of("all", true);
    }

    @Override
    public ChangeResult requeue(String pool, List<String> ids, Listener listener) {
        return checked(
                () -> change(pool, "requeue", Map.of("ids", ids), listener).as(ChangeResult.class));
    }

    @Override
    public long takeNumbers(int count) {
        return checked(() -> calls.call(
                        Request.post(Map.of("count", count), "numbers").readOnly())
                .count("first"));
    }

    @Override
    public ChangeResult signal(String pool, List<String> ids, Signal signal, Listener listener) {
        Map<String, @Nullable Object> body = JsonRecords.write(signal);
        body.put("ids", ids);
        return checked(() -> change(pool, "signal", body, listener).as(ChangeResult.class));
    }

    @Override
    public ChangeResult reweight(String pool, List<String> ids, double weight, Listener listener) {
        return checked(() -> change(pool, "reweight", Map.of("ids", ids, "weight", weight), listener)
                .as(ChangeResult.class));
    }

    @Override
    public ChangeResult update(String pool, List<String> ids, Changes changes, Listener listener) {
        Map<String, @Nullable Object> body = SpecJson.of(changes);
        body.put("ids", ids);
        return checked(() -> change(pool, "update", body, listener).as(ChangeResult.class));
    }

    @Override
    public JobQuery.Result jobs(JobQuery query, JobQuery.Sink sink) {
        Map<JobState, Long> given = new EnumMap<>(JobState.class);
        Consumer<JsonObject> out = message -> {
            if (message.has("job")) {
                JobInfo job = JobJson.job(message.object("job"));
                given.merge(job.state(), 1L, Long::sum);
                sink.job(job);
            } else if (message.has("pools")) {
                sink.pools(message.texts("pools"));
            }
        };
        return checked(() -> {
            Request request = Request.get("jobs")
                    .with("pool", query.pool())
                    .with("id", query.ids())
                    .with("array", query.array())
                    .with("owner", query.owner())
                    .with("state", query.states())
                    .with("since", query.since())
                    .with("limit", query.limit())
                    .with("numbered", query.numbered())
                    .with("name", query.names())
                    .with("brief", query.brief())
                    .with("fold", query.fold() ? true : null)
                    .with("runs", query.runs() ? true : null);
            JsonObject result = calls.stream(request, sink, out, sink::hasEnough);
            long listed = given.values().stream().mapToLong(Long::longValue).sum();
            return result != null ? result.as(JobQuery.Result.class) : new JobQuery.Result(listed, listed, given, null);
        });
    }

    @Override
    public List<Usage> usage(@Nullable String pool, Duration since, Usage.Grouping by, Listener listener) {
        Request request =
                Request.get("usage").with("pool", pool).with("since", since).with("by", by);
        return checked(
                () -> calls.call(request, listener, message -> {}).objects("usage", each -> each.as(Usage.class)));
    }

    @Override
    public History history(@Nullable String pool, String id) {
        return checked(
                () -> calls.call(Request.get("jobs", id).with("pool", pool)).as(History.class));
    }

    @Override
    public void logs(String pool, String id, boolean follow, OutputListener listener) {
        OutputFollower output = new OutputFollower(listener, follow);
        run(() -> {
            Request request = Request.get("pools", pool, "jobs", id, "output").with("follow", follow);
            read(follow, () -> output.startOver(request), output, output::accept, listener);
        });
    }

    @Override
    public Link link(String secret, Consumer<Frame> receiver) {
        return HttpLink.open(calls, secret, receiver);
    }

    @Override
    public void watch(EventQuery query, Listener listener) {
        EventFollower events = new EventFollower(query, listener);
        run(() -> read(query.follow(), events::request, events, events::accept, listener));
    }

    private void read(
            boolean follow,
            Supplier<Request> request,
            Listener follower,
            Consumer<JsonObject> messages,
            Listener listener) {
        if (follow) {
            calls.follow(request, follower, messages, listener::hasEnough, false);
        } else {
            calls.stream(request.get(), follower, messages, listener::hasEnough);
        }
    }

    @Override
    public List<PoolInfo> pools() {
        return checked(() -> calls.call(Request.get("pools")).objects("pools", each -> each.as(PoolInfo.class)));
    }

    @Override
    public PoolInfo pool(String name) {
        return checked(() -> calls.call(Request.get("pools", name)).as(PoolInfo.class));
    }

    @Override
    public List<Estimate> estimates(String pool) {
        return checked(() -> calls.call(Request.get("pools", pool, "estimates"))
                .objects("estimates", each -> each.as(Estimate.class)));
    }

    @Override
    public Event openPool(String pool, PoolOptions options) {
        return checked(() -> change(
                        pool,
                        "open",
                        JsonRecords.write(options, PoolOptions.builder().build()),
                        Listener.NONE)
                .as(Event.class));
    }

    @Override
    public PoolInfo share(String pool, Sharing sharing) {
        return checked(() -> change(
                        pool,
                        "share",
                        JsonRecords.write(sharing, Sharing.builder().build()),
                        Listener.NONE)
                .as(PoolInfo.class));
    }

    @Override
    public Event closePool(String pool) {
        return checked(() -> change(pool, "close", Map.of(), Listener.NONE).as(Event.class));
    }

    @Override
    public List<Event> drain(String pool, List<String> names, Listener listener) {
        return checked(() -> change(pool, "drain", Map.of("names", names), listener)
                .objects("events", each -> each.as(Event.class)));
    }

    @Override
    public List<Event> resume(String pool, List<String> names, Listener listener) {
        return checked(() -> change(pool, "resume", Map.of("names", names), listener)
                .objects("events", each -> each.as(Event.class)));
    }

    @Override
    public PoolInfo setRules(String pool, PoolRules rules) {
        return checked(() -> change(
                        pool,
                        "set",
                        JsonRecords.write(rules, PoolRules.builder().build()),
                        Listener.NONE)
                .as(PoolInfo.class));
    }

    @Override
    public PoolInfo pause(String pool, List<String> workers, String reason, @Nullable Instant at) {
        return checked(() -> change(
                        pool, "pause", JsonText.object("names", workers, "reason", reason, "at", at), Listener.NONE)
                .as(PoolInfo.class));
    }

    @Override
    public PoolInfo remove(String pool, List<String> workers) {
        return checked(() ->
                change(pool, "remove", Map.of("names", workers), Listener.NONE).as(PoolInfo.class));
    }

    @Override
    public boolean hasRouter() {
        return checked(() -> calls.call(Request.get("router")).flag("running"));
    }

    private JsonObject change(String pool, String action, Object body, Listener listener) {
        return calls.call(Request.post(body, "pools", pool, action), listener, message -> {});
    }

    private static void run(Runnable operation) {
        checked(() -> {
            operation.run();
            return true;
        });
    }

    private static <T> T checked(Supplier<T> operation) {
        try {
            return operation.get();
        } catch (IllegalArgumentException e) {
            throw new ShunterException(Code.INVALID, String.valueOf(e.getMessage()), e);
        }
    }

    @Override
    public void close() {}
}
