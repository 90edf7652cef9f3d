package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class GreedyPropertiesTest {
    private static final ReleaseFactor C = ReleaseFactor.TWO_THIRDS;

    @Provide
    Arbitrary<Policy> proven() {
        return Arbitraries.of(Policy.PAPER, Policy.TIGHT);
    }

    @Provide
    Arbitrary<ReleaseFactor> factors() {
        return Arbitraries.of("2/3", "1", "0.05", "999983/314159").map(ReleaseFactor::parse);
    }

    @Property(tries = 1500, seed = "1")
    void agreesWithThePlainRules(
            @ForAll long seed,
            @ForAll("proven") Policy policy,
            @ForAll("factors") ReleaseFactor c,
            @ForAll boolean exact) {
        Workload workload = Instances.random(seed, 80, 4, exact);
        assertThat(Instances.rows(Simulation.run(workload, policy, c)))
                .isEqualTo(PlainGreedy.rows(workload, policy, c));
    }

    @Property(tries = 60, seed = "2")
    void agreesWithThePlainRulesOnLongQueuesAndManyMachines(
            @ForAll long seed, @ForAll("proven") Policy policy, @ForAll boolean wide) {
        Workload workload = Instances.random(seed, 1200, wide ? 70 : 3, true);
        assertThat(Instances.rows(Simulation.run(workload, policy, C)))
                .isEqualTo(PlainGreedy.rows(workload, policy, C));
    }

    @Property(tries = 1500, seed = "3")
    void lemma6BoundsTheObjectiveByTheCosts(@ForAll long seed, @ForAll("proven") Policy policy) {
        Schedule schedule = Simulation.run(Instances.random(seed, 40, 3, true), policy, C);
        assertThat(Summary.of(schedule).weightedCompletionTime())
                .isLessThanOrEqualTo(schedule.sumOfCosts() * (1 + 1e-12));
    }

    @Property(tries = 600, seed = "4")
    void theorem3BoundsTheRatioToTheOptimum(@ForAll long seed, @ForAll("proven") Policy policy) {
        Workload workload = Instances.random(seed, 7, 2, true);
        double optimum = BruteForce.optimum(workload);
        assertThat(Summary.of(Simulation.run(workload, policy, C)).weightedCompletionTime())
                .isBetween(optimum * (1 - 1e-12), optimum * 368 / 51);
    }

    @Property(tries = 600, seed = "5")
    void aPoolRebuiltAtAnyPointContinuesIdentically(@ForAll long seed, @ForAll Policy policy, @ForAll boolean exact) {
        Workload workload = Instances.random(seed, 40, 3, exact);
        List<Object> undisturbed = play(workload, policy, () -> false);
        Random random = new Random(seed);
        assertThat(play(workload, policy, () -> true)).isEqualTo(undisturbed);
        assertThat(play(workload, policy, () -> random.nextInt(7) == 0)).isEqualTo(undisturbed);
    }

    @Property(tries = 300, seed = "6")
    void ticksChangeNothing(@ForAll long seed, @ForAll Policy policy) {
        Workload workload = Instances.random(seed, 40, 3, false);
        List<Object> events = new ArrayList<>();
        Pool pool = Pool.open(PoolSettings.replay(policy, C), workload.machines(), 0, into(events));
        for (int j = 0; j < workload.size(); j++) {
            pool.advanceTo((pool.clock() + workload.release(j)) / 2);
            pool.advanceTo(workload.release(j));
            pool.submit(workload.job(j));
        }
        pool.close();
        pool.advanceTo(0);
        events.add(pool.view().header());
        assertThat(events).isEqualTo(play(workload, policy, () -> false));
    }

    private static List<Object> play(Workload workload, Policy policy, BooleanSupplier crash) {
        List<Object> events = new ArrayList<>();
        MemoryStore store = new MemoryStore();
        Pool pool = Pool.open(PoolSettings.replay(policy, C), workload.machines(), 0, into(events));
        int next = 0;
        while (pool.phase() != Event.Phase.CLOSED) {
            if (next == workload.size() && pool.phase() == Event.Phase.OPEN) {
                pool.close();
            } else if (!pool.step(next < workload.size() ? workload.release(next) : 0)) {
                pool.submit(workload.job(next++));
            }
            if (crash.getAsBoolean()) {
                pool.save(store);
                pool = store.restore(into(events));
            }
        }
        pool.save(store);
        assertThat(store.jobs).isEmpty();
        assertThat(store.machines).isEmpty();
        events.add(pool.view().header());
        return events;
    }

    private static Event.Listener into(List<Object> events) {
        return (sequence, time, event) -> events.add(List.of(sequence, time, event));
    }
}
