package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.ReadingOptions;
import dev.shunter.cli.TrailingWords;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Limits;
import dev.shunter.trace.JobFile;
import dev.shunter.trace.TaskList;
import dev.shunter.trace.formats.Formats;
import dev.shunter.trace.formats.Submissions;
import dev.shunter.trace.formats.TaskLines;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Submits one job, an array of them or a file of them, and prints the ids that the router accepted.",
        footer = {
            "  shunter submit -- python train.py --size 224",
            "  shunter submit -c 'zcat big.gz | wc -l > count'",
            "  shunter submit --script fit.sh --array 1-200 --output fit-%%a.log",
            "  shunter submit --pool lab --kind resnet --size 50000 --slots 2 -- ./train.sh",
            "  shunter submit --pool lab --each-line inputs.txt --after sweep -- ./convert.sh",
            "  shunter submit --pool build --file jobs.jsonl"
        })
public final class SubmitCommand implements Callable<Integer>, TrailingWords.Taker {

    @Mixin
    PoolOption pool;

    @Mixin(name = "launch")
    LaunchOptions launch;

    @Mixin(name = "job")
    JobOptions job;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description =
                    "The jobs' owner, unless --file gives one. Through the API, only an administrator may name someone else. Default: you.")
    @Nullable
    String owner;

    @Option(
            names = "--file",
            paramLabel = "FILE",
            description = "Submit the jobs in this JSON Lines or CSV file. Give - for standard input.")
    @Nullable
    Path file;

    @Option(
            names = "--array",
            paramLabel = "RANGES",
            description =
                    "One job for each number, like 1-200 or 1,5,10-20. Job 5 is ID.5, and has SHUNTER_TASK=5. 1-200%%4 runs at most four at once.")
    @Nullable
    String ranges;

    @Option(
            names = "--each-line",
            paramLabel = "FILE",
            description =
                    "Submit an array with one job for each line of this file. The line is the job's last argument. Give - for standard input.")
    @Nullable
    Path lines;

    @Option(names = "--throttle", paramLabel = "N", description = "The most jobs of the array that may run at once.")
    int throttle;

    @Option(names = "--wait", description = "Wait for the end, and exit 0 only if every job succeeded.")
    boolean wait;

    @Parameters(
            paramLabel = "ARG",
            description = "The command to run. A program worker passes these words to its program instead.")
    List<String> arguments = new ArrayList<>();

    @Mixin
    ReadingOptions reading;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        if (Stream.of(file, ranges, lines).filter(Objects::nonNull).count() > 1) {
            throw new BadUsage("give only one of --file, --array and --each-line");
        }
        if (String.valueOf(launch.script).equals("-") && String.valueOf(lines).equals("-")) {
            throw new BadUsage("only one of --script and --each-line can be standard input");
        }
        if (throttle != 0 && ranges == null && lines == null) {
            throw new BadUsage("--throttle needs --array or --each-line");
        }
        if (owner != null) {
            Limits.checkName("the owner", owner);
        }
        Submission given = (wait ? submission().andWait() : submission()).from(launch.origin(false));
        return kafka.run(client -> {
            Submission submission = given.withDefaultOwner(owner != null || kafka.api() != null ? owner : loginName());
            return submission.tasks() != null
                    ? ArrayReport.submit(client, submission)
                    : JobsReport.submit(client, submission);
        });
    }

    private Submission submission() {
        if (file != null) {
            return Submission.of(read(file).jobs().stream()
                    .map(each -> owned(
                            each.toBuilder().launch(launch.onto(each.launch())).build()))
                    .toList());
        }
        JobSpec given = owned(job.spec(pool.name(kafka), launch.launch(arguments)));
        return ranges == null && lines == null
                ? Submission.of(given)
                : Submission.ofArray(
                        given.toBuilder()
                                .scheduling(given.scheduling().toBuilder()
                                        .throttle(throttle)
                                        .build())
                                .build(),
                        tasks());
    }

    private JobSpec owned(JobSpec given) {
        return owner == null || given.scheduling().owner() != null
                ? given
                : given.toBuilder()
                        .scheduling(given.scheduling().toBuilder().owner(owner).build())
                        .build();
    }

    private Tasks tasks() {
        if (lines == null) {
            try {
                return Tasks.parse(requireNonNull(ranges));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("--array: " + e.getMessage(), e);
            }
        }
        return open(lines, (in, name) -> TaskLines.read(in, name, reading.forJobs()), TaskList::notes)
                .tasks();
    }

    private static <T> T open(Path path, BiFunction<InputStream, String, T> reader, Function<T, List<String>> notes) {
        boolean piped = path.toString().equals("-");
        String name = piped ? "standard input" : path.toString();
        T contents = piped ? reader.apply(System.in, name) : Formats.open(path, in -> reader.apply(in, name));
        notes.apply(contents).forEach(note -> Terminal.note(name + ": " + note));
        return contents;
    }

    /** Null if the system has no name for this user, or one that cannot be an owner's. */
    static @Nullable String loginName() {
        String name = System.getProperty("user.name", "?");
        try {
            return name.equals("?") ? null : Limits.checkName("the owner", name);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private JobFile read(Path path) {
        if (!arguments.isEmpty() || launch.hasCommand() || !job.isUntouched()) {
            throw new BadUsage(
                    "with --file, give each job's arguments, id, needs and times in the file, and not as options");
        }
        return open(
                path,
                (in, name) -> pool.given() != null
                        ? Submissions.read(in, name, pool.given(), reading.forJobs())
                        : Submissions.readWithUsualPool(in, name, pool.nameOrNull(kafka), reading.forJobs()),
                JobFile::notes);
    }
}
