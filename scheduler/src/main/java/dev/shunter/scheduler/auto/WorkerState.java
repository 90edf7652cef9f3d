package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Orders;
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
final class WorkerState implements IndexedHeap.Member {
    // The columns of the heaps that it is in.
    static final int BY_ROOM = 0;
    static final int BY_END = 1;

    private static final Comparator<MachineState> BY_EXPECTED_END =
            Comparator.comparingLong(WorkerState::expectedEnd).thenComparingInt(state -> state.machine.number());

    /** What a worker has to give. */
    record Room(int slots, Stock resources) {
        boolean has(JobNeeds needs) {
            return needs.slots() <= slots && resources.has(needs.resources());
        }
    }

    final String name;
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
    WorkerState earlier;

    @Nullable
    WorkerState later;

    /** Owned by {@link ClassWorkers}: whether its place by its next end is out of date. */
    boolean moved;

    private final Orders orders;
    private final List<MachineState> slots = new ArrayList<>(1);
    private final int[] places = new int[2];
    private long order;
    private int idle;

    /** No machine before this one is idle. */
    private int firstIdle;

    /** When each is expected to be free, in order. Only wide jobs need it, so it is worked out late. */
    private long @Nullable [] freeTimes;

    /** Those that hold resources, in that order. */
    private final List<MachineState> holders = new ArrayList<>(0);

    WorkerState(Machine first, Orders orders) {
        this.orders = orders;
        this.name = first.workerId();
        this.free = first.free();
        this.seenFree = new long[free.total().size()];
    }

    int width() {
        return slots.size();
    }

    Stream<MachineState> machines() {
        return slots.stream();
    }

    /** Whether the job may start here now, given the room. */
    boolean suits(Ticket job) {
        Machine any = slots.get(0).machine;
        return !(job.avoidsAny() && job.avoids(any)) && orders.endsBeforePause(job, any);
    }

    /** Whether the worker has the abilities and resources for such a job, whatever the job has failed on. */
    boolean suits(JobNeeds needs) {
        return slots.get(0).machine.suits(needs);
    }

    int idle() {
        return idle;
    }

