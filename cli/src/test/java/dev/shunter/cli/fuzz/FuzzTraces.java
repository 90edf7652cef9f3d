package dev.shunter.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.io.ByteArrayInputStream;

/** Jazzer's target for the trace readers. Any bytes give a {@link TraceException} or jobs that can be scheduled. */
public final class FuzzTraces {
    private static final Machines MACHINES = Machines.parse("cpu=2,gpu=1");

    private FuzzTraces() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
        try {
            Workload workload = Formats.read(
                            new ByteArrayInputStream(bytes),
                            "t",
                            TraceOptions.on(bytes.length % 2 == 0 ? null : MACHINES))
                    .workload();
            assertThat(Summary.of(Simulation.run(workload, Policy.ADAPTIVE, ReleaseFactor.TWO_THIRDS))
                            .weightedMeanFlowTime())
                    .isFinite();
        } catch (TraceException e) {
            assertThat(e).hasMessageStartingWith("t");
        }
    }
}
