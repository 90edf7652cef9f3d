package dev.shunter.benchmarks;

import dev.shunter.scheduler.Policy;
import dev.shunter.trace.plan.MachineMix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The whole process of {@code simulate}, from start to exit. */
final class SimulateTimes {
    private static final String MACHINES = "a=16,b=16,c=16,d=16";

    private SimulateTimes() {}

    static void scale() throws IOException {
        List<Path> traces = List.of(Files.createTempFile("shunter-", ".csv"), Files.createTempFile("shunter-", ".csv"));
        try {
            seconds(
                    "generate --load 1.1 --scv 0.5 --weights 1,2,5 --jobs 1000000 --machines " + MACHINES + " --out",
                    traces.get(0).toString());
            seconds(
                    "generate --load 1.1 --scv 0.5 --weights 1,2,5 --jobs 10000000 --machines " + MACHINES + " --out",
                    traces.get(1).toString());
            for (Policy policy : Policy.values()) {
                double[] seconds = traces.stream()
                        .mapToDouble(trace -> seconds(
                                "simulate --machines " + MACHINES + " --policy " + policy.label(), trace.toString()))
                        .toArray();
                Benchmarks.print(
                        "%-8s 1,000,000 jobs %.1f s, 10,000,000 %.1f s: x%.1f",
                        policy.label(), seconds[0], seconds[1], seconds[1] / seconds[0]);
            }
        } finally {
            traces.forEach(trace -> trace.toFile().delete());
        }
    }

    static void trace(String file, String machines) {
        for (Policy policy : Policy.values()) {
            List<Double> runs = Stream.generate(
                            () -> seconds("simulate --machines " + machines + " --policy " + policy.label(), file))
                    .limit(3)
                    .toList();
            Benchmarks.print("%-8s %.2f s", policy.label(), Benchmarks.median(runs));
        }
    }

    /** Five fleets, with one to five times as many of the first class. */
    static void plan(String file, String machines) {
        MachineMix.Part first = MachineMix.parse(machines).parts().get(0);
        String tries = IntStream.rangeClosed(2, 5)
                .mapToObj(times -> " --try " + first.name() + "=" + times * first.count())
                .collect(Collectors.joining());
        List<Double> one = new ArrayList<>();
        List<Double> five = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            one.add(seconds("simulate --policy auto --machines " + machines, file));
            five.add(seconds("plan --machines " + machines + tries, file));
        }
        Benchmarks.print(
                "plan %.2f s, simulate %.2f s: %.2f",
                Benchmarks.median(five), Benchmarks.median(one), Benchmarks.median(five) / Benchmarks.median(one));
    }

    private static double seconds(String line, String file) {
        return Bench.time(Bench.shunter("-Xmx2g", line, file));
    }
}
