package dev.shunter.client.submit;

import dev.shunter.client.events.EventLines;
import dev.shunter.client.jobs.Why;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Tells a submitter that jobs are held, and what there is in place of a pool or a class that may be mistyped. */
final class Holds {
    private @Nullable Hold first;
    private String need = "";
    private String sort = "";
    private WorkerNames chosen = WorkerNames.ANY;

    private long count;
    private @Nullable String failure;

    /** Takes a job's first event. One that waits for other jobs or for a condition does only as it was asked. */
    void add(Received arrival, JobSubmission job, @Nullable String ordinaryUser) {
        JobDetails more = arrival.job();
        failure = failure != null || more == null ? failure : more.getFailure();
        if (arrival.record() instanceof Hold hold
                && (more == null || more.getAwaits().isEmpty())
                && arrival.hold() == null
                && count++ == 0) {
            first = hold;
            chosen = JobRecords.needs(job).workers();
            need = EventLines.need(hold, more, arrival.jobResources(), chosen);
            boolean noneMay = more == null || more.getWidest() == null || more.getWidest() == 0;
            sort = noneMay ? Why.workerFor(new LaunchSettings(job.getLaunch()).isCommand(), ordinaryUser) : "";
        }
    }

    List<String> notes(Cluster cluster, long jobs) {
        List<String> notes = new ArrayList<>();
        if (failure != null) {
            notes.add((jobs == 1 ? "the job was" : "jobs were") + " cancelled at once, since " + failure);
        }
        if (first == null) {
            return notes;
        }
        Map<String, PoolReport> pools = Map.of();
        try {
            pools = PoolStatuses.newest(cluster, null);
        } catch (ClusterException e) {
            LoggerFactory.getLogger(Holds.class).debug("Cannot list the pools", e);
        }
        PoolReport own = pools.get(first.getPool());
        List<String> absent = own == null ? List.of() : own.absences(chosen);
        notes.add("no worker that is present can run "
                + (jobs == 1 ? "the job" : Figures.format("%,d", count) + " of the jobs") + "; waiting in the pool for "
                + need + (absent.isEmpty() ? sort : "; " + Text.list(absent)));
        if (absent.isEmpty()) {
            noteWhatExists(first, pools, notes);
        }
        return notes;
    }

    private static void noteWhatExists(Hold hold, Map<String, PoolReport> pools, List<String> notes) {
        PoolReport own = pools.get(hold.getPool());
        Set<String> classes = own == null ? Set.of() : classesOf(own);
        List<String> others = pools.values().stream()
                .filter(pool -> pool.isLiveAndOpen() && !classesOf(pool).isEmpty())
                .map(pool -> pool.status().getPool() + " (" + Text.list(classesOf(pool)) + ")")
                .toList();
        if (classes.isEmpty()) {
            notes.add(
                    others.isEmpty()
                            ? "no pool has a worker yet; start one with 'shunter worker'"
                            : "pool '" + hold.getPool() + "' has no worker; the pools that have some are "
                                    + Text.list(others));
        } else if (!hold.getClasses().isEmpty() && Collections.disjoint(classes, hold.getClasses())) {
            notes.add("the classes in pool '" + hold.getPool() + "' are " + Text.list(classes));
        }
    }

    private static Set<String> classesOf(PoolReport pool) {
        return pool.status().getMachines().stream()
                .map(MachineStatus::getMachineClass)
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
