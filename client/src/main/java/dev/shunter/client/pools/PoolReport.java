package dev.shunter.client.pools;

import dev.shunter.kafka.Received;
import dev.shunter.records.PoolRecords;
import dev.shunter.records.ResourceRecords;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.ChosenWorkers;
import dev.shunter.schemas.Lack;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.OwnerStatus;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.PoolFacts;
import dev.shunter.schemas.PoolResources;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.QueueStatus;
import dev.shunter.schemas.ShareDetails;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.WorkerPause;
import dev.shunter.schemas.WorkerResources;
import dev.shunter.schemas.WorkerStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A record of the status topic, with the figures that follow from it. */
public record PoolReport(Received received) {
    public PoolStatus status() {
        return (PoolStatus) received.record();
    }

    /** Jobs, and not machines. */
    public long running() {
        return received.details() instanceof PoolDetails details
                ? details.getRunning()
                : status().getMachines().stream().filter(MachineStatus::getBusy).count();
    }

    public long queued() {
        return status().getUnfinished() - held() - running();
    }

    /** With those that the status has no room for. */
    public long machines() {
        return status().getMachines().size()
                + (received.details() instanceof PoolDetails details ? details.getMachinesOmitted() : 0L);
    }

    /** For want of a machine, or for other jobs or a condition. */
    public long held() {
        return status().getHeld() + dependent();
    }

    /** The jobs that wait for others, or for a release, their time to begin or their throttle. */
    public long dependent() {
        return received.details() instanceof PoolDetails details ? details.getDependent() : 0;
    }

    /** What the jobs that no machine can run are waiting for, in words. */
    public List<String> lacks() {
        List<Lack> lacks = received.details() instanceof PoolDetails details ? details.getLacks() : List.of();
        List<Map<String, Long>> resources = resources().getLacks();
        List<ChosenWorkers> chosen = facts().getLacks();
        return IntStream.range(0, lacks.size())
                .mapToObj(i -> describe(
                        lacks.get(i).getClasses(),
                        JobNeeds.of(lacks.get(i).getSlots())
                                .with(i < resources.size() ? Resources.of(resources.get(i)) : Resources.NONE)
                                .with(i < chosen.size() ? namesOf(chosen.get(i)) : WorkerNames.ANY)))
                .toList();
    }

    /** Both lists are cut short, so the workers that a job is to run on say enough. */
    private static WorkerNames namesOf(ChosenWorkers chosen) {
        return WorkerNames.of(chosen.getOn(), chosen.getOn().isEmpty() ? chosen.getNotOn() : List.of());
    }

    /** The worker that a job needs, of one of these classes or of any. */
    public static String describe(List<String> classes, JobNeeds needs) {
        String ofClass = classes.isEmpty() ? "" : " of class " + String.join(" or ", classes);
        WorkerNames chosen = needs.workers();
        String worker = chosen.on().isEmpty()
                ? "a worker"
                : "worker "
                        + chosen.on().stream().filter(chosen::allows).sorted().collect(Collectors.joining(" or "));
        if (chosen.on().isEmpty() && !chosen.isAny()) {
            worker += " other than " + Text.list(chosen.all());
        }
        return worker + ofClass + (needs.isPacked() ? " with " + needs.describe() : "");
    }

    /** With nothing in it, if the status has none. */
    public PoolFacts facts() {
        return received.facts() instanceof PoolFacts given ? given : PoolRecords.NO_FACTS;
    }

    /** Which of these workers are paused or lost, in words. */
    public List<String> absences(WorkerNames among) {
        Stream<String> paused = facts().getPauses().stream()
                .filter(pause -> pause.getBegun() && among.allows(pause.getWorker()))
                .map(pause -> pause.getWorker() + " is paused"
                        + (pause.getReason().isEmpty() ? "" : " (" + pause.getReason() + ")"));
        Stream<String> lost = facts().getLost().stream()
                .filter(worker -> among.allows(worker.getWorker()))
                .map(worker -> worker.getWorker() + " is lost");
        return Stream.concat(paused, lost).toList();
    }

