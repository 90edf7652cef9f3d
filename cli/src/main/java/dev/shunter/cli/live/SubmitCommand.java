package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.Converters;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.ReadingOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.trace.JobFile;
import dev.shunter.trace.Trace;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        description = "Submits one job, or a file of them, and prints the ids that the router accepted.",
        footer = {
            "  shunter submit --pool build --time cpu=90s --time gpu=20s --weight 2 --wait -- input.dat",
            "  shunter submit --pool build --file jobs.jsonl"
        })
public final class SubmitCommand implements Callable<Integer> {
    private static final List<String> OF_ONE_JOB = List.of("--time", "--weight", "--id", "--retries", "--time-limit");

    @Spec
    CommandSpec spec;

    @Option(names = "--pool", paramLabel = "NAME", description = "The pool. It opens if it is not open.")
    @Nullable
    String pool;

    @Option(
            names = "--time",
            paramLabel = "CLASS=DURATION",
            split = ",",
            description = "The expected time on each class that can run the job.")
    List<String> times = new ArrayList<>();

    @Option(
            names = "--weight",
            paramLabel = "W",
            converter = Converters.Weight.class,
            description = "How much each second of its delay counts. Default: 1.")
    long weight = 1_000_000;

    @Option(
            names = "--id",
            paramLabel = "ID",
            description = "Submitting an id again never runs it twice. Default: a random one.")
    @Nullable
    String id;

    @Option(
            names = "--retries",
            paramLabel = "N",
            description = "How often to try again if it fails or times out. Default: 0.")
    int retries;

    @Option(names = "--time-limit", paramLabel = "DURATION", description = "End each run after this long.")
    @Nullable
    Duration timeLimit;

    @Option(
            names = "--file",
            paramLabel = "FILE",
            description = "Jobs as JSON Lines or native CSV, or - for standard input.")
    @Nullable
    Path file;

    @Option(names = "--wait", description = "Wait for the end, and exit 0 only if every job succeeded.")
    boolean wait;

    @Parameters(paramLabel = "ARG", description = "Appended to the worker's program.")
    List<String> arguments = new ArrayList<>();

    @Mixin
    ReadingOptions reading;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() {
        List<SubmitJob> jobs = (file == null ? oneJob() : read(file)).jobs();
        try (Cluster cluster = kafka.connect()) {
            return new Submission(cluster, jobs).run(wait) ? 0 : ExitStatus.FAILED;
        }
    }

    private JobFile oneJob() {
        if (pool == null || times.isEmpty()) {
            throw new ParameterException(
                    spec.commandLine(), "give --pool and at least one --time CLASS=DURATION, or --file");
        }
        Map<String, Long> micros = new LinkedHashMap<>();
        for (String time : times) {
            int equals = time.lastIndexOf('=');
            if (equals < 0) {
                throw new ParameterException(
                        spec.commandLine(), "--time takes CLASS=DURATION, like cpu=90s, not '" + time + "'");
            }
            if (micros.put(time.substring(0, equals), Quantities.duration(time.substring(equals + 1))) != null) {
                throw new ParameterException(
                        spec.commandLine(), "--time names the class '" + time.substring(0, equals) + "' twice");
            }
        }
        return JobFile.of(new SubmitJob(
                pool,
                id,
                null,
                weight,
                micros,
                Map.of(),
                0.0,
                arguments,
                retries,
                timeLimit == null ? null : Converters.micros(timeLimit)));
    }

    private JobFile read(Path path) {
        if (!arguments.isEmpty()
                || OF_ONE_JOB.stream().anyMatch(spec.commandLine().getParseResult()::hasMatchedOption)) {
            throw new ParameterException(
                    spec.commandLine(),
                    "with --file, the jobs' arguments and " + String.join(", ", OF_ONE_JOB) + " come from the file");
        }
        boolean piped = path.toString().equals("-");
        String name = piped ? "standard input" : path.toString();
        Function<InputStream, JobFile> reader = in -> JobFile.read(in, name, pool, reading.with(null, false));
        JobFile jobs = piped ? reader.apply(System.in) : Trace.open(path, reader);
        jobs.notes().forEach(note -> Terminal.note(name + ": " + note));
        return jobs;
    }
}
