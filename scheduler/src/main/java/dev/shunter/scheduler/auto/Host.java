package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One worker's machines of one class, in order of joining. A wide job must fit on one. */
final class Host implements IndexedHeap.Member {
    final String worker;

    private final List<Slot> slots = new ArrayList<>(1);
    private final int[] places = new int[1];
    private int idle;

    /** No machine before this one is idle. */
    private int firstIdle;

    /** When each is expected to be free, in order. Only wide jobs need it, so it is worked out late. */
    private long @Nullable [] freeTimes;

    Host(String worker) {
        this.worker = worker;
    }

    int width() {
        return slots.size();
    }

    Stream<Slot> slots() {
        return slots.stream();
    }

    boolean suits(Ticket job) {
        return !job.shuns(slots.get(0).machine);
    }

    int idle() {
        return idle;
    }

    void add(Slot slot) {
        slots.add(slot);
        count(slot, 1);
    }

    void remove(Slot slot) {
        slots.remove(slot);
        count(slot, -1);
    }

    void expectFreeAt(Slot slot, long time) {
        idle -= slot.freeAt == 0 ? 1 : 0;
        slot.freeAt = time;
        idle += time == 0 ? 1 : 0;
        firstIdle = time == 0 ? 0 : firstIdle;
        freeTimes = null;
    }

    private void count(Slot slot, int sign) {
        idle += slot.freeAt == 0 ? sign : 0;
        firstIdle = 0;
        freeTimes = null;
    }

    /** There must be one. */
    Slot firstIdle() {
        while (slots.get(firstIdle).freeAt != 0) {
            firstIdle++;
        }
        return slots.get(firstIdle);
    }

    /** When this many of its machines are expected to be free, or {@link Agenda#NEVER} if it has fewer. */
    long expectedRoomAt(int width, long now) {
        if (width > slots.size()) {
            return Agenda.NEVER;
        }
        if (freeTimes == null) {
            freeTimes = slots.stream().mapToLong(slot -> slot.freeAt).sorted().toArray();
        }
        return Math.max(now, freeTimes[width - 1]);
    }

    /** The machine time that is expected to go unused while that room is gathered. */
    double idleTimeUntilRoom(int width, long now) {
        long at = expectedRoomAt(width, now);
        return IntStream.range(1, width)
                .mapToDouble(fewer -> (double) (at - expectedRoomAt(fewer, now)))
                .sum();
    }

    /** By when a reservation may count on that room. It must be wide enough. */
    long promisedRoomAt(int width, long now) {
        return slots.stream().mapToLong(slot -> slot.promisedAt(now)).sorted().toArray()[width - 1];
    }

    int promisedBy(long time, long now) {
        return (int) slots.stream()
                .filter(slot -> slot.promisedAt(now) <= Math.max(time, now))
                .count();
    }

    @Override
    public int[] places() {
        return places;
    }

    @Override
    public long order() {
        return slots.get(0).machine.number();
    }
}
