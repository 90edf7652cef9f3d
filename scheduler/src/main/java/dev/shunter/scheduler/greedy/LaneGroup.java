package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.engine.Ticket;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The machines of one class that take new jobs, in order of joining. A machine's slot is its place in that order. */
public final class LaneGroup {
    /** Up to this many machines, a look at each is quicker than keeping an index. */
    private static final int WORTH_INDEXING = 24;

    private final List<Lane> machines = new ArrayList<>();
    private final MachineScan scan = new MachineScan(machines, WORTH_INDEXING);
    private final BitSet idle = new BitSet();
    private int size;
    /** Machines come and go in batches, so the slots are renumbered only when they are next needed. */
    private boolean renumber;
    // Built when first needed. Only tight, in a young pool, needs both.
    private @Nullable MachineIndex byQueue;
    private @Nullable MachineIndex byQueueAndRemaining;

    boolean isEmpty() {
        return size == 0;
    }

    void add(Lane machine) {
        machines.add(machine);
        size++;
        renumber = true;
    }

    void remove(Lane machine) {
        machine.slot = -1;
        size--;
        renumber = true;
    }

    void changed(Lane machine) {
        if (renumber || machine.slot < 0) {
            return;
        }
        idle.set(machine.slot, !machine.isBusy() && machine.queue().isEmpty());
        if (byQueue != null) {
            byQueue.changed(machine.slot);
        }
        if (byQueueAndRemaining != null) {
            byQueueAndRemaining.changed(machine.slot);
        }
    }

    /** The first machine, but for this one, that neither runs a job nor has one waiting. */
    public @Nullable Lane firstIdle(Lane except) {
        settle();
        int slot = idle.nextSetBit(0);
        if (slot >= 0 && machines.get(slot) == except) {
            slot = idle.nextSetBit(slot + 1);
        }
        return slot < 0 ? null : machines.get(slot);
    }

    /** Enters every machine that could be among the auction's best two. */
    void bid(Auction auction) {
        Terms terms = auction.terms();
        settle();
        // The indexes know nothing of workers.
        Ticket avoiding = auction.avoiding();
        if (avoiding != null) {
            machines.stream().filter(lane -> !avoiding.avoids(lane.machine())).forEach(auction::consider);
            return;
        }
        // A job of weight 0 costs the same everywhere, so no bound on cost rules a machine out.
        if (terms.weight() == 0) {
            machines.forEach(auction::consider);
            return;
        }
        if (size <= WORTH_INDEXING) {
            scan.bid(auction);
            return;
        }
        MachineIndex index = terms.countsRemaining() ? byQueueAndRemaining : byQueue;
        if (index == null) {
            index = new MachineIndex(machines, auction.rule, terms.countsRemaining());
            if (terms.countsRemaining()) {
                byQueueAndRemaining = index;
            } else {
                byQueue = index;
            }
        }
        index.bid(auction);
    }

    private void settle() {
        if (renumber) {
            renumber = false;
            byQueue = null;
            byQueueAndRemaining = null;
            idle.clear();
            machines.removeIf(machine -> machine.slot < 0);
            // One that was set aside comes back to its old place.
            machines.sort(Comparator.comparingInt(lane -> lane.machine().number()));
            for (int slot = 0; slot < size; slot++) {
                machines.get(slot).slot = slot;
                changed(machines.get(slot));
            }
        }
    }
}
