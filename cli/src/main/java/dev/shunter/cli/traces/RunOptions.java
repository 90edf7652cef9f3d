package dev.shunter.cli.traces;

import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ShareOption;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.CsvOutput;
import dev.shunter.trace.Trace;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code replay} and {@code simulate} share: the policy, and how the result is given. */
final class RunOptions {
    @Option(
            names = "--policy",
            paramLabel = "NAME",
            description =
                    "paper, tight, adaptive or auto. The default is paper, or auto if jobs need several slots or resources.")
    @Nullable
    Policy given;

    @Option(
            names = {"-c", "--c"},
            paramLabel = "C",
            description = "No job starts before C times its expected time. The ratio is proven for the default, 2/3.")
    ReleaseFactor c = ReleaseFactor.TWO_THIRDS;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "Write the schedule as CSV. With -, it takes the summary's place.")
    @Nullable
    Path out;

    @Option(
            names = "--runs",
            paramLabel = "FILE",
            description = "Like --out, with a row for each run of a job that was stopped.")
    @Nullable
    Path runs;

    @Option(names = "--json", description = "Print the summary as one JSON object.")
    boolean json;

    @Mixin
    MachinesOption fleet;

    @Mixin
    ShareOption share;

    /** Reads the trace, has it scheduled, and reports. */
    void run(TraceArguments source, boolean fair, Scheduler scheduler) throws InterruptedException {
        OutputFile file = out == null ? null : new OutputFile(out, source.file);
        OutputFile runsFile = runs == null ? null : new OutputFile(runs, source.file);
        if (runs != null
                && out != null
                && runs.toAbsolutePath().normalize().equals(out.toAbsolutePath().normalize())) {
            throw new BadUsage("--out and --runs name the same file");
        }
        Trace trace = source.read(fleet.machines);
        Policy policy = policyFor(trace.workload());
        if (fair && policy != Policy.AUTO) {
            throw new BadUsage("--fair-share needs --policy auto");
        }
        PoolSettings settings = share.applyTo(PoolSettings.replay(policy, c));
        if (policy != Policy.AUTO && trace.workload().canBeStoppedBy(Policy.AUTO)) {
            Terminal.note("only --policy auto stops resumable jobs");
        }
        Schedule schedule = scheduler.schedule(trace.workload(), settings);
        if (file != null) {
            file.write(writer -> CsvOutput.writeSchedule(schedule, writer));
        }
        if (runsFile != null) {
            runsFile.write(writer -> CsvOutput.writeRuns(schedule, writer));
        }
        String warning = RunReport.warning(policy, schedule);
        if ((file != null && file.isStandardOutput()) || (runsFile != null && runsFile.isStandardOutput())) {
            Terminal.note("policy " + policy.label() + (warning == null ? "" : ": " + warning));
            return;
        }
        Summary summary = Summary.of(schedule);
        RunReport report =
                new RunReport(settings, fair, trace, summary, summary.resourceUse(schedule), schedule.stops(), warning);
        if (json) {
            Terminal.printJson(report.toJson());
        } else {
            report.lines().forEach(Terminal::print);
        }
    }

    private Policy policyFor(Workload workload) {
        if (given != null) {
            workload.checkFor(given);
            return given;
        }
        if (workload.isPacked()) {
            Terminal.note("using --policy auto, since only it runs jobs that need several slots or resources");
        }
        return workload.isPacked() ? Policy.AUTO : Policy.PAPER;
    }

    @FunctionalInterface
    interface Scheduler {
        Schedule schedule(Workload workload, PoolSettings settings) throws InterruptedException;
    }
}
