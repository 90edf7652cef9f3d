package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.packing.Stock;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One worker's machines of one class, in order of joining, and its resources. A job must fit on one. */
final class Host implements IndexedHeap.Member {
    // The columns of the heaps that it is in.
    static final int BY_ROOM = 0;
    static final int BY_END = 1;

    /** What a worker has to give. */
    record Room(int slots, Stock resources) {
        boolean has(Needs needs) {
            return needs.slots() <= slots && resources.has(needs.resources());
        }
    }

    final String worker;
    final Stock free;

    // Owned by RoomIndex.
    final long[] seenFree;
    int seenIdle;
    long gainedAt;

    @Nullable
    Host earlier;

    @Nullable
    Host later;

    /** Owned by {@link Hosts}: whether its place by its next end is out of date. */
    boolean moved;

    private final List<Slot> slots = new ArrayList<>(1);
    private final int[] places = new int[2];
    private long order;
    private int idle;

    /** No machine before this one is idle. */
    private int firstIdle;

    /** When each is expected to be free, in order. Only wide jobs need it, so it is worked out late. */
    private long @Nullable [] freeTimes;

    /** Likewise, those that hold resources, in that order. */
    private @Nullable List<Slot> holders;

    Host(Machine first) {
        this.worker = first.host();
        this.free = first.free();
        this.seenFree = new long[free.total().size()];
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

    /** The same, wherever the job has failed. */
    boolean suits(Needs needs) {
        return slots.get(0).machine.suits(needs);
    }

    int idle() {
        return idle;
    }

    boolean hasRoom(Needs needs) {
        return needs.slots() <= idle && free.has(needs.resources());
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
        holders = null;
    }

    private void count(Slot slot, int sign) {
        idle += slot.freeAt == 0 ? sign : 0;
        order = slots.isEmpty() ? order : slots.get(0).machine.number();
        firstIdle = 0;
        freeTimes = null;
        holders = null;
    }

    /** There must be one. */
    Slot firstIdle() {
        while (slots.get(firstIdle).freeAt != 0) {
            firstIdle++;
        }
        return slots.get(firstIdle);
    }

    /** No job for which it has no room now is expected to get any sooner. */
    long nextEnd() {
        Stock all = free.copy();
        long next = Agenda.NEVER;
        for (Slot slot : slots) {
            next = slot.freeAt == 0 ? next : Math.min(next, slot.freeAt);
            all.giveBack(slot.resources);
        }
        // The rest is held on machines that have been drained, whose ends are not known here.
        return all.has(all.total()) ? next : 0;
    }

    /** When this many of its machines are expected to be free with these resources, or {@link Agenda#NEVER} if it has less. */
    long expectedRoomAt(int width, Resources needed, long now) {
        if (width > slots.size() || !free.total().covers(needed)) {
            return Agenda.NEVER;
        }
        long at = now;
        if (width > idle) {
            if (freeTimes == null) {
                freeTimes = sorted(slot -> slot.freeAt);
            }
            at = Math.max(now, freeTimes[width - 1]);
        }
        return free.has(needed) ? at : Math.max(at, resourcesAt(needed, holders(), slot -> slot.freeAt, now));
    }

    long expectedRoomAt(Needs needs, long now) {
        return expectedRoomAt(needs.slots(), needs.resources(), now);
    }

    /** The same, for two jobs at once. */
    long expectedRoomAt(Needs one, Needs other, long now) {
        long at = expectedRoomAt(one.slots() + other.slots(), Resources.NONE, now);
        Stock beside = new Stock(free.total());
        beside.take(one.resources());
        if (!beside.has(other.resources())) {
            return Agenda.NEVER;
        }
        beside = free.copy();
        beside.take(one.resources());
        return Math.max(at, resourcesAt(beside, other.resources(), holders(), slot -> slot.freeAt, now));
    }

    private List<Slot> holders() {
        if (holders == null) {
            holders = holdersBy(slot -> slot.freeAt);
        }
        return holders;
    }

    private List<Slot> holdersBy(ToLongFunction<Slot> end) {
        List<Slot> found = new ArrayList<>();
        for (Slot slot : slots) {
            if (!slot.resources.isEmpty()) {
                found.add(slot);
            }
        }
        found.sort(Comparator.comparingLong(end));
        return found;
    }

    private long[] sorted(ToLongFunction<Slot> end) {
        long[] times = new long[slots.size()];
        Arrays.setAll(times, i -> end.applyAsLong(slots.get(i)));
        Arrays.sort(times);
        return times;
    }

    private long resourcesAt(Resources needed, List<Slot> inOrder, ToLongFunction<Slot> end, long now) {
        return resourcesAt(free.copy(), needed, inOrder, end, now);
    }

    /** Gives back to the stock until it has enough. */
    private static long resourcesAt(
            Stock stock, Resources needed, List<Slot> inOrder, ToLongFunction<Slot> end, long now) {
        long at = now;
        for (int i = 0; i < inOrder.size() && !stock.has(needed); i++) {
            stock.giveBack(inOrder.get(i).resources);
            at = Math.max(now, end.applyAsLong(inOrder.get(i)));
        }
        return at;
    }

    /** The machine time that is expected to go unused while room is gathered for a job that counts as this many slots. */
    double idleTimeUntilRoom(Needs needs, double width, long now) {
        long at = expectedRoomAt(needs, now);
        Resources needed = needs.resources();
        if (needed.isEmpty()) {
            return IntStream.range(1, needs.slots())
                    .mapToDouble(fewer -> (double) (at - expectedRoomAt(fewer, needed, now)))
                    .sum();
        }
        Stock stock = free.copy();
        double unused = 0;
        long from = now;
        for (Slot holder : holders()) {
            double gathered = IntStream.range(0, needed.size())
                    .mapToDouble(i -> (double) stock.left(needed.name(i)) / needed.amount(i))
                    .reduce(1, Math::min);
            long to = Math.max(from, Math.min(at, holder.freeAt));
            unused += gathered * width * (double) (to - from);
            from = to;
            stock.giveBack(holder.resources);
        }
        return unused;
    }

    /** By when a reservation may count on room for a job. It must suit the job, and be wide enough. */
    long promisedRoomAt(Needs needs, long now) {
        ToLongFunction<Slot> end = slot -> slot.promisedAt(now);
        long at = needs.slots() <= idle ? now : sorted(end)[needs.slots() - 1];
        return free.has(needs.resources())
                ? at
                : Math.max(at, resourcesAt(needs.resources(), holdersBy(end), end, now));
    }

    /** What a reservation may count on by this time, less what its job needs. */
    Room spareAt(long time, Needs reserved, long now) {
        Stock stock = free.copy();
        int promised = 0;
        for (Slot slot : slots) {
            if (slot.promisedAt(now) <= Math.max(time, now)) {
                promised++;
                stock.giveBack(slot.resources);
            }
        }
        stock.take(reserved.resources());
        return new Room(promised - reserved.slots(), stock);
    }

    @Override
    public int[] places() {
        return places;
    }

    @Override
    public long order() {
        return order;
    }
}
