package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import dev.shunter.scheduler.queues.IndexedHeap;
import dev.shunter.scheduler.queues.SortedTimes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class's machines: where there is room now, and when the busy ones should be free. */
final class ClassWorkers {
    /** With more workers than this, a job that takes up to a quarter of one is expected to fit about where the next ones end. */
    private static final int FEW_WORKERS = 16;

    final Capacity capacity = new Capacity();
    final RoomIndex room = new RoomIndex(capacity);

    private final Map<String, WorkerState> byWorker = new HashMap<>();

    /** Each running job is here as often as its width, so with resources there may be more than there are slots. */
    private final SortedTimes busyUntil = new SortedTimes();

    /** By their next ends. Only jobs that find no room need it, so those that have moved are put right late. */
    private final IndexedHeap<WorkerState> byEnd = new IndexedHeap<>();

    private final List<WorkerState> moved = new ArrayList<>();
    private int idle;

    int size() {
        return capacity.slots();
    }

    Stream<MachineState> machines() {
        return byWorker.values().stream().flatMap(WorkerState::machines);
    }

    int idle() {
        return idle;
    }

    WorkerState of(Machine machine, Orders orders) {
        return byWorker.computeIfAbsent(machine.workerId(), unused -> new WorkerState(machine, orders));
    }

    @Nullable
    WorkerState named(String worker) {
        return byWorker.get(worker);
    }

    void add(MachineState state) {
        resize(state.worker, () -> state.worker.add(state));
        count(state, 1);
    }

    void remove(MachineState state) {
        count(state, -1);
        resize(state.worker, () -> state.worker.remove(state));
    }

    private void resize(WorkerState worker, Runnable change) {
        int before = worker.width();
        room.remove(worker);
        if (before > 0) {
            byEnd.remove(worker, WorkerState.BY_END);
        }
        change.run();
        capacity.resize(worker.free.total(), before, worker.width());
        if (worker.width() > 0) {
            byEnd.add(worker, WorkerState.BY_END, 0);
            changed(worker);
        } else {
            byWorker.remove(worker.name);
            moved.removeIf(other -> other == worker);
        }
    }

    /** Makes it idle with a time of 0. */
    void expectFreeAt(MachineState state, long time) {
        count(state, -1);
        state.worker.expectFreeAt(state, time);
        count(state, 1);
        changed(state.worker);
    }

    /** Must follow any change in its resources too. */
    void changed(WorkerState worker) {
        room.update(worker);
        if (!worker.moved) {
            worker.moved = true;
            moved.add(worker);
        }
    }

    /** The worker on which to gather room for a job. Null if none suits it. */
    @Nullable
    WorkerState soonestWithRoom(Ticket job, Reservations taken, long now) {
        return new Soonest(job.needs(), worker -> worker.suits(job) && taken.on(worker) == null, now).worker;
    }

    /** When a worker that suits the job is first expected to have room, or {@link Agenda#NEVER}. It may look at every worker. */
    long expectedRoomAt(Ticket job, long now) {
        return room.bestFor(job, List.of()) != null
                ? now
                : new Soonest(job.needs(), worker -> worker.suits(job), now).time;
    }

    /** When a worker, but for one, is first expected to have room, or {@link Agenda#NEVER}. */
    long expectedRoomAt(JobNeeds needs, @Nullable WorkerState except, long now) {
        if (!needs.isPacked() && except == null) {
            return now + timeUntilFree(1, now);
        }
        if (room.hasRoom(needs, except)) {
            return now;
        }
        if (!needs.resources().isEmpty() && byWorker.size() > FEW_WORKERS && busyUntil.size() > 0) {
            long width = Math.round(capacity.widthOf(needs));
            if (4 * width * byWorker.size() <= size()) {
                return Math.max(nextEnd(), now + timeUntilFree(width, now));
            }
        }
        return new Soonest(
                        needs, worker -> worker != except && (needs.resources().isEmpty() || worker.suits(needs)), now)
                .time;
    }

    /** Of some workers, none of which has room now, the first that is expected to. It passes over those whose next end is too late. */
    private final class Soonest {

        @Nullable
        WorkerState worker;

        long time = Agenda.NEVER;

        private final JobNeeds needs;
        private final Predicate<WorkerState> allowed;
        private final long now;

        Soonest(JobNeeds needs, Predicate<WorkerState> allowed, long now) {
            this.needs = needs;
            this.allowed = allowed;
            this.now = now;
            for (WorkerState each : moved) {
                each.moved = false;
                byEnd.update(each, WorkerState.BY_END, (double) each.nextEnd());
            }
            moved.clear();
            search(0);
        }

        private void search(int place) {
            if (byEnd.keyAt(place) > (double) time) {
                return;
            }
            WorkerState each = byEnd.at(place);
            long at = allowed.test(each) ? each.expectedRoomAt(needs, time, now) : Agenda.NEVER;
            if (at < time || (at == time && worker != null && each.order() < worker.order())) {
                worker = each;
                time = at;
            }
            for (int child = IndexedHeap.firstChild(place); child < byEnd.childrenEnd(place); child++) {
                search(child);
            }
        }
    }

    /** When the first busy machine is expected to be free, or {@link Agenda#NEVER}. */
    long nextEnd() {
        return busyUntil.size() == 0 ? Agenda.NEVER : busyUntil.get(0);
    }

    /** How long until jobs of this width in all could start, anywhere in the class. */
    long timeUntilFree(long width, long now) {
        long free = size() - busyUntil.size();
        return width <= free ? 0 : Math.max(0, busyUntil.get(width - free - 1) - now);
    }

    /** How long until the machines, taking it up as each comes free, have done this much work between them. This many more count as free now. */
    double timeToDo(double work, long more, long now) {
        return busyUntil.level(now, size() - busyUntil.size() + more, work);
    }

    private void count(MachineState state, int sign) {
        if (state.freeAt == 0) {
            idle += sign;
        } else if (sign > 0) {
            busyUntil.add(state.freeAt, state.width);
        } else {
            busyUntil.remove(state.freeAt, state.width);
        }
    }
}
