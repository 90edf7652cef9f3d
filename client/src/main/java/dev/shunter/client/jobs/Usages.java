package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.jobs.Usage;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.database.JobRows;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.ListedJob;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers a question about {@link Usage}. */
public final class Usages {
    private Usages() {}

    /** With no pool, that of all. */
    public static List<Usage> of(
            Database database, @Nullable String pool, Duration since, Usage.Grouping by, Listener listener) {
        Collection<PoolReport> pools = pool == null
                ? database.statuses(null).values()
                : List.of(ListedPool.named(database, pool).report());
        if (!database.catchUp(pool, listener)) {
            return List.of();
        }
        long now = database.cluster().clock().millis();
        long from = Math.max(0, now - since.toMillis());
        database.gapsSince(from, pool).forEach(listener::note);
        return database.read(tables -> {
            Map<ListedJob, Optional<String>> running = new HashMap<>();
            pools.stream()
                    .filter(PoolReport::isLiveAndOpen)
                    .forEach(report -> addRunning(report, tables.jobs(), running));
            return tables.runs().usage(pool, by, 1000 * from, 1000 * now, running);
        });
    }

    private static void addRunning(PoolReport pool, JobRows jobs, Map<ListedJob, Optional<String>> running) {
        Map<String, String> classes = new HashMap<>();
        pool.status().getMachines().forEach(machine -> classes.put(machine.getMachine(), machine.getMachineClass()));
        long[] rows = jobs.select(
                        pool.status().getPool(),
                        requireNonNullElse(pool.listedFrom(), 0L),
                        JobFilter.of(List.of(), "running"))
                .rows(Long.MAX_VALUE);
        jobs.read(rows)
                .values()
                .forEach(job -> running.put(
                        job, Optional.ofNullable(classes.get(job.status().getMachine()))));
    }
}
