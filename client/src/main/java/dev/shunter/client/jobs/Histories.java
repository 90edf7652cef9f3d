package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Event;
import dev.shunter.api.History;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.client.JobHistory;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.EventRows;
import dev.shunter.client.events.Events;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the {@link History} of a job or an array. */
public final class Histories {
    private Histories() {}

    /** With no pool, that of the latest job of this id in any. */
    public static History of(Database database, Caller caller, @Nullable String pool, String id) {
        History history = find(database, caller, pool, id);
        if (history == null) {
            throw unknown(database, pool, "job '" + id + "'" + (pool == null ? "" : " in pool '" + pool + "'"));
        }
        return history;
    }

    static ClusterException unknown(Database database, @Nullable String pool, String what) {
        return new ClusterException(
                Code.NOT_FOUND,
                "there is no " + what
                        + database.gapsSince(0, pool).stream()
                                .map(gap -> "; " + gap)
                                .collect(Collectors.joining()));
    }

    /** Null if nothing is known of the id. */
    public static @Nullable History find(Database database, Caller caller, @Nullable String pool, String id) {
        database.catchUp(pool, Listener.NONE);
        ListedJob latest =
                database.read(tables -> tables.jobs().latest(pool, id)).orElse(null);
        String home = latest == null ? pool : latest.status().getPool();
        if (latest != null && !latest.id().equals(id)) {
            JobCounts array = JobWatch.countsOf(id, latest);
            List<Event> notice = database
                    .read(tables -> tables.events()
                            .last(latest.status().getPool(), latest.id(), Topic.COMPLETIONS, Completion.class))
                    .stream()
                    .map(EventRows.Row::event)
                    .filter(event -> event.facts() instanceof NoticeDetails
                            && latest.state().hasEnded())
                    .map(caller::view)
                    .map(Events::of)
                    .toList();
            return new History(home, id, array.state(), notice, array);
        }
        List<EventRows.Row> rows =
                JobHistory.ofLatest(database.read(tables -> tables.events().of(home, id)), EventRows.Row::event);
        List<Received> events = latest == null && rows.isEmpty()
                ? JobHistory.ofLatest(inReplays(database, pool, id), event -> event)
                : EventRows.whole(database.cluster(), rows).stream()
                        .map(EventRows.Row::event)
                        .toList();
        if (events.isEmpty()) {
            return latest == null ? null : new History(home, id, latest.state().label(), List.of(), null);
        }
        return new History(
                Records.pool(events.get(0).record()),
                id,
                JobHistory.state(events),
                events.stream().map(caller::view).map(Events::of).toList(),
                null);
    }

    /** The database has no job of a replay, so this reads the topics. */
    private static List<Received> inReplays(Database database, @Nullable String pool, String id) {
        List<Received> events = new ArrayList<>();
        if (!database.statuses(pool).values().stream().allMatch(PoolReport::isLive)) {
            try (TopicReader reader = new TopicReader(database.cluster(), Topic.EVENTS, pool, From.BEGINNING)) {
                reader.readToEnd(event -> {
                    if (id.equals(Records.job(event.record())) && EventRows.isOfAJob(event.record())) {
                        events.add(event);
                    }
                });
            }
        }
        return events;
    }

    /** Those of the latest job of this id, in order. They have their output, if the topics still do. */
    public static List<EventRows.Row> eventsOf(Database database, String pool, String id) {
        database.catchUp(pool, Listener.NONE);
        return EventRows.whole(
                database.cluster(),
                JobHistory.ofLatest(database.read(tables -> tables.events().of(pool, id)), EventRows.Row::event));
    }

    /** The last event of this type, for each of these jobs that has one. It has its output, if the topic still does. */
    public static Map<JobKey, EventRows.Row> lastEvents(
            Database database, Collection<JobKey> jobs, Topic topic, Class<?> type) {
        jobs.stream().map(JobKey::pool).distinct().forEach(pool -> database.catchUp(pool, Listener.NONE));
        List<EventRows.Row> rows = database.read(tables -> jobs.stream()
                .flatMap(job ->
                        tables
                                .events()
                                .last(requireNonNull(job.pool()), requireNonNull(job.job()), topic, type)
                                .stream())
                .toList());
        return EventRows.whole(database.cluster(), rows).stream()
                .collect(Collectors.toMap(row -> JobKey.of(row.event().record()), row -> row));
    }
}
