package dev.shunter.client.pools;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.pools.Estimate;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.client.Json;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.KindUsage;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.PoolFacts;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.schemas.WorkerStatus;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Pools and their estimates as the client interface gives them. */
public final class PoolInfos {
    private PoolInfos() {}

    public static PoolInfo of(PoolReport report, Instant now) {
        PoolStatus pool = report.status();
        PoolTotals totals = pool.getTotals();
        Set<String> aside = report.machinesSetAside();
        Set<String> paused = report.machinesPaused();
        PoolFacts facts = report.facts();
        return new PoolInfo(
                pool.getPool(),
                pool.getSettings().getMode() == Mode.LIVE,
                pool.getSettings().getPolicy(),
                PoolInfo.Phase.valueOf(pool.getPhase().name()),
                new PoolInfo.Jobs(
                        report.running(),
                        report.queued(),
                        report.held(),
                        totals.getSucceeded(),
                        totals.getFailed() + totals.getTimedOut(),
                        totals.getCancelled()),
                report.machines(),
                pool.getMachines().stream()
                        .map(machine -> of(
                                machine, aside.contains(machine.getMachine()), paused.contains(machine.getMachine())))
                        .toList(),
                report.troubledWorkers().stream()
                        .map(worker -> of(worker, Duration.between(pool.getOpenedAt(), now)))
                        .toList(),
                report.lacks(),
                report.isSharedFairly(),
                report.owners().stream()
                        .map(owner -> new PoolInfo.Owner(
                                owner.getOwner(),
                                owner.getShare(),
                                owner.getCap(),
                                owner.getSlots(),
                                owner.getRunning(),
                                owner.getWaiting(),
                                facts.getGpuCaps().get(requireNonNullElse(owner.getOwner(), "")),
                                facts.getGpusHeld().getOrDefault(requireNonNullElse(owner.getOwner(), ""), 0L)))
                        .toList(),
                report.resources().getWorkers().stream()
                        .map(worker -> new PoolInfo.Resources(
                                WorkerNames.ofSlot(worker.getMachine()),
                                worker.getMachineClass(),
                                worker.getSlots(),
                                worker.getTotal(),
                                worker.getHeld()))
                        .toList(),
                rules(facts),
                facts.getPauses().stream()
                        .map(pause -> new PoolInfo.Pause(
                                pause.getWorker(), pause.getReason(), pause.getBy(), pause.getAt(), pause.getBegun()))
                        .toList(),
                facts.getLost().stream()
                        .map(lost -> new PoolInfo.Lost(
                                lost.getWorker(),
                                lost.getMachineClass(),
                                lost.getSlots(),
                                lost.getMemory(),
                                lost.getGpus(),
                                lost.getAt()))
                        .toList(),
                Json.of(report.received()).json());
    }

    private static PoolRules rules(PoolFacts facts) {
        return new PoolRules(
                limit(facts.getDefaultTimeLimit()),
                limit(facts.getMaxTimeLimit()),
                facts.getDefaultMemoryPerSlot() == 0 ? null : facts.getDefaultMemoryPerSlot(),
                facts.getPartitions());
    }

    private static @Nullable Duration limit(long micros) {
        return micros == 0 ? null : Duration.of(micros, ChronoUnit.MICROS);
    }

    private static PoolInfo.Machine of(MachineStatus machine, boolean aside, boolean paused) {
        String state;
        if (machine.getDraining()) {
            state = "draining";
        } else if (paused) {
            state = "paused";
        } else if (aside) {
            state = "set aside";
        } else if (machine.getBusy()) {
            state = "busy";
        } else {
            state = "idle";
        }
        return new PoolInfo.Machine(
                machine.getMachine(), machine.getMachineClass(), state, machine.getWaiting(), machine.getJob());
    }

    private static PoolInfo.Worker of(WorkerStatus worker, Duration poolsAge) {
        return new PoolInfo.Worker(
                worker.getName(),
                worker.getState(),
                worker.getSucceeded(),
                worker.getFailed(),
                worker.getReason(),
                worker.getState().equals("failing")
                        ? Duration.ofMillis(Math.max(0, worker.getBackAt() / 1000 - poolsAge.toMillis()))
                        : null);
    }

    public static List<Estimate> estimates(Cluster cluster, String pool) {
        PoolStatus status = PoolStatuses.of(cluster, pool).status();
        EstimateTable table = EstimateTable.read(cluster, status);
        return table.of(status).stream()
                .map(estimate -> of(estimate, table.whole(estimate)))
                .toList();
    }

    private static Estimate of(KindEstimate estimate, Received whole) {
        return new Estimate(
                estimate.getKind(),
                estimate.getOwner(),
                estimate.getClasses().stream()
                        .map(on -> new Estimate.OnClass(on.getMachineClass(), on.getTimePerUnit(), on.getRuns()))
                        .toList(),
                whole.resources() instanceof KindUsage use
                        ? new Estimate.Usage(use.getSlots(), use.getMemory(), use.getPeakCores(), use.getPeakMemory())
                        : null,
                Json.of(whole).json());
    }
}
