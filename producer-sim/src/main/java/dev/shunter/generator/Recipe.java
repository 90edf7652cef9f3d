package dev.shunter.generator;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.trace.Machines;
import java.math.BigDecimal;
import java.util.List;

/**
 * What kind of workload to make.
 *
 * @param load the work that arrives over the work that the machines can do, if jobs went to them blindly
 * @param meanTime a job's mean expected time at speed 1, in microseconds
 * @param burstiness the squared coefficient of variation of the gaps between arrivals: 0 is even, 1 is Poisson
 * @param tail the sigma of the jobs' log-normal sizes: 0 makes them equal, and 2 is heavy
 * @param unlikeness the sigma of a log-normal factor drawn for each job, or each kind, on each class: 0 gives related machines
 * @param restricted the chance that a class cannot run a job. One class always can
 * @param weights each job's weight is one of these, in millionths
 * @param scv the squared coefficient of variation of actual times about the expected ones
 */
public record Recipe(
        int jobs,
        Machines machines,
        double load,
        long meanTime,
        double burstiness,
        double tail,
        double unlikeness,
        double restricted,
        List<Long> weights,
        double scv,
        long seed,
        Mix mix) {
    public Recipe(
            int jobs,
            Machines machines,
            double load,
            long meanTime,
            double burstiness,
            double tail,
            double unlikeness,
            double restricted,
            List<Long> weights,
            double scv,
            long seed) {
        this(jobs, machines, load, meanTime, burstiness, tail, unlikeness, restricted, weights, scv, seed, Mix.NONE);
    }

    public Recipe {
        if (machines.hasWorkers()) {
            int widest = machines.groups().stream()
                    .mapToInt(MachineGroup::width)
                    .max()
                    .orElseThrow();
            mix.slots().forEach(count -> check("slots, for these workers,", count, 1, widest));
        }
        check("jobs", jobs, 1, Limits.JOBS);
        check("load", load, 0.001, 1e9);
        check("mean-time", meanTime / 1e6, 0.001, 1e7);
        check("burstiness", burstiness, 0, 1000);
        check("tail", tail, 0, 4);
        check("unlikeness", unlikeness, 0, 4);
        check("restricted", restricted, 0, 1);
        check("scv", scv, 0, 100);
        weights = List.copyOf(weights);
        check("the number of weights", weights.size(), 1, 1000);
        weights.forEach(weight -> check("weights", weight / 1e6, 0, Limits.WEIGHT / 1e6));
    }

    static void check(String what, double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new IllegalArgumentException(what + " must be from " + plain(least) + " to " + plain(most));
        }
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}
