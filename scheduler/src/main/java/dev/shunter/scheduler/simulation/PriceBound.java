package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.RunTimes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Lagrangian lower bound. Let machines be unlimited but charge for their time. Each job then takes its cheapest class
 * and start, and what the jobs pay, less what the real machines could earn, is at most any schedule's objective. That
 * holds for any prices, so they are raised where the jobs overfill a class and lowered where they leave it empty, and
 * the best bound seen is kept.
 *
 * <p>With resources, each class charges for the one thing that its jobs want most of, and the others are free. That too only lets more schedules in.
 */
final class PriceBound {
    private static final int BREAKPOINTS = 600;
    private static final int ROUNDS = 500;
    // The steps are Adam's, which suits prices that differ a thousandfold between quiet and busy times.
    private static final double MOMENTUM = 0.7;
    private static final double MEMORY = 0.95;
    private static final double FIRST_STEP = 0.2;
    private static final double LAST_STEP = 0.001;

    private final Workload workload;
    private final long origin;
    private final PriceCurve[] curves;
    private final int[] releaseStretch;
    private final double[][] slope;
    private final double[][] spread;
    /** The size of price that each stretch is likely to need. */
    private final double[] scale;

    /** For each group, the resource that it charges for, or null for its slots. */
    private final @Nullable String[] scarcest;

    private int rounds;

    /** The breakpoints and the first prices come from a good schedule. */
    PriceBound(Schedule good) {
        this.workload = good.workload();
        this.origin = workload.release(0);
        double[] breaks = breakpoints(good);
        int groups = workload.machines().size();
        this.curves =
                Stream.generate(() -> new PriceCurve(breaks)).limit(groups).toArray(PriceCurve[]::new);
        this.releaseStretch = IntStream.range(0, workload.size())
                .map(job -> curves[0].stretchOf(seconds(workload.release(job)), 0))
                .toArray();
        this.scarcest = IntStream.range(0, groups).mapToObj(this::scarcestIn).toArray(String[]::new);
        this.slope = new double[groups][breaks.length];
        this.spread = new double[groups][breaks.length];
        this.scale = new double[breaks.length];

        // A machine's time is worth about the weight that waits for it.
        double meanWeight = IntStream.range(0, workload.size())
                        .mapToDouble(workload::weight)
                        .average()
                        .orElse(0)
                / 1e6;
        for (int job = 0; job < workload.size(); job++) {
            curves[0].addDemand(
                    seconds(workload.release(job)),
                    (good.start(job) - workload.release(job)) / 1e6,
                    1,
                    releaseStretch[job]);
        }
        double[] waiting = curves[0].demand();
        for (int i = 0; i < waiting.length; i++) {
            double price =
                    meanWeight * Math.max(0, waiting[i]) / good.machineNames().size();
            scale[i] = price + meanWeight / 2;
            for (PriceCurve curve : curves) {
                curve.prices[i] = price / 2;
            }
        }
    }

    private @Nullable String scarcestIn(int group) {
        List<@Nullable String> all = new ArrayList<>(
                workload.machines().get(group).resources().toMap().keySet());
        all.add(0, null);
        return Collections.max(
                all,
                Comparator.comparingDouble(name -> IntStream.range(0, all.size() == 1 ? 0 : workload.size())
                        .mapToDouble(job -> Math.max(0, workload.actual(job, group)) * width(job, group, name))
                        .sum()));
    }

    /** The job's share of a worker's resource, or with null of its slots, in slots. */
    private double width(int job, int group, @Nullable String resource) {
        MachineGroup machines = workload.machines().get(group);
        return resource == null
                ? workload.slots(job)
                : (double) workload.needs(job).resources().amountOf(resource)
                        * machines.width()
                        / machines.resources().amountOf(resource);
    }

    /** The best bound on the total weighted flow time that it finds while there is time. */
    double raise(BooleanSupplier thereIsTime) {
        double best = 0;
        while (rounds < ROUNDS && thereIsTime.getAsBoolean()) {
            best = Math.max(best, evaluate(thereIsTime));
            step(FIRST_STEP * Math.pow(LAST_STEP / FIRST_STEP, (double) rounds / ROUNDS));
        }
        return best;
    }

    /** Whether it took all its steps. */
    boolean isDone() {
        return rounds == ROUNDS;
    }

    private double evaluate(BooleanSupplier thereIsTime) {
        double earned = 0;
        for (int group = 0; group < curves.length; group++) {
            earned += curves[group].reset() * workload.machines().get(group).count();
        }
        double paid = 0;
        for (int job = 0; job < workload.size(); job++) {
            if (job % 8192 == 8191 && !thereIsTime.getAsBoolean()) {
                return 0;
            }
            paid += choose(job);
        }
        // Far more than the rounding in either sum.
        return paid - earned - 1e-9 * (paid + earned);
    }

    private double choose(int job) {
        double release = seconds(workload.release(job));
        double weight = workload.weight(job) / 1e6;
        // A job pays for each slot of its width, so each bears a share of its weight, and the best is for one.
        double best = Double.POSITIVE_INFINITY;
        double bestWidth = 1;
        int chosen = -1;
        for (int group = 0; group < curves.length; group++) {
            long time = workload.actual(job, group);
            if (time == RunTimes.CANNOT_RUN) {
                continue;
            }
            double width = width(job, group, scarcest[group]);
            double paidFor = width > 0 ? width : 1;
            double toBeat = best * (bestWidth / paidFor);
            double cost = width > 0
                    ? curves[group].cheapest(release, releaseStretch[job], weight / width, time / 1e6, toBeat)
                    : weight * (time / 1e6);
            if (cost < toBeat) {
                best = cost;
                bestWidth = paidFor;
                chosen = width > 0 ? group : -1;
            }
        }
        if (chosen >= 0) {
            curves[chosen].addDemand(
                    curves[chosen].bestStart, workload.actual(job, chosen) / 1e6, bestWidth, releaseStretch[job]);
        }
        return best * bestWidth;
    }

    private void step(double size) {
        rounds++;
        double unbias = 1 - Math.pow(MEMORY, rounds);
        for (int group = 0; group < curves.length; group++) {
            double[] demand = curves[group].demand();
            double[] prices = curves[group].prices;
            for (int i = 0; i < demand.length; i++) {
                double excess = demand[i] / workload.machines().get(group).count() - 1;
                slope[group][i] += (1 - MOMENTUM) * (excess - slope[group][i]);
                spread[group][i] += (1 - MEMORY) * (excess * excess - spread[group][i]);
                prices[i] = Math.max(
                        0, prices[i] + size * scale[i] * slope[group][i] / Math.sqrt(spread[group][i] / unbias + 1e-4));
            }
        }
    }

    /** At quantiles of the schedule's releases, starts and completions. */
    private double[] breakpoints(Schedule good) {
        long[] times = IntStream.range(0, workload.size())
                .boxed()
                .flatMapToLong(job -> LongStream.of(workload.release(job), good.start(job), good.completion(job)))
                .sorted()
                .toArray();
        return LongStream.rangeClosed(0, BREAKPOINTS)
                .mapToDouble(i -> seconds(times[(int) (i * (times.length - 1) / BREAKPOINTS)]))
                .distinct()
                .toArray();
    }

    private double seconds(long time) {
        return (time - origin) / 1e6;
    }
}
