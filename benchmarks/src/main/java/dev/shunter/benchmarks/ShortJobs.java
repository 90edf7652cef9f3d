package dev.shunter.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Short jobs on two slots, by each tool in turn, and where Shunter's CPU time goes. It needs Linux and GNU parallel. */
final class ShortJobs {
    private static final double TICK_MILLIS = 10;

    /** In seconds, and in milliseconds of CPU. */
    private record Round(double xargs, double shunter, double own, double jobs) {}

    private ShortJobs() {}

    static void report() throws IOException {
        try (UpCluster cluster = new UpCluster()) {
            cluster.time("shunter up --slots 2");
            race(cluster, 2000, "0", 5);
            race(cluster, 300, "0.1", 3);
        }
    }

    /** One more round goes first, in which the pool learns the time and Java compiles. */
    private static void race(UpCluster cluster, int jobs, String seconds, int count) {
        String many = "yes " + seconds + " | head -n " + jobs + " | ";
        List<Round> all = Stream.generate(() -> {
                    double xargs = cluster.time(many + "xargs -P2 -n1 sleep");
                    double own = cpuMillis(cluster, 13);
                    double children = cpuMillis(cluster, 15);
                    double shunter = cluster.time("shunter submit --kind sleep-" + seconds + " --array 1-" + jobs
                            + " --wait sleep " + seconds);
                    return new Round(xargs, shunter, cpuMillis(cluster, 13) - own, cpuMillis(cluster, 15) - children);
                })
                .limit(count + 1L)
                .toList();
        List<Round> rounds = all.subList(1, all.size());
        double parallel = cluster.time(many + "parallel --will-cite -j2 sleep");
        double xargs = median(rounds, Round::xargs);
        double shunter = median(rounds, Round::shunter);
        Benchmarks.print(
                "%,d of sleep %s: xargs %.2f s, parallel %.2f s, Shunter %.2f s, and %.2f s at first: %.2f of xargs; CPU for each job: up %.1f ms, the job %.1f ms",
                jobs,
                seconds,
                xargs,
                parallel,
                shunter,
                all.get(0).shunter,
                xargs / shunter,
                median(rounds, Round::own) / jobs,
                median(rounds, Round::jobs) / jobs);
    }

    /** In user and kernel mode, from this field of its stat on. */
    private static double cpuMillis(UpCluster cluster, int field) {
        String[] words = cluster.proc("stat").split(" ", -1);
        return TICK_MILLIS * (Long.parseLong(words[field]) + Long.parseLong(words[field + 1]));
    }

    private static double median(List<Round> rounds, ToDoubleFunction<Round> figure) {
        return Benchmarks.median(rounds.stream().map(figure::applyAsDouble).toList());
    }
}
