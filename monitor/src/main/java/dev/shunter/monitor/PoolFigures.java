package dev.shunter.monitor;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** One pool at one moment, as the API and the metrics give it. */
record PoolFigures(
        PoolReport report,
        long updatedAt,
        Timeline.Trend trend,
        Durations.Percentiles waits,
        Durations.Percentiles flows) {
    /** A class's machines, of which those set aside are not busy. Utilisation is over a replay's span, or over the time since each live machine joined. */
    record ClassFigures(String name, long machines, long busy, long setAside, long waiting, double utilisation) {}

    PoolStatus status() {
        return report.status();
    }

    boolean isLive() {
        return status().getSettings().getMode() == Mode.LIVE;
    }

    /** In microseconds. A live pool's clock has run on since its status was written. */
    long clock(long now) {
        return status().getTime()
                + (isLive() && status().getPhase() != Phase.CLOSED ? Math.max(0, now - updatedAt) * 1000 : 0);
    }

    /** NaN until a job of some weight has succeeded. */
    double weightedMeanFlowTime() {
        return status().getTotals().getWeightedFlowTime() / status().getTotals().getWeight();
    }

    /** What an operator should look at first, in a word. */
    String health() {
        if (status().getPhase() == Phase.CLOSED) {
            return "closed";
        }
        if (!report.facts().getLost().isEmpty()) {
            return "workers_lost";
        }
        if (status().getMachines().isEmpty()) {
            return "no_machines";
        }
        if (!report.workersSetAside().isEmpty()) {
            return "workers_set_aside";
        }
        if (!report.machinesPaused().isEmpty()) {
            return "workers_paused";
        }
        if (status().getHeld() > 0) {
            return "jobs_held";
        }
        return trend.backlogGrowth() > status().getMachines().size() ? "backlog_growing" : "ok";
    }

    List<ClassFigures> classes() {
        Set<String> aside = report.machinesSetAside();
        PoolTotals totals = status().getTotals();
        long end = !isLive() && status().getUnfinished() == 0 ? totals.getLastCompletion() : status().getTime();
        return status().getMachines().stream()
                .collect(Collectors.groupingBy(MachineStatus::getMachineClass, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> {
                    List<MachineStatus> machines = group.getValue();
                    double present = machines.stream()
                            .mapToDouble(machine ->
                                    (double) (end - (isLive() ? machine.getJoinedAt() : totals.getFirstRelease())))
                            .sum();
                    double busy = machines.stream()
                            .mapToDouble(MachineStatus::getBusyTime)
                            .sum();
                    return new ClassFigures(
                            group.getKey(),
                            machines.size(),
                            machines.stream().filter(MachineStatus::getBusy).count(),
                            machines.stream()
                                    .filter(machine -> !machine.getBusy() && aside.contains(machine.getMachine()))
                                    .count(),
                            machines.stream()
                                    .mapToLong(MachineStatus::getWaiting)
                                    .sum(),
                            present > 0 ? busy / present : 0);
                })
                .toList();
    }
}
