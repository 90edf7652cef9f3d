package dev.shunter.monitor;

import static dev.shunter.monitor.http.Load.REQUEST;
import static dev.shunter.monitor.http.Load.SEARCH;
import static dev.shunter.monitor.http.Route.Right.ANYONE;
import static dev.shunter.monitor.http.Route.Right.PAGE;
import static dev.shunter.monitor.http.Route.Right.READ;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.JobLister;
import dev.shunter.monitor.http.Call;
import dev.shunter.monitor.http.Load;
import dev.shunter.monitor.http.Route;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dashboard's files, what it polls, the metrics and the probes. Each answer is a copy, so a slow reader holds up only itself. */
final class DashboardRoutes {
    private static final String PAGES = "dev/shunter/monitor/dashboard/";
    private static final String PAGE_FILE = PAGES + "index.html";
    private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final List<String> ASSETS = List.of(
            UPLOT + "uPlot.min.css",
            UPLOT + "uPlot.iife.min.js",
            "dev/shunter/web/style.css",
            "dev/shunter/web/page.js",
            "dev/shunter/web/gantt.js",
            PAGES + "dashboard.css",
            PAGES + "dashboard.js",
            PAGES + "address.js",
            PAGES + "session.js",
            PAGES + "dom.js",
            PAGES + "actions.js",
            PAGES + "terminal.js",
            PAGES + "jobs.js",
            PAGES + "job.js",
            PAGES + "computers.js",
            PAGES + "usage.js",
            PAGES + "events.js",
            PAGES + "charts.js");

    private DashboardRoutes() {}

    static List<Route> of(DashboardData data, Health health, Meters meters) {
        List<Route> routes = new ArrayList<>(List.of(
                asset("/", PAGE, PAGE_FILE),
                asset("/sign-in", ANYONE, PAGE_FILE),
                Route.get(
                        "/api/pools",
                        READ,
                        REQUEST,
                        call -> call.json(data.pools(call.caller(), System.currentTimeMillis()))),
                lookUp(
                        "/api/pool",
                        REQUEST,
                        "pool",
                        "name",
                        (call, name) -> data.pool(name, call.flag("brief", false), System.currentTimeMillis())),
                lookUp("/api/jobs", REQUEST, "pool", "pool", (call, pool) -> list(call, pool, data)),
                lookUp(
                        "/api/computers",
                        REQUEST,
                        "pool",
                        "pool",
                        (call, pool) -> data.computers(pool, System.currentTimeMillis())),
                lookUp("/api/usage", REQUEST, "pool", "pool", (call, pool) -> usage(call, pool, data)),
                lookUp(
                        "/api/events",
                        REQUEST,
                        "pool",
                        "pool",
                        (call, pool) -> data.events(call.caller(), pool, call.optional("topic"))),
                lookUp(
                        "/api/failures",
                        SEARCH,
                        "pool",
                        "pool",
                        (call, pool) -> data.failures(call.caller(), pool, call.required("array"))),
                lookUp(
                        "/api/job",
                        SEARCH,
                        "job",
                        "id",
                        (call, id) -> data.job(call.caller(), call.optional("pool"), id)),
                lookUp(
                        "/api/output",
                        SEARCH,
                        "job",
                        "id",
                        (call, id) -> data.output(call.caller(), call.required("pool"), id)),
                Route.get(
                        "/metrics",
                        READ,
                        REQUEST,
                        call -> call.http()
                                .contentType("text/plain; version=0.0.4; charset=utf-8")
                                .result(meters.scrape(System.currentTimeMillis())
                                        .getBytes(UTF_8))),
                Route.get("/healthz", ANYONE, REQUEST, call -> probe(call, health.failure())),
                Route.get("/readyz", ANYONE, REQUEST, call -> probe(call, health.problem()))));
        ASSETS.forEach(resource -> routes.add(asset(resource.substring(resource.lastIndexOf('/')), ANYONE, resource)));
        return routes;
    }

    private static Route lookUp(
            String path, Load load, String kind, String parameter, BiFunction<Call, String, @Nullable Object> search) {
        return Route.get(path, READ, load, call -> {
            String name = call.required(parameter);
            call.json(Optional.ofNullable(search.apply(call, name))
                    .orElseThrow(() -> new ShunterException(
                            Code.NOT_FOUND, "there is no " + kind + " '" + Text.excerpt(name) + "'")));
        });
    }

    private static @Nullable Object list(Call call, String pool, DashboardData data) {
        List<String> states = call.all("state").stream()
                .flatMap(words -> Stream.of(words.split(",")))
                .toList();
        long now = System.currentTimeMillis();
        String text = call.optional("search");
        if (text != null) {
            call.hold(SEARCH);
        }
        JobFilter filter = new JobFilter(
                JobState.named(states),
                call.optional("owner"),
                call.optional("array"),
                Set.copyOf(call.all("id")),
                time(call, "from", now - JobLister.RECENT.toMillis()),
                time(call, "until", JobFilter.NO_END),
                text,
                false,
                Set.of(),
                false);
        return data.jobs(
                pool,
                filter,
                call.number("offset", 0, 999_999_999),
                call.number("limit", 100, JobTables.MAX_ROWS),
                call.flag("brief", false),
                now);
    }

    private static @Nullable Object usage(Call call, String pool, DashboardData data) {
        long now = System.currentTimeMillis();
        return data.usage(
                pool,
                time(call, "from", now - JobLister.RECENT.toMillis()),
                time(call, "until", JobFilter.NO_END),
                now);
    }

    /** A parameter that is a Unix time, in milliseconds. */
    private static long time(Call call, String name, long usual) {
        Duration sinceEpoch = call.seconds(name);
        return sinceEpoch == null ? usual : sinceEpoch.toMillis();
    }

    private static Route asset(String path, Route.Right right, String resource) {
        String type = resource.endsWith(".js") ? "javascript" : resource.substring(resource.lastIndexOf('.') + 1);
        return Route.get(
                path,
                right,
                REQUEST,
                call -> call.http()
                        .contentType("text/" + type + "; charset=utf-8")
                        .result(requireNonNull(DashboardRoutes.class.getResourceAsStream("/" + resource))));
    }

    private static void probe(Call call, @Nullable String problem) {
        call.http()
                .status(problem == null ? 200 : 503)
                .contentType("text/plain; charset=utf-8")
                .result(requireNonNullElse(problem, "ok") + "\n");
    }
}
