package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A live pool whose clock and workers a test plays. Times are seconds. */
final class LiveDriver {
    static final long TIME_ZERO = 1000 * Instances.SECOND;

    final List<Event> events = new ArrayList<>();
    final MemoryArchive archive = new MemoryArchive();
    final Pool pool;

    LiveDriver(Policy policy) {
        this(PoolSettings.live(policy));
    }

    LiveDriver(PoolSettings settings) {
        Event.Listener listener = (sequence, time, event) -> {
            events.add(event);
            if (event instanceof Event.Completed end) {
                archive.ends.put(end.job().id(), end);
            }
        };
        pool = Pool.open(settings, List.of(), 0, new Driver(listener, archive, TIME_ZERO));
    }

    void join(String worker, String machineClass, int slots) {
        join(worker, machineClass, slots, Resources.NONE);
    }

    void join(String worker, String machineClass, int slots, Resources resources) {
        pool.join(new Offer(
                worker,
                machineClass,
                IntStream.rangeClosed(1, slots).mapToObj(i -> worker + "-" + i).toList(),
                null,
                Set.of(Ability.STOPS, Ability.LIMITS),
                resources,
                null));
        pass(0);
    }

    void submit(String id, RunTimes times, Traits traits) {
        submit(id, times, traits, JobLaunch.PLAIN);
    }

    void submit(String id, RunTimes times, Traits traits, JobLaunch launch) {
        pool.submit(new Job(id, pool.clock(), Instances.SECOND, times, 0, launch, traits, Ties.NONE));
        pass(0);
    }

    void pass(double seconds) {
        pool.advanceTo(pool.clock() + (long) (seconds * Instances.SECOND));
    }

    void finish(String id, Result.Kind outcome) {
        Event.Started start = startOf(id);
        pool.finish(start.run().worker(), id, start.attempt(), Result.of(outcome));
        pass(0);
    }

    /** The latest, or null. */
    Event.Started startOf(String id) {
        return last(Event.Started.class, start -> start.job().id().equals(id));
    }

    <T> T last(Class<T> type, Predicate<T> filter) {
        for (int i = events.size() - 1; i >= 0; i--) {
            if (type.isInstance(events.get(i)) && filter.test(type.cast(events.get(i)))) {
                return type.cast(events.get(i));
            }
        }
        return null;
    }

    <T> List<T> all(Class<T> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }
}
