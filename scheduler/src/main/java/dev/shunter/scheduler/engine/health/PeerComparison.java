package dev.shunter.scheduler.engine.health;

import dev.shunter.scheduler.Job;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tells a broken worker from a batch of broken jobs, by how the other workers fare. */
final class PeerComparison {
    /** How unlikely a worker's failures must be, given how often jobs fail on the others. */
    private static final double BY_CHANCE = 0.001;

    /** A job that started up to a minute before another was released may be of the same batch. */
    private static final long BATCH = 60_000_000;

    private PeerComparison() {}

    /**
     * A worker whose record suggests that the suspect is to blame for failing this job, or null. A broken worker can fail
     * a whole queue before any other has ended a job, so one that is running such a job, or is free to try one, will do.
     *
     * @param alone whether no other suspect keeps failing such jobs
     */
    static @Nullable String against(
            WorkerRecord suspect,
            Job job,
            boolean alone,
            List<Workers.Peer> peers,
            Function<String, WorkerRecord> records) {
        Set<WorkerRecord> sound = new HashSet<>();
        String witness = null;
        for (Workers.Peer machine : peers) {
            if (machine.worker().equals(suspect.worker)) {
                continue;
            }
            WorkerRecord other = records.apply(machine.worker());
            Job running = machine.running();
            boolean runsItsLike = running != null
                    && suspect.failsJobsLike(running)
                    && (alone || machine.runningSince() >= job.release() - BATCH);
            if (!other.isSuspect()) {
                sound.add(other);
            }
            // Another suspect may only have had a bad batch before this one.
            boolean tells = other.isSuspect()
                    ? runsItsLike && other.failedAt < job.release()
                    : runsItsLike || running == null || suspect.confirmed;
            witness = witness == null && tells ? other.worker : witness;
        }
        // With two successes added, so that a first failure does not make failing look usual.
        double usual =
                (double) sound.stream().mapToLong(WorkerRecord::recentFailures).sum()
                        / (sound.stream().mapToLong(WorkerRecord::recentRuns).sum() + 2);
        return StrictMath.pow(usual, suspect.streak) <= BY_CHANCE ? witness : null;
    }
}
