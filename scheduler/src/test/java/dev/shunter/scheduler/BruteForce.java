package dev.shunter.scheduler;

import dev.shunter.scheduler.simulation.Workload;
import java.util.Arrays;

/** The optimum with hindsight, by trying every order on every machine. */
public final class BruteForce {
    private BruteForce() {}

    /** The least total weighted completion time, in weighted seconds. */
    public static double optimum(Workload workload) {
        int all = (1 << workload.size()) - 1;
        double[] best = new double[all + 1];
        Arrays.fill(best, 1, all + 1, Double.POSITIVE_INFINITY);
        for (int group = 0; group < workload.machines().size(); group++) {
            double[] alone = new double[all + 1];
            Arrays.fill(alone, Double.POSITIVE_INFINITY);
            sequence(workload, group, 0, 0, 0, alone);
            for (int i = 0; i < workload.machines().get(group).count(); i++) {
                for (int set = all; set > 0; set--) {
                    for (int part = set; part > 0; part = (part - 1) & set) {
                        best[set] = Math.min(best[set], best[set & ~part] + alone[part]);
                    }
                }
            }
        }
        return best[all];
    }

    private static void sequence(Workload workload, int group, int done, long free, double cost, double[] best) {
        best[done] = Math.min(best[done], cost);
        for (int job = 0; job < workload.size(); job++) {
            if ((done >> job & 1) == 0 && workload.actual(job, group) != RunTimes.CANNOT_RUN) {
                long end = Math.max(free, workload.release(job)) + workload.actual(job, group);
                sequence(workload, group, done | 1 << job, end, cost + workload.weight(job) / 1e6 * (end / 1e6), best);
            }
        }
    }
}
