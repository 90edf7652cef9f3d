package dev.shunter.scheduler.simulation;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Resources;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * A schedule's figures, in seconds. A wait runs from release to the first start, and percentiles go by nearest rank.
 *
 * @param span from the first release to the last completion
 * @param utilisation for each class, the share of the span that its machines were busy
 */
public record Summary(
        int jobs,
        double weightedCompletionTime,
        double weightedMeanFlowTime,
        double medianWait,
        double p99Wait,
        double longestWait,
        double span,
        Map<String, Double> utilisation) {

    /** The schedule must have a job. If all weights are 0, so is the weighted mean. */
    public static Summary of(Schedule schedule) {
        Workload workload = schedule.workload();
        long[] waits = new long[workload.size()];
        double[] busy = new double[workload.machines().size()];
        double weights = 0;
        double completions = 0;
        double flows = 0;
        long end = 0;
        for (int job = 0; job < waits.length; job++) {
            double weight = workload.weight(job) / 1e6;
            long completion = schedule.completion(job);
            weights += weight;
            completions += weight * (completion / 1e6);
            flows += weight * ((completion - workload.release(job)) / 1e6);
            waits[job] = schedule.start(job) - workload.release(job);
            int slots = workload.slots(job);
            schedule.forEachStay(job, (group, time) -> busy[group] += (double) time * slots);
            end = Math.max(end, completion);
        }
        Arrays.sort(waits);
        double span = (double) (end - workload.release(0));
        Map<String, Double> utilisation = new LinkedHashMap<>();
        for (int group = 0; group < busy.length; group++) {
            MachineGroup machines = workload.machines().get(group);
            utilisation.put(machines.machineClass(), busy[group] / (span * machines.count()));
        }
        return new Summary(
                waits.length,
                completions,
                weights == 0 ? 0 : flows / weights,
                percentile(waits, 50),
                percentile(waits, 99),
                percentile(waits, 100),
                span / 1e6,
                Collections.unmodifiableMap(utilisation));
    }

    /** For each resource that jobs asked for, the share of the span for which they held it, over the classes that have a limit on it. */
    public Map<String, Double> resourceUse(Schedule schedule) {
        Workload workload = schedule.workload();
        Map<String, Double> total = new HashMap<>();
        workload.machines()
                .forEach(group -> group.resources()
                        .toMap()
                        .forEach((name, amount) -> total.merge(
                                name,
                                amount == Resources.UNLIMITED ? 0 : (double) amount * group.count() / group.width(),
                                Double::sum)));
        Map<String, Double> used = new TreeMap<>();
        for (int job = 0; job < workload.size() && !total.isEmpty(); job++) {
            Resources held = workload.needs(job).resources();
            schedule.forEachStay(job, (group, time) -> {
                for (int i = 0; i < held.size(); i++) {
                    if (workload.machines().get(group).resources().amountOf(held.name(i)) != Resources.UNLIMITED) {
                        used.merge(
                                held.name(i),
                                time / 1e6 / span * held.amount(i) / requireNonNull(total.get(held.name(i))),
                                Double::sum);
                    }
                }
            });
        }
        return used;
    }

    /** By nearest rank, of microseconds, in seconds. */
    public static double percentile(long[] sorted, long percent) {
        return sorted[(int) ((percent * sorted.length + 99) / 100) - 1] / 1e6;
    }
}
