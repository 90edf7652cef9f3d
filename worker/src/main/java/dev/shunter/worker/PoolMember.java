package dev.shunter.worker;

import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.launch.Signals;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobSignal;
import dev.shunter.schemas.Leave;
import dev.shunter.schemas.LimitChange;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.NextJob;
import dev.shunter.schemas.Recall;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.WorkerFault;
import dev.shunter.schemas.WorkerJoin;
import dev.shunter.worker.launch.Order;
import dev.shunter.worker.launch.StartTime;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A worker's side of the protocol, for one thread to drive. It obeys only orders that carry its id, and takes a new id
 * each time that it joins, so it never acts on an order from before a restart.
 */
final class PoolMember {
    private static final Logger LOG = LoggerFactory.getLogger(PoolMember.class);
    private static final int BEATS_PER_LEASE = 5;

    private WorkerSettings settings;

    /** Null once its name is settled. */
    private @Nullable DefaultName defaultName;

    private final Reports reports;
    private final RunContext context;
    private final WorkerHealth health;
    private Slots slots;
    /** The machines that it holds, or has asked for. */
    private final Set<String> machines;

    private final Set<String> draining = new HashSet<>();
    private volatile String id = "";
    private boolean accepted;
    private boolean hasJoined;
    private boolean leaving;
    private boolean replaced;
    /** The sequence number of the latest start for its id. */
    private long lastOrder;

    private long beatNanos;
    private long beatAt;

    PoolMember(WorkerSettings settings, @Nullable DefaultName defaultName, Reports reports, RunContext context) {
        this.defaultName = defaultName;
        this.settings = settings;
        this.reports = reports;
        this.context = context;
        this.health = new WorkerHealth(context::fault, this::tellFault);
        this.machines = new LinkedHashSet<>(settings.machines());
        this.slots = new Slots(settings.pool(), id, reports, context, health, List.of());
    }

    String name() {
        return settings.name();
    }

    boolean hasJoined() {
        return hasJoined;
    }

    boolean wasReplaced() {
        return replaced;
    }

    boolean isIdle() {
        return accepted && slots.runs().isEmpty();
    }

    boolean isOver() {
        return slots.runs().isEmpty() && (leaving || machines.isEmpty());
    }

    /** @param again whether another worker that now holds its slots is to keep them */
    void join(boolean again) {
        lastOrder = 0;
        id = UUID.randomUUID().toString();
        slots = new Slots(settings.pool(), id, reports, context, health, slots.runs());
        accepted = false;
        beatAt = System.nanoTime();
        if (defaultName != null) {
            defaultName.joinsAs(id);
        }
        offerMachines(again, defaultName == null || hasJoined ? null : defaultName.predecessor());
    }

    private void offerMachines(boolean again, @Nullable String replaces) {
        reports.send(new WorkerJoin(
                settings.pool(),
                id,
                settings.machineClass(),
                List.copyOf(machines),
                again,
                settings.abilities(),
                settings.hardware().memory(),
                settings.hardware().gpus().count(),
                settings.hardware().others(),
                replaces));
    }

    /** For a worker whose default name another worker has. */
    private void joinUnderAnotherName(DefaultName taken) {
        settings = settings.withName(taken.insteadOf(settings.name()));
        defaultName = null;
        machines.clear();
        machines.addAll(settings.machines());
        context.streams.listenAs(settings.name());
        join(false);
    }

    /** An administrator has undone a drain, in which the idle slots had left at once. */
    private void takeBackSlots() {
        draining.clear();
        if (!leaving && machines.addAll(settings.machines())) {
            offerMachines(true, null);
        }
    }

    /**
     * For when the cluster has lost its latest records, as when a backup is put back. The router no longer knows what this worker runs,
     * and may have it under any of its earlier ids. So it says how its jobs ended, ends those that run, and takes its own place.
     *
     * @param starts see {@link Reports#sendAgain}
     */
    void startAfresh(Collection<Received> starts) {
        LOG.warn(
                "The cluster has gone back to an earlier state, as from a backup. Ending the running jobs, and joining again");
        slots.close();
        reports.send(new Drain(settings.pool(), id, List.copyOf(machines)));
        reports.sendAgain(starts);
        giveUpRuns(false);
    }

    private void giveUpRuns(boolean again) {
        slots.close();
        slots.runs().forEach(Run::kill);
        machines.removeAll(leaving ? Set.copyOf(machines) : draining);
        if (!machines.isEmpty()) {
            join(again);
        }
    }

    /** Whether these orders are numbered from an earlier point, as by a router whose store has lost its end. */
    boolean goesBack(List<Received> events) {
        for (Received received : events) {
            if (received.record() instanceof Start order && isMine(order.getWorker())) {
                if (order.getSequence() <= lastOrder) {
                    return true;
                }
                lastOrder = order.getSequence();
            }
        }
        return false;
    }

