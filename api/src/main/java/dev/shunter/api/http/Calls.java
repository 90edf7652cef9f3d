package dev.shunter.api.http;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.json.JsonObject;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes requests, hands their messages to a listener, and asks again where that is safe. */
final class Calls {
    private static final long PAUSE_NANOS = Duration.ofMillis(250).toNanos();

    /** How long a caller may be told that it has too many requests under way before its listener hears of it. */
    private static final int QUIET_TRIES = 20;

    private final Endpoint endpoint;

    Calls(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    JsonObject call(Request request) {
        return call(request, Listener.NONE, message -> {});
    }

    /** To the end, whatever the listener says. */
    JsonObject call(Request request, Listener listener, Consumer<JsonObject> messages) {
        return requireNonNull(stream(request, listener, messages, () -> false));
    }

    /** The result, or null if it was stopped first. */
    @Nullable
    JsonObject stream(Request request, Listener listener, Consumer<JsonObject> messages, BooleanSupplier stop) {
        for (int tries = 1; !stop.getAsBoolean(); tries++) {
            try (Exchange exchange = new Exchange(endpoint, request)) {
                do {
                    JsonObject message = exchange.next();
                    if (message.has("result")) {
                        return message.object("result");
                    }
                    messages.accept(message);
                    tell(listener, message);
                } while (!stop.getAsBoolean());
                return null;
            } catch (ShunterException e) {
                if (e.code() != Code.BUSY) {
                    throw e;
                } else if (tries == QUIET_TRIES) {
                    listener.note(e.getMessage() + "; still trying");
                }
                pause();
            }
        }
        return null;
    }

    /** For a request whose body and answer are frames. It waits while the caller has too many. */
    Exchange exchange(Request request) {
        while (true) {
            try {
                return new Exchange(endpoint, request);
            } catch (ShunterException e) {
                if (e.code() != Code.BUSY) {
                    throw e;
                }
                pause();
            }
        }
    }

    private static void tell(Listener listener, JsonObject message) {
        // A gap comes with a note too, for programs that know only those.
        if (message.has("note") && !message.has("gap")) {
            listener.note(message.text("note"));
        } else if (message.has("event")) {
            listener.event(message.object("event").as(Event.class));
        } else if (message.has("progress")) {
            JsonObject progress = message.object("progress");
            listener.progress(
                    progress.text("stage").equals("waiting") ? Listener.Stage.WAITING : Listener.Stage.SUBMITTING,
                    progress.count("done"),
                    progress.count("total"));
        }
    }

    /**
     * For a request that only reads, and may last. Once the API has taken it, it outlives a restart of that.
     *
     * @param request makes it afresh for each try
     * @param begun whether an earlier request has shown the API to be there
     * @return the result, or null if it was stopped first
     */
    @Nullable
    JsonObject follow(
            Supplier<Request> request,
            Listener listener,
            Consumer<JsonObject> messages,
            BooleanSupplier stop,
            boolean begun) {
        AtomicBoolean heard = new AtomicBoolean(begun);
        for (boolean first = !begun; ; first = false) {
            try {
                return stream(request.get(), listener, messages.andThen(message -> heard.set(true)), stop);
            } catch (ShunterException e) {
                if (e.code() != Code.UNAVAILABLE || (first && !heard.get())) {
                    throw e;
                } else if (heard.getAndSet(false)) {
                    listener.note("the router or the broker is away; still waiting");
                }
                pause();
            }
        }
    }

    static void pause() {
        LockSupport.parkNanos(PAUSE_NANOS);
        Exchange.checkInterrupt(null);
    }
}
