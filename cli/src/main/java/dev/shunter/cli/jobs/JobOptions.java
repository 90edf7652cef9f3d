package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.cli.Converters;
import dev.shunter.cli.ResourceOptions;
import dev.shunter.schemas.Quantities;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code submit} and {@code run} are told of one job. */
final class JobOptions {
    @Option(
            names = "--kind",
            paramLabel = "NAME",
            description =
                    "A name for jobs that take similar times, so that the pool can learn those times. Default: taken from the command.")
    @Nullable
    String kind;

    @Option(
            names = "--size",
            paramLabel = "N",
            converter = Converters.Real.class,
            description =
                    "How much work the job has, such as steps or frames. Use one unit for all jobs of a kind. Default: 1.")
    double size = 1;

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "How many slots (cores) the job needs, all on one worker. Default: 1.")
    int slots = 1;

    @Mixin
    ResourceOptions resources;

    @Option(
            names = "--class",
            paramLabel = "NAME",
            split = ",",
            description = "The classes that can run it. Default: any.")
    List<String> classes = new ArrayList<>();

    @Option(
            names = "--on",
            paramLabel = "WORKER",
            split = ",",
            description = "Run it only on one of these workers, as 'shunter status' names them.")
    List<String> on = new ArrayList<>();

    @Option(names = "--not-on", paramLabel = "WORKER", split = ",", description = "Never run it on these workers.")
    List<String> notOn = new ArrayList<>();

    @Option(
            names = "--time",
            paramLabel = "[CLASS=]DURATION",
            split = ",",
            description =
                    "How long the job should take. This is an estimate, not a limit. If you name classes, only those can run it. Default: learnt.")
    List<String> times = new ArrayList<>();

    @Option(
            names = "--weight",
            paramLabel = "W",
            converter = Converters.Weight.class,
            description = "How urgent the job is. A job with more weight goes sooner. Default: 1.")
    long weight = 1_000_000;

    @Option(
            names = "--id",
            paramLabel = "ID",
            description =
                    "The id of the job or array. Submitting it again runs nothing, until a day after it has ended. Default: a random one.")
    @Nullable
    String id;

    @Option(
            names = "--retries",
            paramLabel = "N",
            description = "How often to try again if it fails or times out. Default: 0.")
    int retries;

    @Option(
            names = "--max-lost-workers",
            paramLabel = "N",
            description = "Fail the job once this many workers have died while running it. Default: 5.")
    int maxLostWorkers = Scheduling.builder().build().maxLostWorkers();

    @Option(names = "--time-limit", paramLabel = "DURATION", description = "End each run after this long.")
    @Nullable
    Duration timeLimit;

    @Option(
            names = "--after",
            paramLabel = "ID",
            split = ",",
            description =
                    "Start once these jobs or arrays have succeeded. If one does not succeed, this job is cancelled.")
    List<String> after = new ArrayList<>();

    @Option(
            names = "--after-any",
            paramLabel = "ID",
            split = ",",
            description = "Start only once these have ended, in any way.")
    List<String> afterAny = new ArrayList<>();

    @Option(
            names = "--after-failure",
            paramLabel = "ID",
            split = ",",
            description =
                    "Start once all of these have failed. An array counts as failed if any of its jobs did not succeed. If one succeeds, this job is cancelled.")
    List<String> afterFailure = new ArrayList<>();

    @Option(
            names = "--after-start",
            paramLabel = "ID",
            split = ",",
            description = "Start only once these jobs have started, or have been cancelled.")
    List<String> afterStart = new ArrayList<>();

    @Option(
            names = "--after-task",
            paramLabel = "ARRAY",
            split = ",",
            description =
                    "For an array: start each job only once the job of the same number in these arrays has succeeded.")
    List<String> afterTask = new ArrayList<>();

    @Option(names = "--hold", description = "Start only after 'shunter release'.")
    boolean hold;

    @Option(
            names = "--begin",
            paramLabel = "TIME",
            converter = Converters.Moment.class,
            description = Converters.Moment.HELP)
    @Nullable
    Instant begin;

    @Option(
            names = "--resumable",
            description =
                    "Promise that the job saves its work when told to stop. The pool may then stop it for a shorter job, or move it to a faster class.")
    boolean resumable;

    @Option(
            names = "--stop-signal",
            paramLabel = "NAME",
            description = "The signal that tells the job to stop. Default: TERM.")
    @Nullable
    String stopSignal;

    @Option(
            names = "--stop-grace",
            paramLabel = "DURATION",
            description = "The time from the stop signal to SIGKILL. Default: 30s.")
    @Nullable
    Duration stopGrace;

    @Option(
            names = "--warn-before",
            paramLabel = "DURATION",
            description = "Send the stop signal this long before the time limit.")
    @Nullable
    Duration warnBefore;

    @Option(
            names = "--notify",
            paramLabel = "EVENT",
            split = ",",
            description =
                    "Ask for a notice, such as a mail, at these events: begin, end, fail. An array gets one for all its jobs.")
    List<String> notifyOf = new ArrayList<>();

    @Option(
            names = "--notify-to",
            paramLabel = "ADDRESS",
            description = "Where to send the notice. Default: as your administrator has arranged.")
    @Nullable
    String notifyTo;

    /** Whether all are at their defaults. */
    boolean isUntouched() {
        return spec("any", Launch.builder().build()).equals(JobSpec.of("any"));
    }

    /** Throws {@link IllegalArgumentException}. */
    JobSpec spec(String pool, Launch launch) {
        return JobSpec.builder(pool)
                .id(id)
                .needs(Needs.builder()
                        .slots(slots)
                        .memory(requireNonNullElse(resources.memory(), 0L))
                        .gpus(requireNonNullElse(resources.gpus(), 0))
                        .resources(resources.others())
                        .classes(classes)
                        .on(on)
                        .notOn(notOn)
                        .build())
                .scheduling(scheduling())
                .launch(launch.toBuilder()
                        .stopSignal(stopSignal)
                        .stopGrace(stopGrace)
                        .warnBefore(warnBefore)
                        .build())
                .build();
    }

    private Scheduling scheduling() {
        Map<String, Duration> byClass = new LinkedHashMap<>();
        Duration anyTime = null;
        for (String time : times) {
            int equals = time.lastIndexOf('=');
            Duration expected = Duration.of(Quantities.duration(time.substring(equals + 1)), ChronoUnit.MICROS);
            if (equals < 0 ? anyTime != null : byClass.put(time.substring(0, equals), expected) != null) {
                throw new IllegalArgumentException(
                        equals < 0
                                ? "--time gives two times for any class"
                                : "--time names the class '" + time.substring(0, equals) + "' twice");
            }
            if (equals < 0) {
                anyTime = expected;
            }
        }
        return Scheduling.builder()
                .weight(weight / 1e6)
                .time(anyTime)
                .timesByClass(byClass)
                .kind(kind)
                .size(size)
                .retries(retries)
                .timeLimit(timeLimit)
                .maxLostWorkers(maxLostWorkers)
                .after(after)
                .afterAny(afterAny)
                .afterFailure(afterFailure)
                .afterStart(afterStart)
                .afterTask(afterTask)
                .hold(hold)
                .begin(begin)
                .resumable(resumable)
                .notifyOf(notifyOf)
                .notifyTo(notifyTo)
                .build();
    }
}
