package dev.shunter.cli.slurm.submit;

import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.State;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns {@code --dependency} into the ids that a job comes after. */
final class Dependencies {
    private final Site site;
    private final String pool;
    private final Set<String> success = new LinkedHashSet<>();
    private final Set<String> failure = new LinkedHashSet<>();
    private final Set<String> anyEnd = new LinkedHashSet<>();
    private final Set<String> start = new LinkedHashSet<>();
    private final Set<String> byTask = new LinkedHashSet<>();
    private final @Nullable Tasks array;
    private boolean singleton;

    /** Throws {@link SlurmError}. */
    Dependencies(String text, String name, @Nullable Tasks array, String pool, Site site) {
        this.array = array;
        this.site = site;
        this.pool = pool;
        if (text.contains("?")) {
            throw problem("a job waits for all its dependencies, and not for one of them");
        }
        for (String entry : Lists.split(text)) {
            List<String> words = List.of(entry.split(":", -1));
            if (entry.equalsIgnoreCase("singleton")) {
                addSingleton(name);
            } else if (words.size() == 1) {
                add("afterany", words);
            } else {
                add(words.get(0).toLowerCase(Locale.ROOT), words.subList(1, words.size()));
            }
        }
    }

    void addTo(Scheduling.Builder scheduling) {
        anyEnd.removeAll(success);
        anyEnd.removeAll(failure);
        List.of(success, failure, anyEnd).forEach(start::removeAll);
        scheduling
                .afterStart(List.copyOf(start))
                .afterTask(List.copyOf(byTask))
                .singleton(singleton)
                .after(List.copyOf(success))
                .afterFailure(List.copyOf(failure))
                .afterAny(List.copyOf(anyEnd));
    }

    /** The pool sees to its own jobs of that name, and cannot wait for those of another. */
    private void addSingleton(String name) {
        singleton = true;
        if (site.partitions().size() > 1) {
            new JobFinder(site)
                    .in(State.UNFINISHED)
                    .ownedBy(List.of(site.user()))
                    .named(List.of(name))
                    .since(Duration.ZERO)
                    .forEach(job -> idOf(job, job.base()));
        }
    }

    private void add(String kind, List<String> words) {
        Set<String> ids = switch (kind) {
            case "afterok", "aftercorr" -> success;
            case "afternotok" -> failure;
            case "afterany" -> anyEnd;
            case "after" -> start;
            default -> throw problem("there is no kind '" + Text.excerpt(kind) + "'");
        };
        List<JobId> named;
        List<SlurmJob> found;
        try {
            named = words.stream().map(JobId::read).toList();
            found = new JobFinder(site).withIds(named).ever();
        } catch (SlurmError e) {
            throw problem(String.valueOf(e.getMessage()));
        }
        for (JobId id : named) {
            List<SlurmJob> jobs = found.stream().filter(id::covers).toList();
            if (jobs.isEmpty() && !kind.equals("afterany") && !kind.equals("after")) {
                throw problem("there is no record of job " + id);
            } else if (!isMet(kind, jobs)) {
                add(kind, id, jobs, ids);
            }
        }
    }

    private void add(String kind, JobId id, List<SlurmJob> jobs, Set<String> ids) {
        SlurmJob first = jobs.get(0);
        boolean whole = id.tasks() == null && first.base().equals(id.base());
        if (kind.equals("after")) {
            jobs.stream()
                    .filter(job -> job.state() == State.PENDING)
                    .forEach(job -> ids.add(idOf(job, job.idInShunter())));
        } else if (kind.equals("aftercorr") && whole && first.isTask() && array != null) {
            Set<Integer> theirs = jobs.stream().map(SlurmJob::task).collect(Collectors.toSet());
            for (int i = 0; i < array.size(); i++) {
                if (!theirs.contains(array.number(i))) {
                    throw problem("the array " + id + " has no task " + array.number(i));
                }
            }
            byTask.add(idOf(first, first.base()));
        } else {
            jobs.forEach(job -> ids.add(idOf(job, whole ? id.toString() : job.idInShunter())));
        }
    }

    /** Such a one is left out, so it may be of another pool, or older than the router remembers. */
    private static boolean isMet(String kind, List<SlurmJob> jobs) {
        boolean ended = jobs.stream().allMatch(job -> job.info().state().hasEnded());
        boolean succeeded = jobs.stream().allMatch(job -> job.state() == State.COMPLETED);
        return switch (kind) {
            case "after" -> jobs.stream().noneMatch(job -> job.state() == State.PENDING);
            case "afterany" -> ended;
            case "afternotok" -> ended && !succeeded;
            default -> succeeded;
        };
    }

    private String idOf(SlurmJob job, String id) {
        if (!job.info().pool().equals(pool)) {
            throw problem("job " + job.id() + " is in pool " + job.info().pool()
                    + ", and a job can wait only for those of its own");
        }
        return id;
    }

    static SlurmError problem(String cause) {
        return SlurmError.refusal("Job dependency problem", cause);
    }
}
