package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Each machine's next action, soonest first. At one instant completions go before starts, then by machine. */
final class Agenda {
    static final long NEVER = Long.MAX_VALUE;

    // A binary heap in which machines know their place, because PriorityQueue needs O(n) to change a key.
    private final List<Machine> heap = new ArrayList<>();

    @Nullable
    Machine first() {
        return heap.isEmpty() ? null : heap.get(0);
    }

    void schedule(Machine machine, long time, boolean completes) {
        if (machine.actsAt == time && machine.completes == completes) {
            return;
        }
        machine.actsAt = time;
        machine.completes = completes;
        int index = machine.agendaIndex;
        if (time != NEVER) {
            if (index < 0) {
                index = heap.size();
                heap.add(machine);
            }
            sift(machine, index);
        } else if (index >= 0) {
            machine.agendaIndex = -1;
            Machine last = heap.remove(heap.size() - 1);
            if (index < heap.size()) {
                sift(last, index);
            }
        }
    }

    private void sift(Machine machine, int from) {
        int index = from;
        while (index > 0 && before(machine, heap.get((index - 1) / 2))) {
            put(heap.get((index - 1) / 2), index);
            index = (index - 1) / 2;
        }
        for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
            if (child + 1 < heap.size() && before(heap.get(child + 1), heap.get(child))) {
                child++;
            }
            if (!before(heap.get(child), machine)) {
                break;
            }
            put(heap.get(child), index);
            index = child;
        }
        put(machine, index);
    }

    private void put(Machine machine, int index) {
        heap.set(index, machine);
        machine.agendaIndex = index;
    }

    private static boolean before(Machine a, Machine b) {
        if (a.actsAt != b.actsAt) {
            return a.actsAt < b.actsAt;
        }
        return a.completes != b.completes ? a.completes : a.number < b.number;
    }
}