    /** Whether one of these workers has a slot that is not draining. */
    public boolean offers(WorkerNames among) {
        return (received.details() instanceof PoolDetails details && details.getMachinesOmitted() > 0)
                || status().getMachines().stream()
                        .anyMatch(slot -> !slot.getDraining() && among.allows(WorkerNames.ofSlot(slot.getMachine())));
    }

    /** With nothing in it, if the status has none. */
    public PoolResources resources() {
        return received.resources() instanceof PoolResources given ? given : new PoolResources(List.of(), 0, List.of());
    }

    /** Why no worker of these classes, or of any, can run a job with resources. Null if the status shows no such cause. */
    public @Nullable String shortfall(List<String> classes, JobNeeds needs) {
        List<WorkerResources> workers = resources().getWorkers().stream()
                .filter(worker -> worker.getSlots() > 0
                        && needs.workers().allows(WorkerNames.ofSlot(worker.getMachine()))
                        && (classes.isEmpty() || classes.contains(worker.getMachineClass())))
                .toList();
        if (workers.isEmpty()
                || resources().getWorkersOmitted() > 0
                || workers.stream()
                        .anyMatch(worker -> worker.getSlots() >= needs.slots()
                                && ResourceRecords.of(worker).covers(needs.resources()))) {
            return null;
        }
        Map<String, Long> most = new HashMap<>();
        workers.forEach(worker ->
                ResourceRecords.of(worker).toMap().forEach((name, amount) -> most.merge(name, amount, Math::max)));
        most.keySet().retainAll(needs.resources().toMap().keySet());
        return needs.shortfall(
                workers.stream().mapToInt(WorkerResources::getSlots).max().orElseThrow(), Resources.of(most));
    }

    public boolean isSharedFairly() {
        return received.shares() != null && received.shares().getFairShare();
    }

    /** See the schema of {@link ShareDetails}. */
    public List<OwnerStatus> owners() {
        return received.shares() == null ? List.of() : received.shares().getOwners();
    }

    /** Null if the status does not list them. */
    public @Nullable OwnerStatus owner(@Nullable String name) {
        return owners().stream()
                .filter(owner -> Objects.equals(owner.getOwner(), name))
                .findFirst()
                .orElse(null);
    }

    /** Null if the status says nothing of this class's queue. */
    public @Nullable QueueStatus queue(@Nullable String machineClass) {
        return received.shares() == null
                ? null
                : received.shares().getQueues().stream()
                        .filter(queue -> queue.getMachineClass().equals(machineClass))
                        .findFirst()
                        .orElse(null);
    }

    public boolean isLive() {
        return status().getSettings().getMode() == Mode.LIVE;
    }

    public boolean isLiveAndOpen() {
        return isLive() && status().getPhase() != Phase.CLOSED;
    }

    /** See the schema of {@link PoolDetails}, for this and the next. */
    public @Nullable Long listedFrom() {
        return received.details() instanceof PoolDetails details ? details.getListedFrom() : null;
    }

    public boolean isRelisting() {
        return received.details() instanceof PoolDetails details && details.getRelisting();
    }

    /** Those that are set aside, and then those on which jobs have failed. */
    public List<WorkerStatus> troubledWorkers() {
        return received.details() instanceof PoolDetails details ? details.getWorkers() : List.of();
    }

    public List<WorkerStatus> workersSetAside() {
        return troubledWorkers().stream()
                .filter(worker -> worker.getReason() != null)
                .toList();
    }

    /** With those that are paused. */
    public Set<String> machinesSetAside() {
        return Stream.concat(
                        workersSetAside().stream().flatMap(worker -> worker.getMachines().stream()),
                        machinesPaused().stream())
                .collect(Collectors.toSet());
    }

    public Set<String> machinesPaused() {
        Set<String> paused = facts().getPauses().stream()
                .filter(WorkerPause::getBegun)
                .map(WorkerPause::getWorker)
                .collect(Collectors.toSet());
        return paused.isEmpty()
                ? paused
                : status().getMachines().stream()
                        .map(MachineStatus::getMachine)
                        .filter(machine -> paused.contains(WorkerNames.ofSlot(machine)))
                        .collect(Collectors.toSet());
    }
}
