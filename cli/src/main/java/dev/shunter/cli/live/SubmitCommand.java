package dev.shunter.cli.live;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.ReadingOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobRequest;
import dev.shunter.trace.JobFile;
import dev.shunter.trace.Trace;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        description = "Submits one job, or a file of them, and prints the ids that the router accepted.",
        footer = {
            "  shunter submit --pool build --wait -- input.dat",
            "  shunter submit --pool lab --kind resnet --size 50000 --slots 2 -- config.yml",
            "  shunter submit --pool build --time cpu=90s --time gpu=20s --weight 2 -- input.dat",
            "  shunter submit --pool build --file jobs.jsonl"
        })
public final class SubmitCommand implements Callable<Integer> {

    @Spec
    CommandSpec spec;

    @Option(names = "--pool", paramLabel = "NAME", description = "The pool. It opens if it is not open.")
    @Nullable
    String pool;

    @Mixin(name = "job")
    JobOptions job;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description =
                    "Whose the jobs are, unless a file says. Owners take turns when jobs have waited long. Default: your login name.")
    @Nullable
    String owner;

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
        List<JobRequest> jobs = (file == null ? oneJob() : read(file)).jobs();
        String usualOwner = owner != null ? Limits.checkName("the owner", owner) : loginName();
        if (owner != null) {
            jobs.forEach(each -> each.setOwner(requireNonNullElse(each.getOwner(), owner)));
        }
        try (Cluster cluster = kafka.connect()) {
            return new Submission(cluster, jobs, usualOwner).run(wait) ? 0 : ExitStatus.FAILED;
        }
    }

    private JobFile oneJob() {
        if (pool == null) {
            throw new ParameterException(spec.commandLine(), "give --pool, or a --file whose jobs name theirs");
        }
        return JobFile.of(job.request(pool, arguments));
    }

    /** Null if the system has no name for this user, or one that cannot be an owner's. */
    private static @Nullable String loginName() {
        String name = System.getProperty("user.name", "?");
        try {
            return name.equals("?") ? null : Limits.checkName("the owner", name);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private JobFile read(Path path) {
        List<String> ofOneJob = requireNonNull(spec.mixins().get("job")).options().stream()
                .map(OptionSpec::longestName)
                .toList();
        if (!arguments.isEmpty()
                || ofOneJob.stream().anyMatch(spec.commandLine().getParseResult()::hasMatchedOption)) {
            throw new ParameterException(
                    spec.commandLine(),
                    "with --file, the jobs' arguments and " + String.join(", ", ofOneJob) + " come from the file");
        }
        boolean piped = path.toString().equals("-");
        String name = piped ? "standard input" : path.toString();
        Function<InputStream, JobFile> reader = in -> JobFile.read(in, name, pool, reading.forJobs());
        JobFile jobs = piped ? reader.apply(System.in) : Trace.open(path, reader);
        jobs.notes().forEach(note -> Terminal.note(name + ": " + note));
        return jobs;
    }
}
