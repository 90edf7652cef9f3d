package dev.shunter.client.jobs;

import dev.shunter.api.ShunterException;
import dev.shunter.client.Cluster;
import dev.shunter.client.JobHistory;
import dev.shunter.client.Received;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Records;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The jobs and arrays that one client has lately had accepted. A transaction shows on one topic a moment before the next, so
 * the jobs topic may not have them yet. It is thread-safe.
 */
public final class AcceptedJobs {
    private static final int REMEMBERED = 10_000;

    /** With the sequence number of the event that accepted it, the latest last. */
    private final Map<JobHistory.JobKey, Long> sequences = new LinkedHashMap<>();

    /** Takes a job's first event. */
    public synchronized void add(Received arrival) {
        JobDetails details = arrival.job();
        JobHistory.JobKey job = JobHistory.JobKey.of(arrival.record());
        put(job, Records.sequence(arrival.record()));
        if (details != null && details.getArray() != null) {
            put(new JobHistory.JobKey(job.pool(), details.getArray()), Records.sequence(arrival.record()));
        }
    }

    private void put(JobHistory.JobKey key, long sequence) {
        sequences.remove(key);
        sequences.put(key, sequence);
        if (sequences.size() > REMEMBERED) {
            sequences.remove(sequences.keySet().iterator().next());
        }
    }

    private synchronized long sequenceOf(String pool, String id) {
        return sequences.getOrDefault(new JobHistory.JobKey(pool, id), 0L);
    }

    /** A watch that has seen what this client has had accepted under these ids. */
    public JobWatch watch(Cluster cluster, String pool, List<String> ids) {
        boolean recent = ids.stream().anyMatch(id -> sequenceOf(pool, id) > 0);
        long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
        while (true) {
            boolean lastTry = !recent || System.nanoTime() - deadline > 0;
            try {
                JobWatch watch = new JobWatch(ListedPool.named(cluster, pool), ids);
                if (lastTry || ids.stream().allMatch(id -> watch.latest(id).sequence() >= sequenceOf(pool, id))) {
                    return watch;
                }
                watch.close();
            } catch (ShunterException e) {
                if (lastTry) {
                    throw e;
                }
            }
        }
    }
}
