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
import java.util.Collections;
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

    private static final Comparator<Slot> BY_EXPECTED_END =
            Comparator.comparingLong(Host::expectedEnd).thenComparingInt(slot -> slot.machine.number());

    /** What a worker has to give. */
    record Room(int slots, Stock resources) {
        boolean has(Needs needs) {
            return needs.slots() <= slots && resources.has(needs.resources());
        }
    }

    final String worker;
    final Stock free;

    /** The jobs that have a {@linkplain Promises promise} here. */
    final List<QueuedJob> promised = new ArrayList<>(0);

    /** How many of its machines have a job that is being stopped. */
    int stopping;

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

    /** Those that hold resources, in that order. */
    private final List<Slot> holders = new ArrayList<>(0);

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

    /** What it has for jobs with no promise. */
    int open() {
        return promised.isEmpty() ? idle : 0;
    }

    /** Once the runs that are being stopped have gone, and the jobs with a promise have started. */
    Room roomAfterStops() {
        Stock stock = free.copy();
        int room = idle + stopping;
        holders.stream().filter(slot -> slot.stopping != null).forEach(slot -> stock.giveBack(slot.resources));
        for (QueuedJob job : promised) {
            room -= job.ticket.slots();
            stock.take(job.ticket.needs().resources());
        }
        return new Room(room, stock);
    }

    Room noRoom() {
        Stock stock = new Stock(free.total());
        stock.take(free.total());
        return new Room(0, stock);
    }

    void add(Slot slot) {
        slots.add(slot);
        count(slot, 1);
        file(slot);
    }

    void remove(Slot slot) {
        slots.remove(slot);
        holders.remove(slot);
        count(slot, -1);
    }

    void expectFreeAt(Slot slot, long time) {
        idle -= slot.freeAt == 0 ? 1 : 0;
        slot.freeAt = time;
        idle += time == 0 ? 1 : 0;
        firstIdle = time == 0 ? 0 : firstIdle;
        freeTimes = null;
        if (!slot.resources.isEmpty()) {
            holders.remove(slot);
            file(slot);
        }
    }

    /** Equal ends go by the machines' numbers, so that a restored pool has the same order. */
    private void file(Slot slot) {
        if (slot.freeAt != 0 && !slot.resources.isEmpty()) {
            holders.add(-Collections.binarySearch(holders, slot, BY_EXPECTED_END) - 1, slot);
        }
    }

    private void count(Slot slot, int sign) {
        idle += slot.freeAt == 0 ? sign : 0;
        order = slots.isEmpty() ? order : slots.get(0).machine.number();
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

    /** No job for which it has no room now is expected to get any sooner. */
    long nextEnd() {
        Stock all = free.copy();
        holders.forEach(slot -> all.giveBack(slot.resources));
        // The rest is held on machines that have been drained, whose ends are not known here.
        return promised.isEmpty() && all.has(all.total()) ? firstEnd() : 0;
    }

    private long firstEnd() {
        long first = Agenda.NEVER;
        for (Slot slot : slots) {
            first = slot.freeAt == 0 ? first : Math.min(first, slot.freeAt);
        }
        return first;
    }

    /** When it is expected to have room for a job, or {@link Agenda#NEVER} if it is too small. */
    long expectedRoomAt(Needs needs, long now) {
        return expectedRoomAt(needs, Agenda.NEVER, now);
    }

    /** The same, or any later time if that is past the deadline. */
    long expectedRoomAt(Needs needs, long deadline, long now) {
        long at = slotsAt(needs.slots(), now);
        Resources needed = needs.resources();
        for (int i = 0; i < needed.size() && at <= deadline; i++) {
            at = Math.max(at, resourceAt(needed.name(i), needed.amount(i), holders, Host::expectedEnd, deadline));
        }
        return at;
    }

    /** The same, for two jobs at once. */
    long expectedRoomAt(Needs one, Needs other, long now) {
        long at = slotsAt(one.slots() + other.slots(), now);
        Resources needed = other.resources();
        for (int i = 0; i < needed.size(); i++) {
            at = Math.max(
                    at,
                    resourceAt(
                            needed.name(i),
                            needed.amount(i) + one.resources().amountOf(needed.name(i)),
                            holders,
                            Host::expectedEnd,
                            Agenda.NEVER));
        }
        return at;
    }

    private long slotsAt(int width, long now) {
        if (width <= idle || width > slots.size()) {
            return width <= idle ? now : Agenda.NEVER;
        }
        if (width == idle + 1 && freeTimes == null) {
            return Math.max(now, firstEnd());
        }
        if (freeTimes == null) {
            freeTimes = sorted(Host::expectedEnd);
        }
        return Math.max(now, freeTimes[width - 1]);
    }

    private long[] sorted(ToLongFunction<Slot> end) {
        long[] times = new long[slots.size()];
        Arrays.setAll(times, i -> end.applyAsLong(slots.get(i)));
        Arrays.sort(times);
        return times;
    }

    /** When enough of its jobs have ended for this much to be free, which is 0 if it is already. It goes no further than past the deadline. */
    private long resourceAt(String name, long amount, List<Slot> inOrder, ToLongFunction<Slot> end, long deadline) {
        int index = free.total().indexOf(name);
        if (index < 0 || free.total().amount(index) < amount) {
            return Agenda.NEVER;
        }
        long at = 0;
        long left = free.left(index);
        for (int i = 0; i < inOrder.size() && left < amount && at <= deadline; i++) {
            left += inOrder.get(i).resources.amountOf(name);
            at = end.applyAsLong(inOrder.get(i));
        }
        return at;
    }

    /** The machine time that is expected to go unused while room is gathered for a job that counts as this many slots. */
    double idleTimeUntilRoom(Needs needs, double width, long now) {
        long at = expectedRoomAt(needs, now);
        Resources needed = needs.resources();
        if (needed.isEmpty()) {
            return IntStream.range(1, needs.slots())
                    .mapToDouble(fewer -> (double) (at - slotsAt(fewer, now)))
                    .sum();
        }
        Stock stock = free.copy();
        double unused = 0;
        long from = now;
        for (Slot holder : holders) {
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
        Resources needed = needs.resources();
        List<Slot> inOrder = new ArrayList<>(free.has(needed) ? List.of() : holders);
        inOrder.sort(Comparator.comparingLong(end));
        for (int i = 0; i < needed.size(); i++) {
            at = Math.max(at, resourceAt(needed.name(i), needed.amount(i), inOrder, end, Agenda.NEVER));
        }
        return at;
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

    private static long expectedEnd(Slot slot) {
        return slot.freeAt;
    }
}
