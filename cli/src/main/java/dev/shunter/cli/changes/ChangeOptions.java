package dev.shunter.cli.changes;

import dev.shunter.api.jobs.Changes;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.Converters;
import dev.shunter.cli.ResourceOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code update} and {@code rerun} can change. */
final class ChangeOptions {
    @Option(
            names = "--time-limit",
            paramLabel = "DURATION",
            description = "End each run after this long, counted from its start. 0 is for none.")
    @Nullable
    Duration timeLimit;

    @Option(names = "--retries", paramLabel = "N", description = "How often to try again if it fails or times out.")
    @Nullable
    Integer retries;

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "How many slots (cores) the job needs, all on one worker.")
    @Nullable
    Integer slots;

    @Mixin
    ResourceOptions resources;

    @Option(names = "--class", paramLabel = "NAME", split = ",", description = "The classes that can run it.")
    List<String> classes = new ArrayList<>();

    @Option(names = "--any-class", description = "Let any class run it.")
    boolean anyClass;

    @Option(
            names = "--throttle",
            paramLabel = "N",
            description = "The most jobs of the array that may run at once. 0 is for no limit.")
    @Nullable
    Integer throttle;

    @Option(
            names = "--begin",
            paramLabel = "TIME",
            converter = Converters.Moment.class,
            description = Converters.Moment.HELP)
    @Nullable
    Instant begin;

    Changes changes() {
        if (anyClass && !classes.isEmpty()) {
            throw new BadUsage("give only one of --class and --any-class");
        }
        return Changes.builder()
                .timeLimit(timeLimit)
                .retries(retries)
                .slots(slots)
                .memory(resources.memory())
                .gpus(resources.gpus())
                .resources(resources.others())
                .classes(anyClass || !classes.isEmpty() ? classes : null)
                .throttle(throttle)
                .begin(begin)
                .build();
    }
}
