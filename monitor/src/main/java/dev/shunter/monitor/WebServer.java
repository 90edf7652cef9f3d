package dev.shunter.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobState;
import dev.shunter.client.ClusterException;
import dev.shunter.client.Json;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.schemas.Text;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.TooManyRequestsResponse;
import io.javalin.util.JavalinException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/** The routes. Browsers poll, and each answer is a copy, so a slow one holds up only itself. */
final class WebServer implements AutoCloseable {
    private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final List<String> ASSETS = List.of(
            UPLOT + "uPlot.min.css",
            UPLOT + "uPlot.iife.min.js",
            "dev/shunter/web/style.css",
            "dev/shunter/web/page.js",
            "dev/shunter/web/gantt.js",
            "dev/shunter/monitor/dashboard.css",
            "dev/shunter/monitor/dashboard.js",
            "dev/shunter/monitor/pool.js",
            "dev/shunter/monitor/job.js",
            "dev/shunter/monitor/jobs.js");

    /** Each reads the topics. */
    private final Semaphore lookUps = new Semaphore(4);

    private final HttpSettings settings;
    private final Javalin server;

    WebServer(HttpSettings settings, Api api, Health health, Meters meters) {
        this.settings = settings;
        this.server = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.jetty.threadPool = new QueuedThreadPool(200, 4);
            config.http.prefer405over404 = true;

            RoutesConfig routes = config.routes;
            routes.before(new AccessCheck(settings));
            asset(routes, "/", "dev/shunter/monitor/index.html");
            ASSETS.forEach(resource -> asset(routes, resource.substring(resource.lastIndexOf('/')), resource));
            routes.get("/api/pools", request -> json(request, api.pools(System.currentTimeMillis())));
            routes.get("/api/pool", request -> {
                String name = required(request, "name");
                json(request, found(api.pool(name, System.currentTimeMillis()), "pool", name));
            });
            routes.get("/api/job", request -> lookUp(request, id -> api.job(request.queryParam("pool"), id)));
            routes.get("/api/output", request -> lookUp(request, id -> api.output(required(request, "pool"), id)));
            routes.get("/api/jobs", request -> list(request, api));
            routes.get(
                    "/metrics",
                    request -> request.contentType("text/plain; version=0.0.4; charset=utf-8")
                            .result(meters.scrape(System.currentTimeMillis()).getBytes(UTF_8)));
            routes.get("/healthz", request -> probe(request, health.failure()));
            routes.get("/readyz", request -> probe(request, health.problem()));
            routes.exception(
                    HttpResponseException.class,
                    (error, request) ->
                            json(request.status(error.getStatus()), Json.object("error", error.getMessage())));
            routes.exception(
                    ClusterException.class,
                    (error, request) -> json(request.status(503), Json.object("error", error.getMessage())));
        });
        try {
            server.start(settings.address().getHostAddress(), settings.port());
        } catch (JavalinException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new IllegalStateException(
                    "cannot listen on port " + settings.port() + ": " + cause.getMessage()
                            + "; choose another with --http-port",
                    e);
        }
    }

    URI address() {
        String host = settings.address().isAnyLocalAddress()
                ? "localhost"
                : settings.address().getHostAddress();
        return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + server.port() + "/");
    }

    private static void list(Context request, Api api) {
        String pool = required(request, "pool");
        JobFilter filter;
        try {
            List<String> states = request.queryParams("state").stream()
                    .flatMap(words -> Stream.of(words.split(",")))
                    .toList();
            filter = new JobFilter(JobState.named(states), request.queryParam("owner"), request.queryParam("array"), 0);
        } catch (IllegalArgumentException e) {
            throw new BadRequestResponse(String.valueOf(e.getMessage()));
        }
        int skip = number(request, "offset", 0, 999_999_999);
        int limit = number(request, "limit", 100, JobTables.MAX_ROWS);
        json(request, found(api.jobs(pool, filter, skip, limit, System.currentTimeMillis()), "pool", pool));
    }

    private static int number(Context request, String name, int usual, int most) {
        String text = request.queryParam(name);
        if (text != null && !(text.matches("\\d{1,9}") && Integer.parseInt(text) <= most)) {
            throw new BadRequestResponse("the query parameter '" + name + "' must be a number from 0 to " + most);
        }
        return text == null ? usual : Integer.parseInt(text);
    }

    private void lookUp(Context request, Function<String, @Nullable Object> search) {
        if (!lookUps.tryAcquire()) {
            throw new TooManyRequestsResponse("other look-ups are under way; try again in a moment");
        }
        try {
            String id = required(request, "id");
            json(request, found(search.apply(id), "job", id));
        } finally {
            lookUps.release();
        }
    }

    private static void asset(RoutesConfig routes, String path, String resource) {
        String type = resource.endsWith(".js") ? "javascript" : resource.substring(resource.lastIndexOf('.') + 1);
        routes.get(
                path,
                request -> request.contentType("text/" + type + "; charset=utf-8")
                        .result(requireNonNull(WebServer.class.getResourceAsStream("/" + resource))));
    }

    private static String required(Context request, String name) {
        String value = request.queryParam(name);
        if (value == null) {
            throw new BadRequestResponse("the query parameter '" + name + "' is missing");
        }
        return value;
    }

    private static Object found(@Nullable Object body, String kind, String name) {
        if (body == null) {
            throw new NotFoundResponse("the topics hold no " + kind + " '" + Text.excerpt(name) + "'");
        }
        return body;
    }

    private static void json(Context request, Object body) {
        request.contentType("application/json").result(Json.write(body).getBytes(UTF_8));
    }

    private static void probe(Context request, @Nullable String problem) {
        request.status(problem == null ? 200 : 503)
                .contentType("text/plain; charset=utf-8")
                .result(requireNonNullElse(problem, "ok") + "\n");
    }

    @Override
    public void close() {
        server.stop();
    }
}
