package dev.shunter.scheduler;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** A machine, the job that it runs and the jobs that wait for it. {@link PoolStore.MachineEntry} explains the fields. */
final class Machine {
    final int number;
    final String name;
    final MachineClass kind;
    final String worker;
    final long joinedAt;

    final RatioQueue queue = new RatioQueue();
    /** Jobs that have started in the nominal schedule but not really, in that order. */
    final ArrayDeque<Ticket> due = new ArrayDeque<>(1);

    @Nullable
    Ticket running;

    boolean draining;
    long freeAt;
    long wakeAt;
    long busyTime;

    /** Owned by {@link MachineClass}. */
    int slot;

    // Owned by Agenda.
    long actsAt = Agenda.NEVER;
    boolean completes;
    int agendaIndex = -1;

    // Owned by Journal.
    boolean dirty;
    boolean gone;

    Machine(PoolStore.MachineEntry entry, MachineClass kind) {
        this.number = entry.number();
        this.name = entry.name();
        this.kind = kind;
        this.worker = entry.worker();
        this.joinedAt = entry.joinedAt();
        this.draining = entry.draining();
        this.freeAt = entry.freeAt();
        this.wakeAt = entry.wakeAt();
        this.busyTime = entry.busyTime();
    }

    PoolStore.MachineEntry entry() {
        return new PoolStore.MachineEntry(
                number, name, kind.name, worker, draining, joinedAt, freeAt, wakeAt, busyTime);
    }

    PoolView.MachineView view(long now) {
        String job = running == null ? null : running.job.id();
        long busy = busyTime + (running == null ? 0 : now - running.time);
        return new PoolView.MachineView(
                name,
                kind.name,
                worker,
                draining,
                job,
                running == null ? 0 : running.time,
                queue.size() + due.size(),
                joinedAt,
                busy);
    }
}
