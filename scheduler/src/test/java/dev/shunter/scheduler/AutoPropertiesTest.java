package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.simulation.Comparison;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Replays with workers of several slots, kinds, owners, and times that are given or left to be learnt. */
class AutoPropertiesTest {
    @Property(tries = 500, seed = "41")
    void noMachineIsDoubleBookedAndAJobKeepsToOneWorker(@ForAll long seed) {
        Workload workload = Instances.packed(seed, 120, true);
        for (Comparison.Run run : Comparison.of(
                        workload, PoolSettings.DEFAULT_OLDEST_SHARE, false, () -> () -> false, done -> {})
                .runs()) {
            Instances.assertFeasible(run.schedule());
        }
    }

    @Property(tries = 500, seed = "42")
    void aPoolRestoredAtAnyPointGoesOnIdenticallyWithWhatItHasLearnt(
            @ForAll long seed, @ForAll Policy policy, @ForAll boolean allToTheOldest) {
        Workload workload = Instances.packed(seed, 60, policy == Policy.AUTO);
        PoolSettings usual = PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS);
        PoolSettings settings = policy == Policy.AUTO && allToTheOldest ? usual.withOldestShare(1) : usual;
        List<Object> undisturbed = play(workload, settings, () -> false);
        Random random = new Random(seed);
        assertThat(play(workload, settings, () -> true)).isEqualTo(undisturbed);
        assertThat(play(workload, settings, () -> random.nextInt(7) == 0)).isEqualTo(undisturbed);
    }

    @Property(tries = 200, seed = "46")
    void likewiseWhileItStopsAndMovesJobs(@ForAll long seed) {
        Workload workload = Instances.resumable(seed, 60);
        PoolSettings settings = PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS);
        List<Object> undisturbed = play(workload, settings, () -> false);
        Random random = new Random(seed);

        assertThat(play(workload, settings, () -> true)).isEqualTo(undisturbed);
        assertThat(play(workload, settings, () -> random.nextInt(7) == 0)).isEqualTo(undisturbed);
    }

    @Property(tries = 500, seed = "43")
    void aJobsActualTimeChangesNothingBeforeItWouldHaveEnded(@ForAll long seed, @ForAll Policy policy) {
        Workload workload = Instances.packed(seed, 60, policy == Policy.AUTO);
        Random random = new Random(seed);
        int chosen = random.nextInt(workload.size());
        List<Job> jobs = IntStream.range(0, workload.size())
                .mapToObj(workload::job)
                .collect(Collectors.toCollection(ArrayList::new));
        jobs.set(chosen, withOtherActualTimes(jobs.get(chosen), random));
        Workload other = Workload.of(workload.machines(), jobs);

        long firstEnd = Math.min(
                Simulation.run(workload, policy, ReleaseFactor.TWO_THIRDS).completion(chosen),
                Simulation.run(other, policy, ReleaseFactor.TWO_THIRDS).completion(chosen));
        assertThat(decisionsBefore(firstEnd, other, policy))
                .isNotEmpty()
                .isEqualTo(decisionsBefore(firstEnd, workload, policy));
    }

    @Property(tries = 200, seed = "44")
    void ticksChangeNothing(@ForAll long seed) {
        Workload workload = Instances.packed(seed, 60, true);
        PoolSettings settings = PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS);
        List<Object> events = new ArrayList<>();
        Pool pool = Pool.open(
                settings, workload.machines(), 0, (sequence, time, event) -> events.add(List.of(time, event)));
        for (int j = 0; j < workload.size(); j++) {
            pool.advanceTo((pool.clock() + workload.release(j)) / 2);
            pool.quote(workload.job(j));
            pool.submit(workload.job(j));
        }
        events.add(pool.estimates());
        pool.close();
        pool.advanceTo(0);
        assertThat(events).isEqualTo(play(workload, settings, () -> false));
    }

    @Property(tries = 150, seed = "45")
    void thePriceBoundIsBelowEverySchedule(@ForAll long seed) {
        Comparison comparison = Comparison.of(
                Instances.packed(seed, 25, true),
                PoolSettings.DEFAULT_OLDEST_SHARE,
                false,
                () -> () -> true,
                done -> {});
        assertThat(comparison.runs())
                .allSatisfy(run -> assertThat(comparison.ratio(run)).isGreaterThanOrEqualTo(1 - 1e-12));
    }

    private static Job withOtherActualTimes(Job job, Random random) {
        RunTimes old = job.times();
        long[] actual = new long[old.classes().size()];
        long[] expected = new long[actual.length];
        for (int i = 0; i < actual.length; i++) {
            actual[i] =
                    old.actual(i) == RunTimes.CANNOT_RUN ? RunTimes.CANNOT_RUN : 1 + random.nextLong(3 * old.actual(i));
            expected[i] = old.isKnown() ? old.expected(i) : actual[i];
        }
        RunTimes times = new RunTimes(old.classes(), expected, actual);
        return new Job(
                job.id(),
                job.release(),
                job.weight(),
                old.isKnown() ? times : times.hidden(),
                0,
                job.launch(),
                job.traits(),
                Ties.NONE);
    }

    private static List<Object> decisionsBefore(long end, Workload workload, Policy policy) {
        return play(workload, PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), () -> false).stream()
                .map(entry -> (List<?>) entry)
                .filter(entry -> !entry.isEmpty() && entry.get(0) instanceof Long time && time < end)
                // An event carries its job, actual times and all.
                .<Object>map(entry -> entry.toString().replaceAll(" actual \\[.*?]", ""))
                .toList();
    }

    /** Each event with its time, and what had been learnt by the last arrival. */
    private static List<Object> play(Workload workload, PoolSettings settings, BooleanSupplier crash) {
        List<Object> events = new ArrayList<>();
        Event.Listener listener = (sequence, time, event) -> events.add(List.of(time, event));
        MemoryStore store = new MemoryStore();
        Pool pool = Pool.open(settings, workload.machines(), 0, listener);
        if (workload.canBeStoppedBy(settings.policy())) {
            pool.setStopCost(workload.stopCost());
            pool.share(new Note.Shares(workload.size() % 2 == 0, Map.of()));
        }
        int next = 0;
        while (pool.phase() != Event.Phase.CLOSED) {
            if (next == workload.size() && pool.phase() == Event.Phase.OPEN) {
                events.add(pool.estimates());
                pool.close();
            } else if (!pool.step(next < workload.size() ? workload.release(next) : 0)) {
                pool.submit(workload.job(next++));
            }
            if (crash.getAsBoolean()) {
                pool.save(store);
                pool = store.restore(listener);
            }
        }
        pool.save(store);
        assertThat(List.of(store.jobs, store.machines, store.notes)).allMatch(Map::isEmpty);
        return events;
    }
}
