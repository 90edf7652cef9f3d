package dev.shunter.scheduler;

import dev.shunter.scheduler.Event.Phase;
import dev.shunter.scheduler.Refusal.Reason;
import java.math.BigDecimal;
import java.util.List;

/**
 * A set of machines and their jobs, as a deterministic state machine: inputs and times go in, and events come out. It
 * reads no clock and is not thread-safe. A job moves through these stages:
 *
 * <pre>
 * arrival  to QUEUED     it is assigned to the cheapest machine
 * QUEUED   to DUE        it starts in the nominal schedule
 * DUE      to RUNNING    its machine is really free
 * RUNNING  to the end    its actual time has passed
 * </pre>
 */
public final class Pool {
    private final PoolSettings settings;
    private final Ledger ledger;
    private final JobFlow flow;
    private Phase phase;
    private int machinesJoined;

    private Pool(PoolStore.Header header, Event.Listener listener) {
        this.settings = header.settings();
        this.phase = header.phase();
        this.machinesJoined = header.machinesJoined();
        this.ledger = new Ledger(header, listener);
        this.flow = new JobFlow(settings, ledger);
    }

    /**
     * Opens a pool at time zero.
     *
     * @param machines a replay pool's machines. A live pool has none until they join
     * @param lastSequence 0, or the last sequence number of an earlier pool whose numbering this one continues
     */
    public static Pool open(
            PoolSettings settings, List<MachineGroup> machines, long lastSequence, Event.Listener listener) {
        if (!settings.live()) {
            MachineGroup.checkPool(machines);
        } else if (!machines.isEmpty()) {
            throw new IllegalArgumentException("a live pool gets its machines from workers");
        }
        Pool pool = new Pool(new PoolStore.Header(settings, Phase.OPEN, 0, lastSequence, 0, Totals.NONE), listener);
        for (MachineGroup group : machines) {
            for (int i = 0; i < group.count(); i++) {
                pool.flow.fleet.add(pool.newMachine(group.machine(i), group.machineClass(), ""));
            }
        }
        pool.ledger.emit(new Event.PoolChanged(Phase.OPEN, settings, List.copyOf(machines)));
        return pool;
    }

    /** Rebuilds a pool from what it {@linkplain #save saved}, in any order. It goes on exactly as the old one would. */
    public static Pool restore(
            PoolStore.Header header,
            List<PoolStore.MachineEntry> machines,
            List<PoolStore.JobEntry> jobs,
            Event.Listener listener) {
        Pool pool = new Pool(header, listener);
        pool.flow.restore(machines, jobs);
        return pool;
    }

    /** Advances to the job's release and assigns it. Throws {@link Refusal} if the pool does not take it. */
    public void submit(Job job) {
        check(job);
        advanceTo(job.release());
        flow.arrive(job);
    }

    /** Throws the {@link Refusal}s of {@link #submit} that the passing of time cannot lift. */
    public void check(Job job) {
        if (phase != Phase.OPEN) {
            throw new Refusal(Reason.POOL_CLOSED, "the pool takes no more jobs");
        }
        if (job.release() < ledger.clock) {
            throw new Refusal(
                    Reason.LATE_RELEASE,
                    "the release, " + seconds(job.release()) + ", is before the pool's clock, "
                            + seconds(ledger.clock));
        }
        if (!settings.live() && !flow.fleet.canRun(job)) {
            throw new Refusal(Reason.NO_MACHINE, "no machine of the pool can run the job");
        }
    }

    /** Takes no more jobs. Further steps finish those in the pool, whatever their time, and then close it. */
    public void close() {
        if (phase == Phase.OPEN) {
            enter(Phase.CLOSING);
        }
    }

    /** Does all that is due by this time. The clock never goes back. */
    public void advanceTo(long time) {
        boolean more = true;
        while (more) {
            more = step(time);
        }
    }

    /**
     * Does one thing that is due by this time, so that a driver can spread a long advance over several transactions.
     *
     * @return false, with the clock set to the time, if nothing was left to do
     */
    public boolean step(long until) {
        Limits.checkRange("the time", until, Limits.RELEASE);
        if (phase == Phase.CLOSED) {
            return false;
        }
        if (flow.step(phase == Phase.CLOSING ? Agenda.NEVER : Math.max(until, ledger.clock))) {
            return true;
        }
        if (phase == Phase.CLOSING) {
            flow.fleet.machines().forEach(flow.journal::gone);
            enter(Phase.CLOSED);
            return true;
        }
        ledger.clock = Math.max(ledger.clock, until);
        return false;
    }

    /** Counts an input that the driver rejected, and returns the sequence number for its event. */
    public long countRejection() {
        return ledger.reject();
    }

    /** Writes what has changed since the last call or since {@link #restore}. The first call writes everything. */
    public void save(PoolStore store) {
        if (!flow.journal.isRecording()) {
            flow.journal.startRecording();
            flow.fleet.machines().forEach(flow.journal::changed);
            flow.jobs.tickets().forEach(flow.journal::changed);
        }
        flow.journal.writeTo(store);
        store.put(header());
    }

    public PoolSettings settings() {
        return settings;
    }

    public Phase phase() {
        return phase;
    }

    public long clock() {
        return ledger.clock;
    }

    /** The number of the last event. */
    public long sequence() {
        return ledger.sequence;
    }

    /** Takes time in proportion to the number of machines. */
    public PoolView view() {
        List<PoolView.MachineView> machines = flow.fleet.machines().stream()
                .map(machine -> machine.view(ledger.clock))
                .toList();
        return new PoolView(header(), flow.jobs.size(), 0, machines);
    }

    private PoolStore.Header header() {
        return new PoolStore.Header(settings, phase, ledger.clock, ledger.sequence, machinesJoined, ledger.totals());
    }

    private PoolStore.MachineEntry newMachine(String name, String machineClass, String worker) {
        return new PoolStore.MachineEntry(
                machinesJoined++, name, machineClass, worker, false, ledger.clock, 0, Agenda.NEVER, 0);
    }

    private void enter(Phase next) {
        phase = next;
        ledger.emit(new Event.PoolChanged(next, settings, List.of()));
    }

    private static String seconds(long time) {
        return BigDecimal.valueOf(time, 6).stripTrailingZeros().toPlainString() + " s";
    }
}
