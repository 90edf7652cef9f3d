package dev.shunter.client.events;

import dev.shunter.api.Event;
import dev.shunter.api.EventQuery;
import dev.shunter.api.Listener;
import dev.shunter.client.Json;
import dev.shunter.client.callers.Caller;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.EventFeed;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Gives out the records of the event topics as {@link Event}s. */
public final class Events {
    private Events() {}

    public static Event of(Received received) {
        SpecificRecordBase record = received.record();
        JobDetails details = received.job();
        Double weight = weightOf(record);
        Attribution by = received.by();
        return new Event(
                Records.type(record),
                Instant.ofEpochMilli(received.timestamp()),
                Records.pool(record),
                Records.sequence(record),
                Records.job(record),
                details == null ? null : details.getArray(),
                List.copyOf(received.machines()),
                weight,
                details == null ? null : details.getAffected(),
                record instanceof Completion end ? end.getOutput() : "",
                by == null ? null : new Event.By(by.getUser(), by.getAction()),
                EventLines.describe(received),
                Json.of(received).json());
    }

    private static @Nullable Double weightOf(SpecificRecordBase record) {
        if (record instanceof Hold hold) {
            return (Double) (hold.getWeight() / 1e6);
        }
        return record instanceof Assignment assignment ? (Double) (assignment.getWeight() / 1e6) : null;
    }

    public static void watch(Cluster cluster, Caller caller, EventQuery query, Listener listener) {
        List<String> known = Topic.EVENTS.stream()
                .flatMap(topic -> Records.types(topic).stream())
                .toList();
        query.types().stream().filter(type -> !known.contains(type)).findFirst().ifPresent(type -> {
            throw new IllegalArgumentException(
                    "there is no kind of event '" + type + "'; choose from " + String.join(", ", known));
        });
        Consumer<Received> out = event -> {
            if (passes(event, query)) {
                listener.event(of(caller.view(event)));
            }
        };
        Instant since = query.since();
        From edge = query.fromBeginning() || !query.follow() ? From.BEGINNING : From.NOW;
        From from = since != null ? new From.Time(since.toEpochMilli()) : edge;
        try (EventFeed feed = new EventFeed(cluster, query.pool(), from)) {
            if (!query.follow()) {
                feed.readToEnd(out, listener::hasEnough);
                return;
            }
            listener.note("watching " + cluster.prefix() + ".*"
                    + (cluster.probe().hasRouter().orElse(true) ? "" : ", though no router is running"));
            feed.inBatches();
            RouterWatch routers = new RouterWatch(cluster, listener);
            while (!listener.hasEnough()) {
                feed.poll(Duration.ofMillis(200), out);
                routers.noteIfGone();
            }
        }
    }

    private static boolean passes(Received event, EventQuery query) {
        String job = query.job();
        String machine = query.machine();
        return (machine == null || event.machines().contains(machine))
                && (job == null
                        || job.equals(Records.job(event.record()))
                        || (event.details() instanceof JobDetails details && job.equals(details.getArray())))
                && (query.types().isEmpty() || query.types().contains(Records.type(event.record())));
    }
}
