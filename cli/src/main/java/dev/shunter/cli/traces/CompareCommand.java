package dev.shunter.cli.traces;

import dev.shunter.cli.ShareOption;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.cli.output.ProgressLine;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.simulation.Comparison;
import dev.shunter.text.Figures;
import dev.shunter.trace.Trace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Ranks the four policies and six baselines on a trace, against a bound on the best possible.",
        footer = {
            "  shunter compare examples/gpu-cluster.csv --machines v100=4,p100=4,k80=4 --report report.html",
            "  sacct -a -D -P -S 2026-11-01 -o JobID,User,JobName,Submit,Start,End,Elapsed,Timelimit,NCPUS,State |",
            "    shunter compare - --machines node=16x64"
        })
public final class CompareCommand implements Runnable {
    @Mixin
    TraceArguments source;

    @Mixin
    MachinesOption fleet;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Also write a self-contained page with charts.")
    @Nullable
    Path report;

    @Option(
            names = "--bound-time",
            paramLabel = "DURATION",
            description = "The longest time to spend improving the lower bound. Default: 5s.")
    Duration boundTime = Duration.ofSeconds(5);

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Option(names = "--theorem", description = "Also print each lower bound, and the theorem's terms on this trace.")
    boolean theorem;

    @Mixin
    ShareOption share;

    @Option(
            names = "--fair-share",
            description = "Have auto share each class fairly among the jobs' owners, as a live pool does.")
    boolean fair;

    @Override
    public void run() {
        double oldestShare = share.applyTo(PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS))
                .oldestShare();
        OutputFile page = report == null ? null : new OutputFile(report, source.file);
        Trace trace = source.read(fleet.machines);
        if (page != null && trace.workload().size() > HtmlReport.MAX_JOBS) {
            throw new IllegalArgumentException(
                    "a report holds at most " + Figures.count(HtmlReport.MAX_JOBS, "job") + "; leave out --report");
        }
        if (trace.workload().isPacked()) {
            Terminal.note(
                    "only auto and backfill run jobs of several slots or with resources; to compare all, give --machines with no x and no resources");
        }
        Comparison comparison;
        try (ProgressLine progress = new ProgressLine("Comparing", Comparison.RUNS + 1)) {
            comparison = Comparison.of(trace.workload(), oldestShare, fair, this::deadline, progress::show);
        }
        if (!comparison.pricesSettled()) {
            Terminal.note("the price bound ran out of time; a longer --bound-time may raise it");
        }
        ComparisonReport result = new ComparisonReport(trace, comparison);
        if (page != null) {
            page.write(out -> HtmlReport.write(Path.of(source.name()).getFileName() + "", result, out));
        }
        if (page != null && page.isStandardOutput()) {
            return;
        }
        if (json) {
            Terminal.printJson(result.toJson());
        } else {
            result.print(theorem);
        }
    }

    private BooleanSupplier deadline() {
        long start = System.nanoTime();
        return () -> Duration.ofNanos(System.nanoTime() - start).compareTo(boundTime) < 0;
    }
}
