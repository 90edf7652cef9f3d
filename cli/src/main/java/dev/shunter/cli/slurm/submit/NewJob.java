package dev.shunter.cli.slurm.submit;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.Sizes;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Times;
import dev.shunter.host.LocalZone;
import dev.shunter.launch.Signals;
import dev.shunter.schemas.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A job that sbatch or srun is to submit. Making one throws {@link SlurmError} for whatever can be known to be wrong with it. */
final class NewJob {

    /** Slurm ends no job for its memory unless told to, so people ask for what their program takes, and not for a tool's wrappers. */
    private static final long MEMORY_MARGIN = 64 * Sizes.MEGABYTE;

    private final String user;
    private final Options options;
    private final String name;
    private final Allocation allocation;
    private final Allocation.Place place;
    private final @Nullable Tasks array;
    private final JobEnvironment environment;
    private final Scheduling.Builder scheduling = Scheduling.builder();
    private final Launch.Builder launch = Launch.builder().stopGrace(Site.KILL_WAIT);

    /** @param kind for one that has no name of its own. With null, its command gives it one */
    NewJob(
            Options options,
            String user,
            Supplier<List<SlurmPartition>> partitions,
            String usualName,
            @Nullable String kind) {
        JobSyntax.refuseWhatCannotBeDone(options);
        this.user = user;
        this.options = options;
        this.name = options.get("job-name", usualName);
        this.array = options.has("array") ? arrayOf(options.get("array", "")) : null;
        this.allocation = new Allocation(options);
        this.environment = new JobEnvironment(options);
        Duration limit = options.read("time", Times::limit);
        scheduling
                .timeLimit(limit == null || limit.isZero() ? null : limit)
                .begin(options.read("begin", text -> Times.instant(text, ZonedDateTime.now(LocalZone.get()), true)))
                .hold(options.has("hold"))
                .kind(
                        options.has("job-name")
                                ? Kinds.of(name, options.get("comment", ""), options.get("output", ""))
                                : kind);
        List<String> events = MailTypes.events(options);
        String address = options.get("mail-user", "");
        scheduling.notifyOf(events).notifyTo(events.isEmpty() || address.isEmpty() ? null : address);
        if (options.names().indexOf("no-requeue") > options.names().indexOf("requeue")) {
            scheduling.maxLostWorkers(1);
        }
        launch.alarm(options.read("signal", NewJob::alarm))
                .append(requireNonNullElse(options.read("open-mode", NewJob::appends), false))
                .directory(options.read(
                        "chdir",
                        path -> Path.of(TypedHere.directory()).resolve(path).toString()));
        this.place = allocation.place(partitions.get());
        launch.memoryMargin(place.needs().memory() > 0 ? MEMORY_MARGIN : 0);
    }

    private static Tasks arrayOf(String text) {
        try {
            Tasks tasks = Tasks.parse(text.startsWith("[") ? text.replaceAll("[\\[\\]]", "") : text);
            numberingOf(tasks);
            return tasks;
        } catch (IllegalArgumentException e) {
            throw SlurmError.refusal("Invalid job array specification", String.valueOf(e.getMessage()));
        }
    }

    private static Numbering numberingOf(@Nullable Tasks tasks) {
        return tasks == null ? Numbering.SINGLE : new Numbering(tasks.number(0), tasks.number(tasks.size() - 1));
    }

    /** [R][B]:SIGNAL[@SECONDS]. */
    private static Signal.Alarm alarm(String text) {
        Matcher parts =
                Pattern.compile("(?i)(?:([RB]{1,2}):)?(\\w+)(?:@(\\d{1,5}))?").matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("'" + Text.excerpt(text) + "' is not like B:USR1@60");
        }
        boolean batch = parts.group(1) != null
                && parts.group(1).toUpperCase(Locale.ROOT).contains("B");
        return new Signal.Alarm(
                new Signal(Signals.named(parts.group(2)), batch ? Signal.Target.MAIN : Signal.Target.STEPS),
                Duration.ofSeconds(Math.max(1, Integer.parseInt(requireNonNullElse(parts.group(3), "60")))));
    }

    static boolean appends(String mode) {
        if (!mode.matches("(?i)a(ppend)?|t(runcate)?")) {
            throw new IllegalArgumentException("choose append or truncate");
        }
        return Character.toLowerCase(mode.charAt(0)) == 'a';
    }

    String pool() {
        return place.pool();
    }

    Allocation allocation() {
        return allocation;
    }

    /** For sbatch, whose output goes to files. */
    void writeToFiles() {
        Function<String, String> pattern = file -> FileNames.forJob(file, name, user, array != null);
        launch.output(pattern.apply(options.get("output", array == null ? "slurm-%j.out" : "slurm-%A_%a.out")))
                .error(options.read("error", pattern));
    }

    /** With no id, and none of the jobs that it is to come after. */
    JobSpec describe(List<String> command, String script) {
        return JobSpec.builder(place.pool())
                .needs(place.needs())
                .scheduling(scheduling.build())
                .labels(labels())
                .numbering(numberingOf(array))
                .launch(launch.arguments(command)
                        .script(script)
                        .patterns(JobEnvironment.patterns(array != null))
                        .variables(environment.variables(options, name, user, place, allocation.tasks(), array))
                        .build())
                .build();
    }

    /**
     * Returns its number, once the pool has it.
     *
     * @param command the script's name and its arguments
     */
    long submit(Site site, List<String> command, String script, UnaryOperator<Origin> streams) {
        if (options.has("dependency")) {
            new Dependencies(options.get("dependency", ""), name, array, place.pool(), site).addTo(scheduling);
        }
        JobSpec job = describe(command, script);
        Origin origin = streams.apply(environment.origin());
        return new NumberedSubmit(site.client(), place.pool(), site.partitions().size() > 1)
                .run(numberingOf(array).count(), id -> {
                    JobSpec spec = job.toBuilder().id(id).build();
                    return (array == null ? Submission.of(spec) : Submission.ofArray(spec, array))
                            .from(origin)
                            .withDefaultOwner(site.defaultOwner());
                });
    }

    private Map<String, String> labels() {
        Map<String, String> labels = new HashMap<>();
        for (String label :
                List.of(SlurmJob.ACCOUNT, SlurmJob.COMMENT, SlurmJob.CPUS_PER_TASK, SlurmJob.QOS, SlurmJob.WCKEY)) {
            labels.put(label, options.get(label.replace('_', '-'), ""));
        }
        labels.put(SlurmJob.DEPENDENCY, Text.excerpt(options.get("dependency", "")));
        labels.put(SlurmJob.TASKS, allocation.tasks() > 0 ? Integer.toString(allocation.tasks()) : "");
        labels.put(SlurmJob.IGNORED, JobSyntax.ignored(options));
        labels.put(JobSpec.NAME, name);
        // With this, a job is never taken for a repeat of an earlier one, even if the broker gives out a number twice.
        labels.put("submission", Long.toHexString(ThreadLocalRandom.current().nextLong()));
        labels.values().removeIf(String::isEmpty);
        return labels;
    }
}
