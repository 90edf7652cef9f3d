package dev.shunter.benchmarks;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.scheduler.Policy;
import dev.shunter.streams.RouterSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What it costs that the embedded broker waits for the disk: the same work with and without, in turns. */
final class Disk {
    private static final int ROUNDS = 3;
    private static final int ONE_BY_ONE = 200;
    private static final int AT_ONCE = 30_000;

    private Disk() {}

    static void report() throws IOException {
        try (Bench quick = new Bench();
                Bench safe = new Bench(EmbeddedBroker.FSYNC)) {
            List<InstantWorker> workers = Stream.of(quick, safe)
                    .map(bench -> new InstantWorker(bench, bench.router(1, RouterSettings.LIVE_COMMIT_INTERVAL)))
                    .toList();
            workers.forEach(worker -> worker.join("p", Policy.AUTO, 512));
            for (int together : new int[] {AT_ONCE, 1}) {
                int jobs = Math.max(together, ONE_BY_ONE);
                List<List<Double>> seconds = List.of(new ArrayList<>(), new ArrayList<>());
                for (int round = 0; round <= ROUNDS; round++) {
                    for (int side = 0; side < 2; side++) {
                        seconds.get(side).add(run(workers.get(side), together + ":" + round + ":", jobs, together));
                    }
                }
                double[] millis = seconds.stream()
                        .mapToDouble(all -> 1000 * Benchmarks.median(all.subList(1, all.size())) / jobs)
                        .toArray();
                Benchmarks.print(
                        "%,d at a time: %.3f ms a job, and %.3f ms with the wait: %.2f",
                        together, millis[0], millis[1], millis[1] / millis[0]);
            }
            workers.forEach(InstantWorker::close);
        }
    }

    /** From the first job's sending to the last one's committed start. */
    private static double run(InstantWorker worker, String prefix, int jobs, int together) {
        long start = System.nanoTime();
        int[] started = {0};
        for (int sent = 0; started[0] < jobs; ) {
            while (sent < Math.min(jobs, started[0] + together)) {
                worker.submit("p", prefix + sent++);
            }
            worker.work(order -> started[0]++);
            Benchmarks.checkProgress(start);
        }
        return Benchmarks.secondsSince(start);
    }
}
