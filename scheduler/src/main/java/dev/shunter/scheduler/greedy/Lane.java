package dev.shunter.scheduler.greedy;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.RatioQueue;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A machine with a queue of its own. {@link PoolStore.MachineEntry} explains the two times. */
public final class Lane implements Dispatcher.Post {
    /** Jobs that have started in the nominal schedule but not really, in that order. Most start at once, so it is made late. */
    private @Nullable Queue<Waiting> due;

    final LaneGroup group;
    final Agenda.Item<Lane> turn;

    /** Owned by {@link LaneGroup}: its place there, or -1 once it has left. */
    int slot;

    private final QueuePerMachine policy;
    private final Machine machine;
    private final RatioQueue<Waiting> queue = new RatioQueue<>();
    private long freeAt;
    private long wakeAt;

    Lane(QueuePerMachine policy, Machine machine, LaneGroup group, Dispatcher.Outlook outlook) {
        this.policy = policy;
        this.machine = machine;
        this.group = group;
        this.turn = new Agenda.Item<>(this, machine.number());
        this.freeAt = outlook.freeAt();
        this.wakeAt = outlook.wakeAt();
    }

    public Machine machine() {
        return machine;
    }

    public RatioQueue<Waiting> queue() {
        return queue;
    }

    public boolean isBusy() {
        return machine.running() != null;
    }

    /** When its job really started. It must be busy. */
    public long busySince() {
        return requireNonNull(machine.running()).time();
    }

    public long freeAt() {
        return freeAt;
    }

    public void expectFreeAt(long time) {
        freeAt = time;
    }

    public long wakeAt() {
        return wakeAt;
    }

    public void wakeAt(long time) {
        wakeAt = time;
    }

    boolean hasDue() {
        return due != null && !due.isEmpty();
    }

    Queue<Waiting> due() {
        if (due == null) {
            due = new PriorityQueue<>(
                    Comparator.comparingLong(job -> job.ticket().time()));
        }
        return due;
    }

    @Override
    public void freed(boolean cutShort, long now) {
        policy.freed(this, cutShort, now);
        policy.changed(this);
    }

    @Override
    public List<Ticket> drain(long now) {
        return policy.drain(this, now);
    }

    @Override
    public Dispatcher.Outlook outlook() {
        return new Dispatcher.Outlook(freeAt, wakeAt, queue.size() + (due == null ? 0 : due.size()));
    }
}
