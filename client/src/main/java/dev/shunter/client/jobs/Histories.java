package dev.shunter.client.jobs;

import dev.shunter.api.History;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.client.JobHistory;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.events.Events;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Records;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the {@link History} of a job or an array. */
public final class Histories {
    private Histories() {}

    public static History of(Cluster cluster, Caller caller, @Nullable String pool, String id) {
        History history = fromEvents(cluster, caller, pool, id);
        if (history == null) {
            Set<String> pools = pool != null
                    ? Set.of(pool)
                    : PoolStatuses.newest(cluster, null).keySet();
            history = pools.stream()
                    .flatMap(name -> Stream.ofNullable(fromList(cluster, name, id)))
                    .findFirst()
                    .orElse(null);
        }
        if (history == null) {
            throw new ClusterException(
                    Code.NOT_FOUND,
                    "the topics hold no job '" + id + "'" + (pool == null ? "" : " in pool '" + pool + "'"));
        }
        return history;
    }

    /** Null if the topics hold none of its events. */
    public static @Nullable History fromEvents(Cluster cluster, Caller caller, @Nullable String pool, String id) {
        List<Received> events = JobHistory.of(cluster, pool, id);
        return events.isEmpty()
                ? null
                : new History(
                        Records.pool(events.get(0).record()),
                        id,
                        JobHistory.state(events),
                        events.stream().map(caller::view).map(Events::of).toList(),
                        null);
    }

    /** For an array, and for a job that has waited longer than its events are kept. */
    private static @Nullable History fromList(Cluster cluster, String pool, String id) {
        try (JobWatch watch = new JobWatch(ListedPool.named(cluster, pool), List.of(id))) {
            JobCounts array = watch.isArray(id) ? watch.counts(id) : null;
            return new History(
                    pool,
                    id,
                    array != null ? array.state() : watch.latest(id).state().label(),
                    List.of(),
                    array);
        } catch (ShunterException e) {
            return null;
        }
    }
}
