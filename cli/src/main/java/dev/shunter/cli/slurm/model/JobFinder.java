package dev.shunter.cli.slurm.model;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds jobs, in every pool. What is empty lets any pass. */
public final class JobFinder {
    /** How long squeue and scontrol remember a job that has ended: Slurm's usual MinJobAge. */
    public static final Duration MEMORY = Duration.ofMinutes(5);

    public static final Duration RECENT = Duration.ofDays(1);

    /** They go in a request's address. */
    private static final int IDS_AT_ONCE = 200;

    private final Site site;
    private List<JobId> ids = List.of();
    private Set<State> states = EnumSet.allOf(State.class);
    private List<String> owners = List.of();
    private List<String> names = List.of();
    private Predicate<SlurmJob> test = job -> true;
    private boolean foresees;
    private Consumer<String> notes = note -> {};

    public JobFinder(Site site) {
        this.site = site;
    }

    public JobFinder withIds(List<JobId> wanted) {
        ids = wanted;
        return this;
    }

    public JobFinder in(Set<State> wanted) {
        states = wanted;
        return this;
    }

    public JobFinder ownedBy(List<String> wanted) {
        owners = wanted;
        return this;
    }

    public JobFinder named(List<String> wanted) {
        names = wanted;
        return this;
    }

    /** By the options that squeue, sacct and scancel share. */
    public JobFinder filteredBy(Options options) {
        Map<String, Function<SlurmJob, String>> filters = Map.of(
                "partition", job -> job.info().pool(),
                "account", job -> job.label(SlurmJob.ACCOUNT, ""),
                "qos", job -> job.label(SlurmJob.QOS, ""),
                "nodelist", SlurmJob::node);
        filters.forEach((option, value) -> {
            List<String> wanted = switch (option) {
                case "nodelist" -> Lists.hosts(options.get(option, ""));
                case "partition" ->
                    options.list(option).stream()
                            .map(name ->
                                    site.poolOf(name).map(SlurmPartition::name).orElse(name))
                            .toList();
                default -> options.list(option);
            };
            test = wanted.isEmpty() ? test : test.and(job -> wanted.contains(value.apply(job)));
        });
        return ownedBy(site.owners(options)).named(options.list("name"));
    }

    /** With expected starts, which costs a record for each waiting task. */
    public JobFinder foreseeing(boolean wanted) {
        foresees = wanted;
        return this;
    }

    /** They say where records are missing. */
    public JobFinder withNotes(Consumer<String> taker) {
        notes = taker;
        return this;
    }

    /** For ids whose jobs may have ended at any time. */
    public List<SlurmJob> ever() {
        return since(JobQuery.EVER);
    }

    /** In the order of their numbers, without those that ended longer ago. Throws {@link SlurmError} for an id that is no number and names nothing. */
    public List<SlurmJob> since(Duration ended) {
        if (ids.isEmpty()) {
            return find(ids, false, ended);
        }
        // A number means the job that was given it, and only failing that a job that has it as its id.
        List<JobId> numbers = ids.stream().filter(JobId::isNumber).toList();
        Set<SlurmJob> found = new TreeSet<>(SlurmJob.BY_NUMBER);
        found.addAll(numbers.isEmpty() ? List.of() : find(numbers, true, ended));
        Set<String> seen = found.stream()
                .flatMap(job -> Stream.of(job.base(), job.number()))
                .collect(Collectors.toSet());
        List<JobId> others =
                ids.stream().filter(id -> !seen.contains(id.base())).toList();
        List<SlurmJob> named = others.isEmpty() ? List.of() : find(others, false, ended);
        others.forEach(id -> check(id, named));
        found.addAll(named);
        return List.copyOf(found);
    }

    private void check(JobId id, List<SlurmJob> found) {
        List<String> pools = found.stream()
                .filter(id::covers)
                .map(job -> job.info().pool())
                .distinct()
                .toList();
        if (pools.size() > 1) {
            throw new SlurmError("the partitions " + Text.list(pools) + " each have a job " + Text.excerpt(id.base())
                    + "; name one with --partition");
        }
        JobQuery any = JobQuery.builder()
                .ids(List.of(id.base()))
                .since(JobQuery.EVER)
                .brief(true)
                .limit(1)
                .build();
        if (pools.isEmpty()
                && !id.isNumber()
                && site.client().jobs(any, job -> {}).found() == 0) {
            throw JobId.invalid(id.base());
        }
    }

    private List<SlurmJob> find(List<JobId> wanted, boolean numbered, Duration ended) {
        List<SlurmJob> found = new ArrayList<>();
        Map<String, List<JobId>> byNumber = wanted.stream().collect(Collectors.groupingBy(JobId::base));
        // Several tasks of one array are asked for as that, or a job could come twice.
        List<String> asked = byNumber.values().stream()
                .map(alike -> alike.size() == 1
                        ? alike.get(0).inShunter()
                        : alike.get(0).base())
                .toList();
        JobQuery.Builder query = JobQuery.builder()
                .numbered(numbered)
                .brief(!foresees)
                .fold(true)
                .since(ended)
                .names(names)
                .owner(owners.size() == 1 ? owners.get(0) : null)
                .states(states.stream()
                        .flatMap(state -> state.inShunter().stream())
                        .collect(Collectors.toSet()));
        JobQuery.Sink sink = new JobQuery.Sink() {
            @Override
            public void job(JobInfo info) {
                if (info.spec() != null && states.contains(State.of(info))) {
                    SlurmJob.all(info).filter(job -> passes(job, byNumber)).forEach(found::add);
                }
            }

            @Override
            public void note(String text) {
                notes.accept(text);
            }
        };
        for (int from = 0; !states.isEmpty() && (from == 0 || from < asked.size()); from += IDS_AT_ONCE) {
            site.client()
                    .jobs(
                            query.ids(asked.subList(from, Math.min(asked.size(), from + IDS_AT_ONCE)))
                                    .build(),
                            sink);
        }
        // A program may claim numbers for its tasks that it was never given. A number that is a job's id means that
        // job.
        Set<String> taken = found.stream().map(SlurmJob::base).collect(Collectors.toSet());
        found.removeIf(job -> !wanted.isEmpty() && !byNumber.containsKey(job.base()) && taken.contains(job.number()));
        found.sort(SlurmJob.BY_NUMBER);
        return found;
    }

    private boolean passes(SlurmJob job, Map<String, List<JobId>> byNumber) {
        return (owners.size() < 2 || owners.contains(job.user()))
                && test.test(job)
                && (byNumber.isEmpty()
                        || Stream.of(job.base(), job.number())
                                .flatMap(number -> byNumber.getOrDefault(number, List.of()).stream())
                                .anyMatch(id -> id.covers(job)));
    }
}
