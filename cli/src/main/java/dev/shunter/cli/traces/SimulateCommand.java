package dev.shunter.cli.traces;

import dev.shunter.cli.output.ProgressLine;
import dev.shunter.scheduler.simulation.Simulation;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Schedules a trace with the same scheduler as replay, and no Kafka.",
        footer = {
            "  shunter simulate examples/gpu-cluster.csv --machines v100=4,p100=4,k80=4 --policy tight",
            "  shunter simulate log.csv --column release=created_at --column time=seconds --machines ci=8"
        })
public final class SimulateCommand implements Callable<Integer> {
    @Mixin
    TraceArguments trace;

    @Mixin
    RunOptions options;

    @Option(
            names = "--fair-share",
            description = "Under auto, share each class fairly among the jobs' owners, as a live pool does.")
    boolean fair;

    @Override
    public Integer call() throws InterruptedException {

        options.run(trace, fair, (workload, settings) -> {
            try (ProgressLine progress = new ProgressLine("Simulating", workload.size())) {
                return Simulation.run(workload, settings, fair, progress::show);
            }
        });
        return 0;
    }
}