    void obey(List<Received> events) {
        // After a pause, the news that it was lost may be right behind orders that are long void.
        boolean lost = events.stream().map(Received::record).anyMatch(this::saysLost);
        for (Received received : events) {
            SpecificRecordBase event = received.record();
            if (event instanceof Start order && isMine(order.getWorker()) && !lost) {
                slots.start(orderOf(order, received));
                reports.started(order, received.timestamp());
            } else if (event instanceof NextJob next && isMine(next.getWorker()) && !lost) {
                slots.runNext(orderOf(next.getStart(), received));
            } else if (event instanceof Recall recall && isMine(recall.getWorker())) {
                slots.giveBack(recall.getMachine());
            } else if (event instanceof Stop stop && isMine(stop.getWorker())) {
                runsOn(stop.getMachine())
                        .filter(run -> run.start.getJob().equals(stop.getJob()))
                        .forEach(received.stop() == null ? Run::cancel : Run::stop);
            } else if (event instanceof LimitChange change && isMine(change.getWorker())) {
                runsOf(change.getMachine(), change.getJob(), change.getAttempt())
                        .forEach(run -> run.limit.set(change.getTimeLimit()));
            } else if (event instanceof JobSignal order && isMine(order.getWorker())) {
                runsOf(order.getMachine(), order.getJob(), order.getAttempt())
                        .forEach(run -> run.signal(Signals.read(order.getSignal())));
            } else if (event instanceof MachineChange change && isMine(change.getWorker())) {
                note(change);
            } else if (event instanceof Rejection rejection && isMine(rejection.getWorker()) && !saysLost(rejection)) {
                if (defaultName != null
                        && !hasJoined
                        && !leaving
                        && rejection.getReason().equals("name_taken")) {
                    joinUnderAnotherName(defaultName);
                    return;
                }
                throw new ClusterException("the router refused to let this worker join pool '" + settings.pool() + "': "
                        + rejection.getMessage());
            }
        }
        // A heartbeat that crossed with its machines' dismissal is rejected too, and that is no loss.
        if (lost && !machines.isEmpty()) {
            LOG.warn("The router has given this worker up for lost, and its jobs to others");
            giveUpRuns(true);
        }
    }

    private boolean saysLost(SpecificRecordBase event) {
        return (event instanceof MachineChange change
                        && isMine(change.getWorker())
                        && change.getChange().equals("lost"))
                || (event instanceof Rejection rejection
                        && isMine(rejection.getWorker())
                        && rejection.getReason().equals("unknown_worker"));
    }

    private Order orderOf(Start start, Received event) {
        boolean ahead = event.record() instanceof NextJob;
        List<String> held = ahead ? List.of(start.getMachine()) : event.machines();
        JobDetails details = event.job();
        return new Order(
                start,
                new StartTime(event.timestamp(), !ahead),
                ahead,
                details == null ? null : details.getArray(),
                held,
                held.stream().map(settings::slotOf).sorted().toList(),
                event.launch(),
                event.jobResources(),
                event.stop());
    }

    private void note(MachineChange change) { // Whatever the change, the machine is not to go on to further jobs.
        slots.giveBack(change.getMachine());
        switch (change.getChange()) {
            case "joined" -> {
                if (!accepted) {
                    LOG.info(
                            "Joined pool {} with {} {} slot(s) named {}-N{}",
                            Text.printable(settings.pool()),
                            machines.size(),
                            Text.printable(settings.machineClass()),
                            Text.printable(settings.name()),
                            settings.hardware().isCounted()
                                    ? ", and " + settings.hardware().describe()
                                    : "");
                }
                accepted = true;
                hasJoined = true;
                beatNanos = change.getLease() * 1000 / BEATS_PER_LEASE;
            }
            case "draining" -> draining.add(change.getMachine());
            case "resumed" -> {
                if (draining.contains(change.getMachine())) {
                    takeBackSlots();
                }
            }
            case "left", "replaced", "dismissed" -> {
                LOG.info("Slot {} is out of the pool: {}", Text.printable(change.getMachine()), change.getChange());
                machines.remove(change.getMachine());
                replaced |= change.getChange().equals("replaced");
                runsOn(change.getMachine()).forEach(Run::kill);
            }
            default -> {}
        }
    }

    /** An idle machine leaves outright, which also hands back a start that is on its way to it. */
    void handBack() {
        if (!leaving) {
            leaving = true;
            slots.close();
            LOG.info(
                    "Leaving, once {} running job(s) have finished",
                    slots.runs().size());
            reports.send(new Drain(settings.pool(), id, List.copyOf(machines)));
            reports.send(new Leave(
                    settings.pool(),
                    id,
                    machines.stream()
                            .filter(machine -> runsOn(machine).findAny().isEmpty())
                            .toList()));
        }
    }

    /** After {@link #handBack}. The jobs get their grace, and go back to the pool. */
    void interruptRuns() {
        slots.runs().forEach(Run::interrupt);
    }

    /** Sends a heartbeat if one is due. Until the router has answered, the lease is not known, so it assumes the shortest. */
    void beat() {
        health.checkIfDue();
        slots.sendWhatIsDue();
        if (!isOver() && !machines.isEmpty() && System.nanoTime() - beatAt >= (accepted ? beatNanos : 400_000_000)) {
            beatAt = System.nanoTime();
            reports.send(new Heartbeat(settings.pool(), id));
        }
    }

    private void tellFault(@Nullable String fault) {
        reports.send(new WorkerFault(settings.pool(), id, fault));
    }

    /** Leaves no process behind, and no machine in the pool for the rest of its lease. */
    void end() {
        slots.close();
        List<Run> runs = slots.runs();
        if (!runs.isEmpty()) {
            // Otherwise a job that is handed back would come straight back here, for an attempt that never runs.
            sendLast(new Drain(settings.pool(), id, settings.machines()));
        }
        runs.forEach(Run::kill);
        runs.forEach(Run::awaitEnd);
        sendLast(new Leave(settings.pool(), id, settings.machines()));
    }

    private void sendLast(SpecificRecordBase report) {
        try {
            reports.send(report);
        } catch (ClusterException e) {
            LOG.debug("Cannot leave", e);
        }
    }

    private Stream<Run> runsOn(String machine) {
        return slots.runs().stream()
                .filter(run -> run.order.machines().contains(machine) && isMine(run.start.getWorker()));
    }

    private Stream<Run> runsOf(String machine, String job, int attempt) {
        return runsOn(machine).filter(run -> run.start.getJob().equals(job) && run.start.getAttempt() == attempt);
    }

    private boolean isMine(@Nullable String worker) {
        return id.equals(worker);
    }
}
