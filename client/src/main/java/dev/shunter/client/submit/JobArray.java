package dev.shunter.client.submit;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Listener;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.Interner;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.text.Figures;
import java.util.AbstractList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** The jobs of an array, all found sound. Each is made only as it is asked for, since there may be a million. */
public final class JobArray extends AbstractList<JobSubmission> {
    private final JobSubmission pattern;
    private final Tasks tasks;
    private long argumentChars;

    /** Throws {@link IllegalArgumentException} if the router would refuse any of its jobs. */
    JobArray(JobSubmission pattern, Tasks tasks) {
        this.pattern = pattern;
        this.tasks = tasks;
        Interner shared = new Interner();
        JobSubmission single = JobRecords.copy(pattern);
        single.setThrottle(0);
        single.setAfterTask(List.of());
        Job common = JobSpecs.check(single, shared);
        pattern.setKind(requireNonNullElse(pattern.getKind(), id()));
        boolean alike = tasks.lines().isEmpty();
        // Without lines, the last has the longest id and stands for them all.
        for (int i = alike ? size() - 1 : 0; i < size(); i++) {
            try {
                argumentChars += Limits.charsOf(JobSpecs.check(get(i), shared), true) * (alike ? size() : 1);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        (alike ? "task " : "line ") + tasks.number(i) + ": " + e.getMessage(), e);
            }
        }
        argumentChars += Limits.charsOf(pattern.getLaunch());
        if (Math.max(common.weight(), common.times().longest()) > Limits.SUM / size()) {
            throw new IllegalArgumentException(
                    "the jobs' times or weights add up to more than " + Limits.SUM / 1_000_000);
        }
    }

    String id() {
        return pattern.getJob();
    }

    @Override
    public int size() {
        return tasks.size();
    }

    @Override
    public JobSubmission get(int index) {
        JobSubmission job = JobRecords.copy(pattern);
        job.setJob(id() + "." + tasks.number(index));
        job.setArray(id());
        job.setArraySize(size());
        if (!tasks.lines().isEmpty()) {
            job.setArgs(Stream.concat(
                            pattern.getArgs().stream(), Stream.of(tasks.lines().get(index)))
                    .toList());
        }
        return job;
    }

    /** Throws {@link IllegalArgumentException} unless the pool has room for all the jobs that it does not hold yet. */
    void checkRoom(Database database) {
        PoolReport pool = database.statuses(pattern.getPool()).get(pattern.getPool());
        long most = PoolSettings.DEFAULT_MAX_JOBS;
        long jobs = size();
        long chars = argumentChars;
        if (pool != null && pool.isLiveAndOpen()) {
            most = pool.status().getSettings().getMaxJobs();
            jobs += pool.status().getUnfinished();
            chars += pool.received().details() instanceof PoolDetails details ? details.getArgumentChars() : 0;
        }
        if ((jobs > most || chars > Limits.ARGUMENT_CHARS) && pool != null && pool.listedFrom() != null) {
            long known = countIn(new ListedPool(database, pool));
            jobs -= known;
            chars -= argumentChars / size() * known;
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

    private long countIn(ListedPool pool) {
        pool.catchUp(Listener.NONE);
        AtomicLong known = new AtomicLong();
        JobList.of(pool, JobFilter.of(List.of(id()), "waiting", "running"))
                .forEach(job -> known.addAndGet(tasks.has(Tasks.numberOf(job.id(), id())) ? 1 : 0));
        return known.get();
    }
}
