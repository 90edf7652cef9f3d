package dev.shunter.monitor.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.json.JsonText;
import dev.shunter.monitor.HttpSettings;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.net.URI;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Serves routes, the same on each port. A request holds a thread only once it has been let in and counted against its caller. */
public final class WebServer implements AutoCloseable {
    /** More than all the {@link Load}s together. */
    private static final int THREADS = 1500;

    private final SignIns signIns = new SignIns();
    private final Map<Load, Quota> quotas = new EnumMap<>(Load.class);
    private final List<Route> routes;
    private final AccessCheck access;
    private final Javalin server;
    private final Connectors connectors;

    /** Throws {@link IllegalStateException} if it cannot listen. */
    public WebServer(HttpSettings http, ApiSettings api, List<Route> given) {
        Stream.of(Load.values()).forEach(load -> quotas.put(load, new Quota(load.each, load.all)));
        this.routes = Stream.concat(
                        given.stream(),
                        Stream.of(
                                Route.post("/v1/sign-in", Route.Right.USER, Load.REQUEST, this::signIn),
                                Route.post("/v1/sign-out", Route.Right.USER, Load.REQUEST, this::signOut)))
                .toList();
        this.access = new AccessCheck(http, api.accounts(), signIns);
        this.server = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.jetty.threadPool = new QueuedThreadPool(THREADS, 4);
            config.jetty.modifyServer(jetty -> jetty.setErrorHandler(new Errors()));
            config.http.prefer405over404 = true;
            config.routes.before(WebServer::confineBrowsers);
            routes.forEach(route ->
                    config.routes.addHttpHandler(route.method(), route.path(), request -> serve(route, request)));
            config.routes.exception(HttpResponseException.class, Errors::answer);
            config.routes.exception(Exception.class, Errors::answer);
        });
        this.connectors = new Connectors(server.jettyServer().server(), http, api);
        try {
            server.start();
            connectors.setSocketMode();
        } catch (JavalinException | IOException e) {
            server.stop();
            throw new IllegalStateException(
                    "cannot start the API: "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
    }

    private static void confineBrowsers(Context request) {
        request.header(
                "Content-Security-Policy",
                "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'");
        request.header("X-Content-Type-Options", "nosniff");
        request.header("Cache-Control", "no-store");
    }

    private void serve(Route route, Context request) {
        try (Call call = new Call(request, access.admit(request, route), quotas)) {
            // What anyone may have is small, and a stranger must not use up the share of the dashboard's viewers.
            if (route.right().compareTo(Route.Right.READ) >= 0) {
                call.hold(route.load());
            }
            route.handler().accept(call);
        }
    }

    private void signIn(Call call) {
        String token = signIns.add(requireNonNull(call.caller().user()), call.identity());
        String page =
                call.http().req().isSecure() ? "https://" + call.http().header("Host") + "/" : address() + "sign-in";
        answer(call, JsonText.object("address", page + "#token=" + token, "token", token));
    }

    /** It ends all the user's sign-ins, since other tabs may have their own. */
    private void signOut(Call call) {
        signIns.removeAll(requireNonNull(call.caller().user()));
        answer(call, Map.of());
    }

    private static void answer(Call call, Object body) {
        call.json(call.wantsLines() ? Map.of("result", body) : body);
        if (call.wantsLines()) {
            call.http().contentType(Call.LINES);
        }
    }

    /** Of the port without TLS. */
    public URI address() {
        return connectors.address();
    }

    public int securePort() {
        return connectors.securePort();
    }

    public List<Route> routes() {
        return routes;
    }

    @Override
    public void close() {
        server.stop();
    }
}
