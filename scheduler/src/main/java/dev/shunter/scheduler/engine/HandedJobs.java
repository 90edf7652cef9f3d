package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Refusal;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that wait at their workers, so that a machine need not wait for the router between short ones.
 *
 * <p>Both sides keep each machine's in the same order. A worker begins the first as soon as the machine is free, unless it has given that
 * back, and its reports come in order. So the report of one job's end says that the next has begun.
 */
public final class HandedJobs {
    private final Placement placement;
    private final Ledger ledger;
    private final JobTable jobs;
    /** Those that have any. */
    private final Set<Machine> machines = new TreeSet<>(Comparator.comparingInt(Machine::number));
    // A recall is not saved, since whoever wants one asks again after a restore.
    private final Set<Machine> recalled = new HashSet<>();
    private boolean paused;

    HandedJobs(Placement placement, Ledger ledger, JobTable jobs) {
        this.placement = placement;
        this.ledger = ledger;
        this.jobs = jobs;
    }

    boolean isPaused() {
        return paused;
    }

    public boolean isRecalling() {
        return !recalled.isEmpty();
    }

    void hand(Ticket ticket, Machine machine, boolean byAge) {
        placement.timing().beforeStart(ticket, machine.machineClass());
        long afterLast = machine.handed.isEmpty() ? 0 : machine.handed.getLast().time() + 1;
        placement.enter(ticket, new Standing.Handed(machine, Math.max(ledger.clock(), afterLast), byAge));
        add(ticket);
        ledger.emitUnnumbered(new Event.Handed(new Event.Started(
                ticket.job(),
                ticket.attempt,
                new Event.Run(
                        machine.name(),
                        machine.machineClass(),
                        machine.worker(),
                        ledger.clock(),
                        ticket.expectedTime(machine.machineClass()),
                        List.of(machine.name()),
                        List.of()),
                null,
                0)));
    }

    /** Puts a handed job behind those that its machine has. */
    void add(Ticket ticket) {
        Machine machine = ticket.machine();
        machine.handed.add(ticket);
        machine.handedTime += ticket.expectedTime(machine.machineClass());
        machines.add(machine);
    }

    /** For a machine whose run has just ended. Returns the job that it has begun, if any. */
    @Nullable
    Ticket beginNext(Machine machine) {
        Ticket next = machine.handed.peek();
        if (next != null) {
            remove(next);
            // Its start has the latest estimate, as any other has.
            placement.timing().clear(next);
            if (machine.post == null) {
                placement.start(next, List.of(machine), next.startedByAge());
            } else {
                machine.post.begin(next, ledger.clock());
            }
        }
        return next;
    }

    public void takeBack(String worker, List<String> ids) {
        for (String id : ids) {
            Ticket ticket = jobs.get(id);
            if (ticket != null
                    && ticket.standing instanceof Standing.Handed handed
                    && handed.machine().worker().equals(worker)) {
                takeBack(ticket);
            }
        }
    }

    void takeBackAll(Machine machine) {
        List.copyOf(machine.handed).forEach(this::takeBack);
    }

    private void takeBack(Ticket ticket) {
        Dispatcher.Post post = ticket.machine().post;
        remove(ticket);
        ticket.standing = Standing.Held.PLAIN;
        if (post != null) {
            post.gaveBack();
        }
        placement.place(ticket, Event.Occasion.RETURNED);
    }

    private void remove(Ticket ticket) {
        Machine machine = ticket.machine();
        machine.handed.remove(ticket);
        machine.handedTime -= ticket.expectedTime(machine.machineClass());
        if (machine.handed.isEmpty()) {
            machines.remove(machine);
            recalled.remove(machine);
        }
    }

    public boolean recall(Predicate<Job> wanted) {
        for (Machine machine : machines) {
            if (machine.handed.stream().map(Ticket::job).anyMatch(wanted) && recalled.add(machine)) {
                ledger.emitUnnumbered(new Event.Recalled(machine.name(), machine.worker()));
            }
        }
        paused = isRecalling();
        return paused;
    }

    /** Throws {@link Refusal} for a job that is still with its worker. */
    static void requireBack(Ticket ticket) {
        if (ticket.standing instanceof Standing.Handed) {
            throw new Refusal(
                    Refusal.Reason.NOT_WAITING,
                    "job '" + ticket.job().id() + "' has been handed to its worker; recall it first");
        }
    }
}
