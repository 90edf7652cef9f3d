package dev.shunter.trace.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanTest {
    private static final PoolSettings AUTO = PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS);

    private static Plan plan(String trace, List<MachineMix> fleets) {
        return new Plan(
                Formats.read(
                                new ByteArrayInputStream(trace.getBytes(UTF_8)),
                                "t",
                                TraceOptions.on(Plan.machinesFor(fleets)))
                        .workload(),
                fleets,
                AUTO,
                false);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        a=8                | a=8x4@2:gpus=2,b=3
        a=1x8:gpus=4,b=0   | a=1x8@2:gpus=4
        c=2@1.5:like=a     | a=2x4@2:gpus=2,b=3,c=2x4@3:gpus=2:like=a
            a=2:gpus=0 | a=2x4@2,b=3
        c=1:like=z:gpus=1  | a=2x4@2:gpus=2,b=3,c=1:gpus=1:like=z
        """)
    void aTryChangesOnlyWhatItNames(String change, String fleet) {
        assertThat(MachineMix.parse("a=2x4@2:gpus=2,b=3").with(change)).hasToString(fleet);
    }

    @Test
    void aClassMustComeBeforeThoseThatAreLikeIt() {
        assertThatThrownBy(() -> MachineMix.parse("a=1").with("c=1:like=b,b=1@2:like=a"))
                .hasMessageContaining("'b' must come before");
    }

    @Test
    void allFleetsGetTheSameJobs() throws IOException {
        MachineMix today = MachineMix.parse("old=1x8");
        MachineMix more = today.with("new=1x16");
        Plan plan = plan(Files.readString(Path.of("src/test/resources/widths/buy-wider.csv")), List.of(today, more));

        assertThat(List.of(plan.size(), plan.leftOut(), plan.beyond(today), plan.beyond(more)))
                .containsExactly(3, 2, 2, 0);
        assertThat(plan.play(more, 1).service()).isEqualTo(new Outcome.Service(3, 600, 0, 0));
        assertThat(plan.play(today, 1).service().meanFlow()).isGreaterThan(1000);
    }

    @Test
    void aNewClassTakesItsTimesAndItsJobsFromTheOneThatItIsLike() {
        MachineMix today = MachineMix.parse("v=1,k=1");
        MachineMix swapped = today.with("v=0,a=1@2.5:like=v");
        Plan plan = plan("release,owner,time:v,time:k\n0,ada,100,\n1000,bo,,40\n", List.of(today, swapped));

        assertThat(plan.play(swapped, 1).owners())
                .isEqualTo(Map.of("ada", new Outcome.Service(1, 40, 0, 0), "bo", new Outcome.Service(1, 40, 0, 0)));
        assertThat(plan.search(plan.parts().get(0), Target.parse("mean-flow=1"), 1)
                        .fewest())
                .isNull();
    }

    @Test
    void aSearchFindsTheFewestForAnyLoad() {
        MachineMix today = MachineMix.parse("n=6");
        // One arrives every 10 s, and takes 35.
        Plan plan = plan(
                IntStream.range(0, 200)
                        .mapToObj(job -> 10 * job + ",35\n")
                        .collect(Collectors.joining("", "release,time\n", "")),
                List.of(today));

        assertThat(DoubleStream.of(1, 2, 10)
                        .mapToObj(load -> plan.search(plan.parts().get(0), Target.parse("p95-wait=0"), load)
                                .fewest()))
                .containsExactly(4, 7, 35);
    }

    @Test
    void todaysFleetIsAsInASimulation() {
        MachineMix today = MachineMix.parse("v100=4,p100=4,k80=4");
        Path example = Path.of("../examples/gpu-cluster.csv");
        Summary simulated = Summary.of(Simulation.run(
                Formats.read(example, TraceOptions.on(Machines.parse(today.toString())))
                        .workload(),
                AUTO,
                false,
                done -> {}));

        Outcome planned = new Plan(
                        Formats.read(example, TraceOptions.on(Plan.machinesFor(List.of(today))))
                                .workload(),
                        List.of(today),
                        AUTO,
                        false)
                .play(today, 1);

        assertThat(planned.service().meanFlow())
                .isCloseTo(simulated.weightedMeanFlowTime(), org.assertj.core.data.Offset.offset(1e-6));
        assertThat(planned.byClass()).isEqualTo(simulated.utilisation());
    }
}
