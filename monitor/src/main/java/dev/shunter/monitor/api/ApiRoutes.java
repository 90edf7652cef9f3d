package dev.shunter.monitor.api;

import static dev.shunter.monitor.http.Load.REQUEST;
import static dev.shunter.monitor.http.Load.SEARCH;
import static dev.shunter.monitor.http.Load.STREAM;
import static dev.shunter.monitor.http.Route.Right.ADMINISTRATOR;
import static dev.shunter.monitor.http.Route.Right.ANYONE;
import static dev.shunter.monitor.http.Route.Right.READ;
import static dev.shunter.monitor.http.Route.Right.USER;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.api.pools.Sharing;
import dev.shunter.client.operations.SharedClient;
import dev.shunter.monitor.api.Operation.Step;
import dev.shunter.monitor.http.Call;
import dev.shunter.monitor.http.Load;
import dev.shunter.monitor.http.Route;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every route under {@code /v1}, with who may use it. Each calls the client interface, for its caller. */
public final class ApiRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(ApiRoutes.class);
    private static final String POOL = "/v1/pools/{pool}";
    private static final String EVENTS = "/v1/events";

    private final SharedClient shared;
    private final InstantSource clock;

    public ApiRoutes(SharedClient shared, InstantSource clock) {
        this.shared = shared;
        this.clock = clock;
    }

    public List<Route> all() {
        return List.of(
                Route.get("/v1/openapi.json", ANYONE, REQUEST, ApiRoutes::describe),
                get(
                        "/v1/user",
                        REQUEST,
                        call -> (client, reply) -> JsonText.object(
                                "user",
                                call.caller().user(),
                                "administrator",
                                call.caller().user() != null && call.caller().unrestricted())),
                get("/v1/router", REQUEST, call -> (client, reply) -> Map.of("running", client.hasRouter())),
                get("/v1/jobs", REQUEST, JobOperations::list),
                get("/v1/usage", SEARCH, JobOperations::usage),
                get("/v1/jobs/{id}", SEARCH, JobOperations::history),
                get(POOL + "/jobs/{id}/output", STREAM, JobOperations::output),
                get(EVENTS, STREAM, JobOperations::events),
                post(POOL + "/wait", READ, STREAM, JobOperations::await),
                post("/v1/jobs", USER, REQUEST, JobOperations::submitList),
                post(POOL + "/jobs", USER, REQUEST, JobOperations::submit),
                Route.post("/v1/streams", USER, Load.LINK, call -> StreamRelay.run(call, shared.as(call.caller()))),
                post("/v1/numbers", USER, REQUEST, JobOperations::takeNumbers),
                post(POOL + "/cancel", USER, REQUEST, JobOperations::cancel),
                post(POOL + "/requeue", USER, REQUEST, JobOperations::requeue),
                post(POOL + "/signal", USER, REQUEST, JobOperations::signal),
                post(POOL + "/reweight", USER, REQUEST, JobOperations::reweight),
                post(POOL + "/update", USER, REQUEST, JobOperations::update),
                post(POOL + "/hold", USER, REQUEST, (call, body) -> JobOperations.hold(call, body, true)),
                post(POOL + "/release", USER, REQUEST, (call, body) -> JobOperations.hold(call, body, false)),
                post(POOL + "/rerun-token", USER, SEARCH, JobOperations::rerunToken),
                post(POOL + "/rerun", USER, SEARCH, JobOperations::rerun),
                get("/v1/pools", REQUEST, call -> (client, reply) -> Map.of("pools", client.pools())),
                get(POOL, REQUEST, call -> (client, reply) -> client.pool(call.path("pool"))),
                get(POOL + "/estimates", REQUEST, ApiRoutes::estimates),
                post(POOL + "/open", ADMINISTRATOR, REQUEST, ApiRoutes::open),
                post(
                        POOL + "/close",
                        ADMINISTRATOR,
                        REQUEST,
                        (call, body) -> (client, reply) -> client.closePool(call.path("pool"))),
                post(POOL + "/share", ADMINISTRATOR, REQUEST, ApiRoutes::share),
                post(POOL + "/set", ADMINISTRATOR, REQUEST, ApiRoutes::setRules),
                post(POOL + "/pause", ADMINISTRATOR, REQUEST, ApiRoutes::pause),
                post(POOL + "/remove", ADMINISTRATOR, REQUEST, ApiRoutes::remove),
                post(POOL + "/drain", ADMINISTRATOR, REQUEST, ApiRoutes::drain),
                post(POOL + "/resume", ADMINISTRATOR, REQUEST, ApiRoutes::resume));
    }

    private Route get(String path, Load load, Function<Call, Step> operation) {
        return Route.get(
                path, READ, load, call -> run(call, operation.apply(call), path.equals(EVENTS) || call.wantsLines()));
    }

    private Route post(String path, Route.Right right, Load load, Operation operation) {
        return Route.post(path, right, load, call -> {
            JsonObject body = call.body();
            Step step = operation.read(call, body);
            body.refuseOthers();
            if (right == ADMINISTRATOR) {
                // The router logs what is done, and knows of no user for most of that.
                LOG.info(
                        "Pool {}: {} asks for '{}'",
                        Text.printable(call.path("pool")),
                        Text.printable(requireNonNullElse(call.caller().user(), "an administrator")),
                        path.substring(POOL.length() + 1));
            }
            run(call, step, call.wantsLines());
        });
    }

    private void run(Call call, Step step, boolean inLines) {
        call.refuseOtherParameters();
        Reply reply = new Reply(call, inLines, clock);
        reply.run(() -> step.run(shared.as(call.caller()), reply));
    }

    private static void describe(Call call) {
        call.json(Description.JSON);
    }

    /** A class of its own, so that it is read once, and only if someone asks. */
    private static final class Description {
        static final JsonText.Raw JSON = read();

        private static JsonText.Raw read() {
            try (InputStream yaml = ApiRoutes.class.getResourceAsStream("openapi.yaml")) {
                return new JsonText.Raw(new YAMLMapper().readTree(yaml).toPrettyString());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static Step estimates(Call call) {
        return (client, reply) -> Map.of("estimates", client.estimates(call.path("pool")));
    }

    private static Step open(Call call, JsonObject body) {
        PoolOptions options = JsonRecords.read(body, PoolOptions.builder().build());
        return (client, reply) -> client.openPool(call.path("pool"), options);
    }

    private static Step share(Call call, JsonObject body) {
        Sharing change = JsonRecords.read(body, Sharing.builder().build());
        return (client, reply) -> client.share(call.path("pool"), change);
    }

    private static Step setRules(Call call, JsonObject body) {
        PoolRules change = JsonRecords.read(body, PoolRules.builder().build());
        return (client, reply) -> client.setRules(call.path("pool"), change);
    }

    private static Step pause(Call call, JsonObject body) {
        List<String> names = JobOperations.some(body, "names");
        String reason = requireNonNullElse(body.textOrNull("reason"), "");
        Instant at = body.orNull("at", JsonObject::instant);
        return (client, reply) -> client.pause(call.path("pool"), names, reason, at);
    }

    private static Step remove(Call call, JsonObject body) {
        List<String> names = JobOperations.some(body, "names");
        return (client, reply) -> client.remove(call.path("pool"), names);
    }

    private static Step drain(Call call, JsonObject body) {
        List<String> names = JobOperations.some(body, "names");
        return (client, reply) -> Map.of("events", client.drain(call.path("pool"), names, reply));
    }

    private static Step resume(Call call, JsonObject body) {
        List<String> names = JobOperations.some(body, "names");
        return (client, reply) -> Map.of("events", client.resume(call.path("pool"), names, reply));
    }
}
