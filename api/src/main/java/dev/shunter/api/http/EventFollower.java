package dev.shunter.api.http;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives a listener each event once. After a break it asks from a little earlier, and leaves out what it has had. */
final class EventFollower implements Listener {
    /** One pool's events may come this long after later ones of another. */
    private static final Duration OVERLAP = Duration.ofMinutes(1);

    private final EventQuery query;
    private final Listener out;
    private final Map<String, Long> sequences = new HashMap<>();

    private Map<String, Long> repeats = Map.of();
    private @Nullable Instant begunAt;
    private Instant latest = Instant.EPOCH;
    private Instant repeatsUntil = Instant.EPOCH;

    /** Each answer opens with the same note. */
    private boolean skipsNote;

    EventFollower(EventQuery query, Listener out) {
        this.query = query;
        this.out = out;
    }

    Request request() {
        repeats = Map.copyOf(sequences);
        repeatsUntil = latest;
        skipsNote = begunAt != null;
        boolean fromNow = query.since() == null && !query.fromBeginning();
        return Request.get("events")
                .with("pool", query.pool())
                .with("machine", query.machine())
                .with("job", query.job())
                .with("type", query.types())
                .with("from_beginning", query.fromBeginning())
                .with("follow", query.follow())
                .with(
                        "since",
                        fromNow && begunAt != null
                                ? Collections.max(List.of(begunAt, latest.minus(OVERLAP)))
                                : query.since());
    }

    /** The first message has the API's time. */
    void accept(JsonObject message) {
        if (begunAt == null && message.has("now")) {
            begunAt = message.instant("now");
        }
    }

    @Override
    public void event(Event event) {
        String pool = requireNonNullElse(event.pool(), "");
        if (event.time().isAfter(repeatsUntil) || event.sequence() > repeats.getOrDefault(pool, 0L)) {
            sequences.merge(pool, event.sequence(), Math::max);
            latest = Collections.max(List.of(latest, event.time()));
            out.event(event);
        }
    }

    @Override
    public void note(String text) {
        if (!skipsNote) {
            out.note(text);
        }
        skipsNote = false;
    }
}
