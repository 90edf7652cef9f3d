package dev.shunter.cli.traces;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.BadUsage;
import dev.shunter.cli.Converters;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.cli.output.ProgressLine;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Trace;
import dev.shunter.trace.plan.MachineMix;
import dev.shunter.trace.plan.Outcome;
import dev.shunter.trace.plan.Plan;
import dev.shunter.trace.plan.Target;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Plays a trace on today's computers and on others, to show what buying them would do.",
        footer = {
            "  shunter plan week.csv --machines v100=4,k80=4 --try v100=8 --try a100=2@2.5:like=v100",
            "  shunter plan week.csv --machines node=4x64 --load 1.5 --target p95-wait=10m --report plan.html"
        })
public final class PlanCommand implements Runnable {
    private static final int MOST_FLEETS = 100;

    @Mixin
    TraceArguments source;

    @Option(
            names = "--machines",
            required = true,
            paramLabel = "CLASS=N[xSLOTS][@SPEED][:RESOURCE=N],...",
            description = "Today's fleet, as for simulate.")
    MachineMix today;

    @Option(
            names = "--try",
            paramLabel = "CLASS=N...[:like=CLASS],...",
            description =
                    "One more fleet: today's, with these classes added or at these counts. A class that the trace lacks is like one that it has, at a speed.")
    List<String> changes = new ArrayList<>();

    @Option(
            names = "--load",
            paramLabel = "X",
            converter = Converters.Real.class,
            description = "Let the jobs arrive this many times as fast. Default: 1.")
    double load = 1;

    @Option(
            names = "--target",
            paramLabel = "FIGURE=TIME",
            description = "Find the fewest of each class that reach this p95-wait, median-wait or mean-flow.")
    @Nullable
    Target target;

    @Option(names = "--policy", paramLabel = "NAME", description = "auto (default), adaptive, paper or tight.")
    Policy policy = Policy.AUTO;

    @Option(
            names = "--fair-share",
            description = "Under auto, share each class fairly among the jobs' owners, as a live pool does.")
    boolean fair;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Also write a self-contained page, with a chart of wait against what is added.")
    @Nullable
    Path report;

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Override
    public void run() {
        if (!(load >= 0.01 && load <= 1000) || changes.size() > MOST_FLEETS) {
            throw new BadUsage(
                    changes.size() > MOST_FLEETS
                            ? "give --try " + MOST_FLEETS + " times at most"
                            : "--load must be from 0.01 to 1000");
        } else if (fair && policy != Policy.AUTO) {
            throw new BadUsage("--fair-share needs --policy auto");
        }
        List<MachineMix> fleets = Stream.concat(
                        Stream.of(today), changes.stream().map(this::tried))
                .toList();
        OutputFile page = report == null ? null : new OutputFile(report, source.file);
        Trace trace = source.read(Plan.machinesFor(fleets), true);
        PlanReport result = work(
                new Plan(trace.workload(), fleets, PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), fair),
                trace,
                fleets);
        if (page != null) {
            Map<String, @Nullable Object> summary = result.toJson();
            summary.putAll(Map.of(
                    "title",
                    Path.of(source.name()).getFileName() + "",
                    "notes",
                    trace.notes(),
                    "sentences",
                    result.sentences()));
            page.write(out -> Page.write("plan.html", summary, Map.of(), out));
        }
        if (page != null && page.isStandardOutput()) {
            return;
        } else if (json) {
            Terminal.printJson(result.toJson());
        } else {
            result.print();
        }
    }

    private MachineMix tried(String change) {
        try {
            return today.with(change);
        } catch (IllegalArgumentException e) {
            throw new BadUsage("--try " + Text.excerpt(change) + ": " + e.getMessage());
        }
    }

    /** The runs share nothing that changes, so they take a core each. */
    private PlanReport work(Plan plan, Trace trace, List<MachineMix> fleets) {
        Target goal = target;
        List<MachineMix.Part> searched = goal == null ? List.of() : plan.parts();
        try (ProgressLine progress = new ProgressLine("Planning", fleets.size() + searched.size())) {
            AtomicInteger done = new AtomicInteger();
            List<Outcome> outcomes = fleets.parallelStream()
                    .map(fleet -> counted(plan.play(fleet, load), done, progress))
                    .toList();
            return new PlanReport(
                    plan,
                    trace,
                    policy,
                    load,
                    Stream.concat(Stream.of("today"), changes.stream()).toList(),
                    outcomes,
                    load == 1 ? null : plan.play(today, 1),
                    goal,
                    searched.parallelStream()
                            .map(part -> counted(plan.search(part, requireNonNull(goal), load), done, progress))
                            .toList());
        }
    }

    private synchronized <T> T counted(T result, AtomicInteger done, ProgressLine progress) {
        progress.show(done.incrementAndGet());
        return result;
    }
}
