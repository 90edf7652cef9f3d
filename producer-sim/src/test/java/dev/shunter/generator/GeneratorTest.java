package dev.shunter.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.CsvOutput;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GeneratorTest {
    private static final Machines MACHINES = Machines.parse("fast=2@3,slow=4");

    @Test
    void theTraceHasTheLoadBurstinessAndVarianceAskedFor() throws IOException {
        Workload workload = Formats.read(
                        new ByteArrayInputStream(csv(60_000, 5).getBytes(UTF_8)),
                        "t",
                        TraceOptions.on(Machines.parse("fast=2,slow=4")))
                .workload();
        int n = workload.size();
        double[] gaps = IntStream.range(1, n)
                .mapToDouble(j -> (double) (workload.release(j) - workload.release(j - 1)))
                .toArray();
        double work = IntStream.range(0, n)
                .mapToDouble(j -> (double) workload.expected(j, 1))
                .sum();
        assertThat(work / workload.release(n - 1) / 10).isCloseTo(0.7, withinPercentage(4));
        assertThat(scv(gaps)).isCloseTo(4, withinPercentage(8));
        assertThat(scv(IntStream.range(0, n)
                        .mapToDouble(j -> (double) workload.actual(j, 0) / workload.expected(j, 0))
                        .toArray()))
                .isCloseTo(0.5, withinPercentage(5));
        assertThat(workload.maxScv()).isEqualTo(0.5);
    }

    @Test
    void wideJobsOfKindsKeepTheLoad() {
        Recipe recipe = new Recipe(
                60_000,
                Machines.parse("m=2x4"),
                0.7,
                600_000_000,
                1,
                1,
                0,
                0,
                List.of(1L),
                0,
                3,
                new Mix(5, 3, List.of(1, 4)));
        List<Job> jobs = new ArrayList<>();
        new Generator(recipe).forEachRemaining(jobs::add);
        double work = jobs.stream()
                .mapToDouble(
                        job -> (double) job.times().longest() * job.traits().slots())
                .sum();
        assertThat(work / jobs.get(jobs.size() - 1).release() / 8).isCloseTo(0.7, withinPercentage(4));
        assertThat(jobs.stream().map(job -> job.traits().kind()).distinct()).hasSize(5);
        assertThat(jobs.stream().map(job -> job.traits().owner()).distinct()).hasSize(3);
    }

    @Test
    void theSeedDecidesTheTrace() throws IOException {
        assertThat(csv(50, 1)).isEqualTo(csv(50, 1)).isNotEqualTo(csv(50, 2));
    }

    private static String csv(int jobs, long seed) throws IOException {
        StringWriter out = new StringWriter();
        Recipe recipe = new Recipe(jobs, MACHINES, 0.7, 600_000_000, 4, 1, 0.5, 0, List.of(1_000_000L), 0.5, seed);
        CsvOutput.writeTrace(MACHINES.classes(), true, false, new Generator(recipe), out);
        return out.toString();
    }

    private static double scv(double[] values) {
        double mean = DoubleStream.of(values).average().orElseThrow();
        return DoubleStream.of(values)
                .map(value -> (value / mean - 1) * (value / mean - 1))
                .average()
                .orElseThrow();
    }
}
