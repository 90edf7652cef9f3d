package dev.shunter.cli.slurm.queue;

import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.jobs.Signal;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.launch.Signals;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Cancels jobs, or sends them a signal. To cancel one that has ended, or never was, is no fault. */
public final class Scancel implements Tool {
    private static final List<String> FILTERS =
            List.of("user", "me", "name", "partition", "account", "qos", "nodelist", "state");

    @Override
    public Syntax syntax() {
        return new Syntax("""
                signal,s= batch,b full,f user,u= me name,n,jobname= partition,p= account,A= qos,q= nodelist,w= state,t= quiet,Q clusters,M,cluster= hurry,H ctld verbose,v
                """, false);
    }

    @Override
    public String operands() {
        return "[JOB...]";
    }

    @Override
    public int run(Options options, Site site) {
        List<JobId> ids = Lists.split(String.join(",", options.operands())).stream()
                .map(JobId::read)
                .toList();
        if (ids.isEmpty()
                && FILTERS.stream()
                        .noneMatch(filter -> options.has(filter)
                                && (filter.equals("me") || !options.list(filter).isEmpty()))) {
            throw new SlurmError("No job identification provided");
        }
        String given = options.get("signal", "KILL");
        String signal = given.matches("(?i)(sig)?kill|9") ? null : Signals.named(given);
        Set<State> states = new HashSet<>(State.named(options.list("state"), State.UNFINISHED));
        states.retainAll(State.UNFINISHED);
        List<SlurmJob> jobs =
                new JobFinder(site).withIds(ids).in(states).filteredBy(options).since(Duration.ZERO);
        // A filter such as a partition is meant for one's own jobs, unless one may cancel all.
        Predicate<String> counts =
                refusal -> !ids.isEmpty() || options.has("user") || !refusal.contains("only their own");
        List<String> refusals =
                signal == null ? cancel(jobs, ids, options, site) : signal(signal, jobs, ids, options, site);
        return JobActions.report("scancel", refusals.stream().filter(counts).toList());
    }

    private static List<String> cancel(List<SlurmJob> jobs, List<JobId> ids, Options options, Site site) {
        Set<String> whole;
        if (options.has("state") || options.has("nodelist")) {
            whole = Set.of();
        } else if (ids.isEmpty()) {
            whole = jobs.stream().map(SlurmJob::base).collect(Collectors.toSet());
        } else {
            whole = JobActions.wholeOf(ids);
        }
        return JobActions.send(
                jobs, whole, (pool, named) -> site.client().cancel(pool, new Selection.Ids(named), Listener.NONE));
    }

    private static List<String> signal(String name, List<SlurmJob> jobs, List<JobId> ids, Options options, Site site) {
        Signal.Target part = options.has("batch") ? Signal.Target.MAIN : Signal.Target.STEPS;
        Signal signal = new Signal(name, options.has("full") ? Signal.Target.ALL : part);
        List<SlurmJob> running =
                jobs.stream().filter(job -> job.state() != State.PENDING).toList();
        List<String> refusals = JobActions.send(
                running, Set.of(), (pool, named) -> site.client().signal(pool, named, signal, Listener.NONE));
        ids.stream()
                .filter(id -> !options.has("quiet") && running.stream().noneMatch(id::covers))
                .forEach(id -> refusals.add("Kill job error on job id " + id + ": "
                        + (jobs.stream().anyMatch(id::covers)
                                ? "Job is pending execution"
                                : "Invalid job id specified")));
        return refusals;
    }
}
