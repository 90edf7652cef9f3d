package dev.shunter.cli.slurm.queue;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.ChangeResult;
import dev.shunter.api.Listener;
import dev.shunter.api.Rerun;
import dev.shunter.api.ShunterException;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.host.LocalZone;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Shows jobs, partitions and settings, and holds, releases, requeues and updates jobs. */
public final class Scontrol implements Tool {
    /** How long a job that has requeued itself waits for the signal, so that its script goes no further. */
    private static final long SIGNAL_SECONDS = 10;

    @Override
    public Syntax syntax() {
        return new Syntax("details,d oneliner,o all,a quiet,Q clusters,M,cluster= local hide verbose,v", false);
    }

    @Override
    public String operands() {
        return "show job|config|partition|node|hostnames [NAME] | hold|release|requeue JOB... | update JobId=JOB|NodeName=NODE|PartitionName=NAME KEY=VALUE... | ping";
    }

    @Override
    public int run(Options options, Site site) {
        List<String> words = options.operands();
        String verb = words.isEmpty() ? "" : words.get(0).toLowerCase(Locale.ROOT);
        List<String> rest = words.subList(Math.min(1, words.size()), words.size());
        switch (verb) {
            case "show" -> new Descriptions(site, options.has("oneliner")).show(rest);
            case "ping" -> {
                boolean up = site.client().hasRouter();
                Terminal.print("Slurmctld(primary) at " + Site.NAME + " is " + (up ? "UP" : "DOWN"));
                return up ? 0 : 1;
            }
            case "hold", "uhold", "release" -> {
                return update(
                        idsIn(rest),
                        Changes.builder().hold(!verb.equals("release")).build(),
                        site);
            }
            case "requeue" -> {
                return requeue(idsIn(rest), site);
            }
            case "update" -> {
                return SiteUpdate.isFor(rest) ? new SiteUpdate(rest, site).run() : update(rest, site);
            }
            default -> throw new SlurmError("invalid keyword: '" + Text.excerpt(verb) + "'; it takes " + operands());
        }
        return 0;
    }

    private static List<JobId> idsIn(List<String> words) {
        List<JobId> ids = Lists.split(String.join(",", words)).stream()
                .map(word -> JobId.read(word.replaceFirst("(?i)^job(id)?=", "")))
                .toList();
        if (ids.isEmpty()) {
            throw new SlurmError("No job identification provided");
        }
        return ids;
    }

    private static List<SlurmJob> known(List<JobId> ids, Site site) {
        List<SlurmJob> jobs = new JobFinder(site).withIds(ids).since(JobFinder.MEMORY);
        requireEach(ids, jobs, "Invalid job id specified");
        return jobs;
    }

    private static void requireEach(List<JobId> ids, List<SlurmJob> jobs, String otherwise) {
        for (JobId id : ids) {
            if (jobs.stream().noneMatch(id::covers)) {
                throw SlurmError.alone(otherwise + " for job " + id);
            }
        }
    }

    private static int update(List<JobId> ids, Changes changes, Site site) {
        List<SlurmJob> jobs = known(ids, site).stream()
                .filter(job -> !job.info().state().hasEnded())
                .toList();
        requireEach(ids, jobs, "Job has already finished");
        // A hold means nothing to a job that runs.
        List<SlurmJob> changed = jobs.stream()
                .filter(job -> changes.hold() == null || job.state() == State.PENDING)
                .toList();
        return JobActions.report(
                "scontrol",
                JobActions.send(
                        changed,
                        JobActions.wholeOf(ids),
                        (pool, named) -> site.client().update(pool, named, changes, Listener.NONE)));
    }

    private static int update(List<String> words, Site site) {
        List<JobId> ids = idsIn(
                words.stream().filter(word -> word.matches("(?i)job(id)?=.*")).toList());
        Changes.Builder changes = Changes.builder();
        for (String word : words) {
            String value = word.substring(word.indexOf('=') + 1);
            switch (word.substring(0, Math.max(0, word.indexOf('='))).toLowerCase(Locale.ROOT)) {
                case "job", "jobid" -> {}
                case "timelimit" ->
                    changes.timeLimit(
                            value.matches("[+-](?!1$).*")
                                    ? moved(known(ids, site).get(0), value)
                                    : Times.limit(value));
                case "timelimit+", "timelimit-" ->
                    changes.timeLimit(moved(known(ids, site).get(0), word.charAt(word.indexOf('=') - 1) + value));
                case "starttime", "eligibletime" ->
                    changes.begin(Times.instant(value, ZonedDateTime.now(LocalZone.get()), true));
                case "arraytaskthrottle" ->
                    changes.throttle(Tasks.parse("0%" + value).throttle());
                case "minmemorynode" -> changes.memory(Sizes.read(value));
                default ->
                    throw new SlurmError("cannot update " + Text.excerpt(word)
                            + "; it takes TimeLimit, StartTime, ArrayTaskThrottle and MinMemoryNode");
            }
        }
        return update(ids, changes.build(), site);
    }

    /** By a time with a sign. */
    private static Duration moved(SlurmJob job, String change) {
        Duration limit = requireNonNullElse(job.limit(), Duration.ZERO);
        Duration moved = limit.plus(Times.limit(change.substring(1)).multipliedBy(change.startsWith("-") ? -1 : 1));
        if (limit.isZero() || moved.isNegative() || moved.isZero()) {
            throw new SlurmError("the time limit of job " + job.id() + " cannot be changed by " + change);
        }
        return moved;
    }

    private static int requeue(List<JobId> ids, Site site) {
        List<SlurmJob> jobs = known(ids, site);
        for (SlurmJob job : jobs) {
            if (job.spec().scheduling().maxLostWorkers() == 1) {
                throw SlurmError.alone("Requested operation is presently disabled for job " + job.id());
            }
        }
        // A job that was handed ahead runs for a moment before any list says so.
        List<SlurmJob> running = jobs.stream()
                .filter(job -> job.state() == State.RUNNING || (job.state() == State.PENDING && isCaller(job)))
                .toList();
        // This command is then among the processes that are signalled, and its caller checks its status.
        CountDownLatch signal =
                running.stream().anyMatch(Scontrol::isCaller) ? Interrupts.latch() : new CountDownLatch(0);
        List<String> refusals = JobActions.send(
                running, Set.of(), (pool, named) -> site.client().requeue(pool, named, Listener.NONE));
        refusals.addAll(JobActions.send(
                jobs.stream().filter(job -> job.info().state().hasEnded()).toList(),
                Set.of(),
                (pool, named) -> rerun(pool, named, site)));
        try {
            boolean unused = !refusals.isEmpty() || signal.await(SIGNAL_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return JobActions.report("scontrol", refusals);
    }

    private static boolean isCaller(SlurmJob job) {
        return job.idInShunter().equals(System.getenv("SHUNTER_JOB"));
    }

    private static ChangeResult rerun(String pool, List<String> ids, Site site) {
        List<ChangeResult.Refusal> refusals = new ArrayList<>();
        site.client().rerun(Rerun.builder(pool, ids).build(), new SubmitListener() {
            @Override
            public void answered(Answer answer) {
                if (answer.isRefusal()) {
                    refusals.add(
                            new ChangeResult.Refusal(answer.job(), ShunterException.Code.REFUSED, answer.message()));
                }
            }
        });
        return new ChangeResult(List.of(), refusals);
    }
}