    boolean hasRoom(JobNeeds needs) {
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
        holders.stream().filter(state -> state.stopping != null).forEach(state -> stock.giveBack(state.resources));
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

    void add(MachineState state) {
        // A slot that is put back after a drain takes its old place, as it would in a restored pool.
        int place = slots.size();
        while (place > 0 && slots.get(place - 1).machine.number() > state.machine.number()) {
            place--;
        }
        slots.add(place, state);
        count(state, 1);
        file(state);
    }

    void remove(MachineState state) {
        slots.remove(state);
        holders.remove(state);
        count(state, -1);
    }

    void expectFreeAt(MachineState state, long time) {
        idle -= state.freeAt == 0 ? 1 : 0;
        state.freeAt = time;
        idle += time == 0 ? 1 : 0;
        firstIdle = time == 0 ? 0 : firstIdle;
        freeTimes = null;
        if (!state.resources.isEmpty()) {
            holders.remove(state);
            file(state);
        }
    }

    /** Equal ends go by the machines' numbers, so that a restored pool has the same order. */
    private void file(MachineState state) {
        if (state.freeAt != 0 && !state.resources.isEmpty()) {
            holders.add(-Collections.binarySearch(holders, state, BY_EXPECTED_END) - 1, state);
        }
    }

    private void count(MachineState state, int sign) {
        idle += state.freeAt == 0 ? sign : 0;
        order = slots.isEmpty() ? order : slots.get(0).machine.number();
        firstIdle = 0;
        freeTimes = null;
    }

    /** There must be one. */
    MachineState firstIdle() {
        while (slots.get(firstIdle).freeAt != 0) {
            firstIdle++;
        }
        return slots.get(firstIdle);
    }

    /** No job for which it has no room now is expected to get any sooner. */
    long nextEnd() {
        Stock all = free.copy();
        holders.forEach(state -> all.giveBack(state.resources));
        // The rest is held on machines that have been drained, whose ends are not known here.
        return promised.isEmpty() && all.has(all.total()) ? firstEnd() : 0;
    }

    private long firstEnd() {
        long first = Agenda.NEVER;
        for (MachineState state : slots) {
            first = state.freeAt == 0 ? first : Math.min(first, state.freeAt);
        }
        return first;
    }

    /** When it is expected to have room for a job, or {@link Agenda#NEVER} if it is too small. */
    long expectedRoomAt(JobNeeds needs, long now) {
        return expectedRoomAt(needs, Agenda.NEVER, now);
    }

    /** When it is expected to have room for a job, or any later time if that is past the deadline. */
    long expectedRoomAt(JobNeeds needs, long deadline, long now) {
        long at = slotsAt(needs.slots(), now);
        Resources needed = needs.resources();
        for (int i = 0; i < needed.size() && at <= deadline; i++) {
            at = Math.max(
                    at, resourceAt(needed.name(i), needed.amount(i), holders, WorkerState::expectedEnd, deadline));
        }
        return at;
    }

    /** When it is expected to have room for two jobs at once, or {@link Agenda#NEVER} if it is too small. */
    long expectedRoomAt(JobNeeds one, JobNeeds other, long now) {
        long at = slotsAt(one.slots() + other.slots(), now);
        Resources needed = other.resources();
        for (int i = 0; i < needed.size(); i++) {
            at = Math.max(
                    at,
                    resourceAt(
                            needed.name(i),
                            needed.amount(i) + one.resources().amountOf(needed.name(i)),
                            holders,
                            WorkerState::expectedEnd,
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
            freeTimes = sorted(WorkerState::expectedEnd);
        }
        return Math.max(now, freeTimes[width - 1]);
    }

    private long[] sorted(ToLongFunction<MachineState> end) {
        long[] times = new long[slots.size()];
        Arrays.setAll(times, i -> end.applyAsLong(slots.get(i)));
        Arrays.sort(times);
        return times;
    }

    /** When enough of its jobs have ended for this much to be free, which is 0 if it is already. It goes no further than past the deadline. */
    private long resourceAt(
            String name, long amount, List<MachineState> inOrder, ToLongFunction<MachineState> end, long deadline) {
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
    double idleTimeUntilRoom(JobNeeds needs, double width, long now) {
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
        for (MachineState holder : holders) {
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
    long promisedRoomAt(JobNeeds needs, long now) {
        return promisedRoomAt(needs, now, now, Agenda.NEVER);
    }

    /** By when it may count on room, if the runs that started after {@code recent} are taken to end by the deadline. */
    long promisedRoomAt(JobNeeds needs, long now, long recent, long deadline) {
        ToLongFunction<MachineState> end = state -> {
            Ticket running = state.machine.running();
            return running != null && running.time() > recent
                    ? Math.min(deadline, state.promisedAt(now))
                    : state.promisedAt(now);
        };
        long at = needs.slots() <= idle ? now : sorted(end)[needs.slots() - 1];
        Resources needed = needs.resources();
        List<MachineState> inOrder = new ArrayList<>(free.has(needed) ? List.of() : holders);
        inOrder.sort(Comparator.comparingLong(end));
        for (int i = 0; i < needed.size(); i++) {
            at = Math.max(at, resourceAt(needed.name(i), needed.amount(i), inOrder, end, Agenda.NEVER));
        }
        return at;
    }

    /** What a reservation may count on by this time, less what its job needs. */
    Room spareAt(long time, JobNeeds reserved, long now) {
        Stock stock = free.copy();
        int promised = 0;
        for (MachineState state : slots) {
            if (state.promisedAt(now) <= Math.max(time, now)) {
                promised++;
                stock.giveBack(state.resources);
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

    private static long expectedEnd(MachineState state) {
        return state.freeAt;
    }
}
