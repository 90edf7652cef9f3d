package dev.shunter.cli.jobs;

import dev.shunter.cli.output.Progress;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.Conversation;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.client.text.Figures;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.trace.formats.JobArray;
import java.util.List;

/** Submits an array. Each job has its own id, so a repeat sends the pool nothing that it would take twice. */
final class ArraySubmission {
    private final Cluster cluster;
    private final JobArray array;
    private long acceptedAt;

    ArraySubmission(Cluster cluster, JobArray array) {
        this.cluster = cluster;
        this.array = array;
    }

    /** Returns whether the pool now has every job and, if it waited, all have succeeded. */
    boolean run(boolean wait) {
        return submit() && (!wait || new Waiter(cluster, array.pool(), List.of(array.id()), acceptedAt).run(null) == 0);
    }

    private boolean submit() {
        checkRoom();
        try (Batches batches = new Batches(cluster, array.pool())) {
            // The first goes alone, since whatever is wrong with it is wrong with them all.
            batches.add(array.job(0));
            batches.awaitAnswers();
            if (batches.refused() > 0) {
                Terminal.error("no job of the array '" + array.id() + "' was submitted");
                return false;
            }
            // At once, so that one who is cut off knows the id to repeat with.
            Terminal.print(array.id());
            try (Progress progress = new Progress("Submitting", array.size())) {
                for (int i = 1; i < array.size(); i++) {
                    batches.add(array.job(i));
                    progress.show(i);
                }
                batches.awaitAnswers();
            }
            acceptedAt = batches.lastSequence();
            return report(batches);
        } catch (Conversation.Unanswered e) {
            throw new ClusterException(
                    "the router has stopped answering, so some of the array may be missing; repeat the command with --id "
                            + array.id() + ", which is safe");
        }
    }

    private boolean report(Batches batches) {
        String ids = array.job(0).getJob()
                + (array.size() == 1 ? "" : " to " + array.job(array.size() - 1).getJob());
        Terminal.note("submitted " + Figures.count(batches.accepted(), "job")
                + (batches.repeated() + batches.refused() == 0 ? ", " : " of ") + ids
                + (batches.repeated() == 0
                        ? ""
                        : Figures.format("; %,d had been submitted before, and will not run again", batches.repeated()))
                + (batches.refused() == 0 ? "" : Figures.format("; %,d were rejected", batches.refused())));
        batches.holds().report(cluster, array.size());
        return batches.refused() == 0;
    }

    /** Throws {@link IllegalArgumentException} unless the pool has room for all the jobs that it does not hold yet. */
    private void checkRoom() {
        PoolReport pool = PoolStatuses.newest(cluster, array.pool()).get(array.pool());
        long most = PoolSettings.DEFAULT_MAX_JOBS;
        long jobs = array.size();
        long chars = array.argumentChars();
        if (pool != null && pool.isLiveAndOpen()) {
            most = pool.status().getSettings().getMaxJobs();
            jobs += pool.status().getUnfinished();
            chars += pool.received().details() instanceof PoolDetails details ? details.getArgumentChars() : 0;
        }
        if ((jobs > most || chars > Limits.ARGUMENT_CHARS) && pool != null && pool.listedFrom() != null) {
            long known = countKnown(pool);
            jobs -= known;
            chars -= array.argumentChars() / array.size() * known;
        }
        if (jobs > most) {
            throw new IllegalArgumentException(Figures.format(
                    "the pool would have %,d unfinished jobs, and its limit is %,d; nothing was submitted",
                    jobs, most));
        }
        if (chars > Limits.ARGUMENT_CHARS) {
            throw new IllegalArgumentException(Figures.format(
                    "the arguments of the pool's unfinished jobs would have %,d characters, and the limit is %,d; nothing was submitted",
                    chars, Limits.ARGUMENT_CHARS));
        }
    }

    private long countKnown(PoolReport pool) {
        try (JobList list = new JobList(new ListedPool(cluster, pool), null, job -> array.has(job.getJob()))) {
            list.catchUp(() -> false);
            return list.select(JobFilter.ANY).size();
        }
    }
}
