package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The machines of one class that take new jobs, in order of joining. A machine's slot is its place in that order. */
final class MachineClass {
    /** Up to this many machines, a look at each is quicker than keeping an index. */
    private static final int WORTH_INDEXING = 24;

    final String name;

    private final List<Machine> machines = new ArrayList<>();
    private final MachineScan scan = new MachineScan(machines, WORTH_INDEXING);
    private final BitSet idle = new BitSet();
    private int size;
    /** Machines come and go in batches, so the slots are renumbered only when they are next needed. */
    private boolean renumber;
    // Built when first needed. Only tight, in a young pool, needs both.
    private @Nullable MachineIndex byQueue;
    private @Nullable MachineIndex byQueueAndRemaining;

    MachineClass(String name) {
        this.name = name;
    }

    boolean isEmpty() {
        return size == 0;
    }

    void add(Machine machine) {
        machines.add(machine);
        size++;
        renumber = true;
    }

    /** One of its machines has been marked as draining. */
    void drained() {
        size--;
        renumber = true;
    }

    void changed(Machine machine) {
        if (renumber || machine.draining) {
            return;
        }
        idle.set(machine.slot, machine.running == null && machine.queue.isEmpty());
        if (byQueue != null) {
            byQueue.changed(machine.slot);
        }
        if (byQueueAndRemaining != null) {
            byQueueAndRemaining.changed(machine.slot);
        }
    }

    /** The first machine, but for this one, that neither runs a job nor has one waiting. */
    @Nullable
    Machine firstIdle(Machine except) {
        settle();
        int slot = idle.nextSetBit(0);
        if (slot >= 0 && machines.get(slot) == except) {
            slot = idle.nextSetBit(slot + 1);
        }
        return slot < 0 ? null : machines.get(slot);
    }

    /** Enters every machine that could be among the auction's best two. */
    void bid(Auction auction, Dispatcher dispatcher, Quote terms, long now) {
        settle();
        // A job of weight 0 costs the same everywhere, so no bound on cost rules a machine out.
        if (terms.weight == 0) {
            machines.forEach(auction::consider);
            return;
        }
        if (size <= WORTH_INDEXING) {
            scan.bid(auction, dispatcher, now);
            return;
        }
        MachineIndex index = terms.countsRemaining() ? byQueueAndRemaining : byQueue;
        if (index == null) {
            index = new MachineIndex(machines, dispatcher, terms.countsRemaining());
            if (terms.countsRemaining()) {
                byQueueAndRemaining = index;
            } else {
                byQueue = index;
            }
        }
        index.bid(auction, terms, now);
    }

    private void settle() {
        if (renumber) {
            renumber = false;
            byQueue = null;
            byQueueAndRemaining = null;
            idle.clear();
            machines.removeIf(machine -> machine.draining);
            for (int slot = 0; slot < size; slot++) {
                machines.get(slot).slot = slot;
                changed(machines.get(slot));
            }
        }
    }
}
