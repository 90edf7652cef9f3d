package dev.shunter.streams.records;

import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.OwnerView;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.QueueView;
import dev.shunter.scheduler.Totals;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.ClassEstimate;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.Lack;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.OwnerStatus;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.schemas.QueueStatus;
import dev.shunter.schemas.ShareDetails;
import dev.shunter.schemas.WorkerStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** A pool's view and estimates as the records of the compacted topics. */
public final class Statuses {
    /** Beyond this, the ids of the running jobs could take a status past the largest record that its topic takes. */
    private static final int MACHINES_WITH_JOB_IDS = 5000;

    /** Beyond this, the machines that a status's details name could take it past the largest record that its topic takes. */
    private static final int MACHINES_OF_WORKERS = 10_000;

    /** With the longest names, as JSON, in a megabyte. */
    private static final int MACHINES_THAT_ALWAYS_FIT = 1000;

    private static final int CLASSES_OF_A_LACK = 20;

    private static final int OWNERS_SHOWN = 100;

    /** With more, the header of a pool that has all the shares it may have could pass a record's limit. */
    private static final int CLASSES_BEHIND = 4;

    private static final int QUEUES_SHOWN = 20;

    private Statuses() {}

    public static PoolStatus of(String pool, long openedAt, PoolView view) {
        PoolStore.Header header = view.header();
        Totals t = header.totals();
        PoolTotals totals = new PoolTotals(
                t.accepted(),
                t.succeeded(),
                t.failed(),
                t.timedOut(),
                t.cancelled(),
                t.requeued(),
                t.rejected(),
                t.machinesLost(),
                t.firstRelease(),
                t.lastCompletion(),
                t.weight(),
                t.weightedCompletionTime(),
                t.weightedFlowTime());
        boolean withIds = view.machines().size() <= MACHINES_WITH_JOB_IDS;
        List<MachineStatus> machines = view.machines().stream()
                .map(m -> new MachineStatus(
                        m.name(),
                        m.machineClass(),
                        m.draining(),
                        m.job() != null,
                        m.job() == null ? null : m.runningSince(),
                        withIds ? m.job() : null,
                        m.waiting(),
                        m.joinedAt(),
                        m.busyTime()))
                .toList();
        return new PoolStatus(
                pool,
                header.sequence(),
                header.clock(),
                Instant.ofEpochMilli(openedAt),
                Phase.valueOf(header.phase().name()),
                PoolRecords.settings(header.settings()),
                view.unfinished(),
                view.held(),
                totals,
                machines);
    }

    /**
     * Null if there is nothing to add.
     *
     * @param listedFrom see the schema, which explains {@code relisting} too
     */
    public static @Nullable PoolDetails details(PoolView view, @Nullable Long listedFrom, boolean relisting) {
        PoolSettings settings = view.header().settings();
        boolean auto = settings.policy() == Policy.AUTO;
        List<WorkerStatus> workers = new ArrayList<>();
        int named = 0;
        for (PoolView.WorkerView worker : view.workers()) {
            if (named < MACHINES_OF_WORKERS) {
                workers.add(of(worker));
                named += worker.machines().size();
            }
        }
        List<Lack> lacks = view.lacks().stream()
                .map(lack -> new Lack(
                        lack.classes().stream().limit(CLASSES_OF_A_LACK).toList(), lack.slots(), lack.jobs()))
                .toList();
        if (!auto && !settings.live() && view.machines().size() <= MACHINES_THAT_ALWAYS_FIT) {
            return null;
        }
        return new PoolDetails(
                view.running(),
                auto ? settings.oldestShare() : null,
                workers,
                lacks,
                view.dependent(),
                view.argumentChars(),
                listedFrom,
                relisting,
                0);
    }

