package dev.shunter.cli.traces;

import dev.shunter.trace.Machines;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that play a trace on one fleet. */
final class MachinesOption {
    @Option(
            names = "--machines",
            paramLabel = "CLASS=N[xSLOTS][@SPEED][:RESOURCE=N],...",
            description =
                    "The slots, like v100=8,k80=4. With v100=3x8 they are 3 workers of 8, and a job takes as many as it has slots. Each may have resources, like node=2x96:memory=384G:gpus=8. A speed is for traces with one time for each job. Default: one slot of each class in the trace.")
    @Nullable
    Machines machines;
}
