package dev.shunter.cli.slurm.model;

import dev.shunter.api.JobQuery;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds numbered jobs, in every pool. What is empty lets any pass. */
public final class JobFinder {
    /** How long squeue and scontrol remember a job that has ended: Slurm's usual MinJobAge. */
    public static final Duration MEMORY = Duration.ofMinutes(5);

    /** The API keeps about this much at hand, and reads the topics for more. */
    public static final Duration AT_HAND = Duration.ofHours(23);

    private static final Duration ALL_THAT_IS_KEPT = Duration.ofDays(3650);

    /** They go in a request's address. */
    private static final int IDS_AT_ONCE = 200;

    private final Site site;
    private List<JobId> ids = List.of();
    private Set<State> states = EnumSet.allOf(State.class);
    private List<String> owners = List.of();
    private List<String> names = List.of();
    private Predicate<SlurmJob> test = job -> true;
    private boolean foresees;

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
            List<String> wanted =
                    option.equals("nodelist") ? Lists.hosts(options.get(option, "")) : options.list(option);
            test = wanted.isEmpty() ? test : test.and(job -> wanted.contains(value.apply(job)));
        });
        return ownedBy(site.owners(options)).named(options.list("name"));
    }

    /** With expected starts, which costs a record for each waiting task. */
    public JobFinder foreseeing(boolean wanted) {
        foresees = wanted;
        return this;
    }

    /** For ids whose jobs may have ended at any time. */
    public List<SlurmJob> ever() {
        List<SlurmJob> recent = since(AT_HAND);
        Map<Long, List<SlurmJob>> byBase = recent.stream().collect(Collectors.groupingBy(SlurmJob::base));
        Set<Long> numbers = recent.stream().map(SlurmJob::number).collect(Collectors.toSet());
        boolean foundAll = ids.stream()
                .allMatch(id -> byBase.containsKey(id.number())
                        ? isWhole(id, byBase.get(id.number()))
                        : numbers.contains(id.number()));
        return foundAll ? recent : since(ALL_THAT_IS_KEPT);
    }

    private static boolean isWhole(JobId id, List<SlurmJob> found) {
        JobSpec.Membership array = found.get(0).spec().array();
        int whole = array != null ? array.size() : 1;
        return found.stream().filter(id::covers).count()
                >= (id.tasks() != null ? id.tasks().size() : whole);
    }

    /** In the order of their numbers, without those that ended longer ago. */
    public List<SlurmJob> since(Duration ended) {
        List<SlurmJob> found = new ArrayList<>();
        Map<Long, List<JobId>> byNumber = ids.stream().collect(Collectors.groupingBy(JobId::number));
        // Several tasks of one array are asked for as that, or a job could come twice.
        List<String> asked = byNumber.values().stream()
                .map(alike -> alike.size() == 1
                        ? alike.get(0).inShunter()
                        : Long.toString(alike.get(0).number()))
                .toList();
        JobQuery.Builder query = JobQuery.builder()
                .numbered(true)
                .brief(!foresees)
                .since(ended)
                .names(names)
                .owner(owners.size() == 1 ? owners.get(0) : null)
                .states(states.stream()
                        .flatMap(state -> state.inShunter().stream())
                        .collect(Collectors.toSet()));
        for (int from = 0; !states.isEmpty() && (from == 0 || from < asked.size()); from += IDS_AT_ONCE) {
            site.client()
                    .jobs(
                            query.ids(asked.subList(from, Math.min(asked.size(), from + IDS_AT_ONCE)))
                                    .build(),
                            info -> {
                                if (states.contains(State.of(info))) {
                                    SlurmJob.all(info)
                                            .filter(job -> passes(job, byNumber))
                                            .forEach(found::add);
                                }
                            });
        }
        // A program may claim numbers for its tasks that it was never given. A number that is a job's id means that
        // job.
        Set<Long> taken = found.stream().map(SlurmJob::base).collect(Collectors.toSet());
        found.removeIf(job -> !ids.isEmpty() && !byNumber.containsKey(job.base()) && taken.contains(job.number()));
        found.sort(SlurmJob.BY_NUMBER);
        // A task may have been asked for both by its array and by its own number.
        return asked.size() <= IDS_AT_ONCE
                ? found
                : List.copyOf(found.stream().collect(Collectors.toCollection(() -> new TreeSet<>(SlurmJob.BY_NUMBER))));
    }

    private boolean passes(SlurmJob job, Map<Long, List<JobId>> byNumber) {
        return (owners.size() < 2 || owners.contains(job.user()))
                && test.test(job)
                && (byNumber.isEmpty()
                        || Stream.of(job.base(), job.number())
                                .flatMap(number -> byNumber.getOrDefault(number, List.of()).stream())
                                .anyMatch(id -> id.covers(job)));
    }
}