    /** Leaves out the running jobs' ids, and after that a quarter of the machines each time. Returns whether there was any. */
    static boolean shrink(PoolStatus status, @Nullable SpecificRecordBase details) {
        List<MachineStatus> machines = status.getMachines();
        if (machines.stream().anyMatch(machine -> machine.getJob() != null)) {
            machines.forEach(machine -> machine.setJob(null));
            return true;
        }
        status.setMachines(machines.subList(0, machines.size() * 3 / 4));
        if (details instanceof PoolDetails more) {
            more.setMachinesOmitted(more.getMachinesOmitted()
                    + machines.size()
                    - status.getMachines().size());
            more.setWorkers(more.getWorkers().subList(0, more.getWorkers().size() * 3 / 4));
        }
        return !machines.isEmpty();
    }

    private static WorkerStatus of(PoolView.WorkerView worker) {
        return new WorkerStatus(
                worker.worker(),
                WorkerNames.ofSlot(worker.machines().get(0)),
                worker.machines(),
                worker.succeeded(),
                worker.failed(),
                worker.failedInARow(),
                stateOf(worker),
                worker.reason(),
                worker.backAt());
    }

    private static String stateOf(PoolView.WorkerView worker) {
        if (worker.fault() != null) {
            return "unwell";
        }
        return worker.backAt() != null ? "failing" : "active";
    }

    public static KindEstimate of(String pool, long openedAt, LearntEstimate estimate) {
        List<ClassEstimate> classes = estimate.classes().stream()
                .map(on -> new ClassEstimate(on.machineClass(), on.timePerUnit() / 1e6, on.runs()))
                .toList();
        return new KindEstimate(pool, Instant.ofEpochMilli(openedAt), estimate.kind(), estimate.owner(), classes);
    }

    /** A status's headers of shares and of facts, as far as they have anything to say. */
    public static Map<String, SpecificRecordBase> headers(Pool pool, PoolView view) {
        List<OwnerView> owners = pool.owners(OWNERS_SHOWN);
        Map<String, SpecificRecordBase> headers = new HashMap<>(shares(pool, view, owners));
        headers.putAll(PoolFactsHeader.of(pool, view, owners));
        return headers;
    }

    private static Map<String, SpecificRecordBase> shares(Pool pool, PoolView view, List<OwnerView> shown) {
        List<OwnerStatus> owners = shown.stream()
                .map(owner -> new OwnerStatus(
                        owner.owner().isEmpty() ? null : owner.owner(),
                        owner.share().thousandths() / 1000.0,
                        owner.share().cap() == 0 ? null : owner.share().cap(),
                        owner.slots(),
                        owner.running(),
                        owner.waiting(),
                        owner.behindIn().stream().limit(CLASSES_BEHIND).toList()))
                .toList();
        List<QueueStatus> queues = view.unfinished() == 0 || !pool.settings().live()
                ? List.of()
                : pool.queues().stream()
                        .limit(QUEUES_SHOWN)
                        .map(queue -> of(queue, view))
                        .toList();
        return pool.shares().fair() || !queues.isEmpty() || owners.stream().anyMatch(owner -> owner.getOwner() != null)
                ? Map.of(Codec.SHARES_HEADER, new ShareDetails(pool.shares().fair(), owners, queues))
                : Map.of();
    }

    private static QueueStatus of(QueueView queue, PoolView pool) {
        Note.Queue note = queue.queue();
        Map<String, Long> turns = queue.turns().entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .limit(OWNERS_SHOWN)
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Math::max, TreeMap::new));
        QueueStatus status = new QueueStatus(
                note.machineClass(), note.turnAt(), note.lastOwner(), queue.reservedJob(), null, 0L, false, turns);
        Note.Reservation reservation = note.reservation();
        if (reservation != null) {
            pool.machines().stream()
                    .filter(machine -> machine.worker().equals(reservation.worker()))
                    .findFirst()
                    .ifPresent(machine -> status.setReservedMachine(machine.name()));
            status.setReservedAt(reservation.time());
            status.setReservedByAge(reservation.byAge());
        }
        return status;
    }
}
