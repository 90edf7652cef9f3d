package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Pruning must never change the winner or the runner-up. A scan of the pool's own saved state is the judge. */
class AuctionTest {
    @Provide
    Arbitrary<Policy> queuePerMachine() {
        return Arbitraries.of(Policy.PAPER, Policy.TIGHT, Policy.ADAPTIVE);
    }

    @Property(tries = 90, seed = "31")
    void theBestTwoAreThoseOfAFullScan(
            @ForAll long seed, @ForAll("queuePerMachine") Policy policy, @ForAll boolean wide) {
        Random random = new Random(seed);
        List<MachineGroup> machines = List.of(
                new MachineGroup("a", wide ? 25 + random.nextInt(30) : 3), new MachineGroup("b", wide ? 30 : 2));
        long unit = List.of(1L, 1_000_000L, 999_999_937L).get(random.nextInt(3));
        int sizes = random.nextBoolean() ? 4 : 1000;
        long gap = 1 + sizes * unit / (wide ? 20 + random.nextInt(120) : 40);
        List<Event.Assigned> assignments = new ArrayList<>();
        Pool pool = Pool.open(
                PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), machines, 0, (sequence, time, event) -> {
                    if (event instanceof Event.Assigned assigned) {
                        assignments.add(assigned);
                    }
                });
        MemoryStore store = new MemoryStore();
        long now = 0;
        for (int j = 0; j < 700; j++) {
            now += gap * random.nextInt(2);
            long[] expected = random.longs(2, 1, sizes).map(time -> time * unit).toArray();
            long[] actual =
                    random.longs(2, 1, 2L * sizes).map(time -> time * unit).toArray();
            Job job = new Job(
                    "j" + j, now, random.nextInt(sizes) * 1000L, new RunTimes(List.of("a", "b"), expected, actual));
            pool.advanceTo(now);
            pool.save(store);
            Cost quoted = pool.quote(job);
            pool.submit(job);
            Event.Assigned made = assignments.get(assignments.size() - 1);
            assertThat(made.cost()).isEqualTo(quoted);
            assertThat(List.of(made.cost().machine(), made.runnerUp().machine()))
                    .isEqualTo(bestTwo(store, job, policy));
        }
    }

    private record Bid(String machine, BigInteger twiceTheCost, long freeIn, int number) {}

    private static List<String> bestTwo(MemoryStore store, Job job, Policy policy) {
        Map<Integer, List<PoolStore.JobEntry>> byMachine =
                store.jobs.values().stream().collect(Collectors.groupingBy(PoolStore.JobEntry::machine));
        return store.machines.values().stream()
                .map(machine -> bid(machine, byMachine.getOrDefault(machine.number(), List.of()), job, policy))
                .sorted(Comparator.comparing(Bid::twiceTheCost)
                        .thenComparing(Bid::freeIn)
                        .thenComparing(Bid::number))
                .limit(2)
                .map(Bid::machine)
                .toList();
    }

    private static Bid bid(PoolStore.MachineEntry machine, List<PoolStore.JobEntry> jobs, Job job, Policy policy) {
        long now = job.release();
        long time = job.times().expected(machine.machineClass());
        long freeIn = Math.max(0, machine.freeAt() - now);
        long ahead = 0;
        long behind = 0;
        for (PoolStore.JobEntry other : jobs) {
            long otherTime = other.job().times().expected(machine.machineClass());
            if (other.stage() == PoolStore.Stage.RUNNING
                    && policy == Policy.ADAPTIVE
                    && now > other.time() + otherTime) {
                freeIn = now - other.time();
            } else if (other.stage() == PoolStore.Stage.QUEUED
                    && other.job().weight() * time >= job.weight() * otherTime) {
                ahead += otherTime;
            } else if (other.stage() == PoolStore.Stage.QUEUED) {
                behind += other.job().weight();
            }
        }
        long earliest = Math.max(now, (2 * time + 2) / 3);
        long twiceTheStart = policy == Policy.ADAPTIVE
                ? 2 * (now + freeIn + time / 4)
                : 2 * earliest + (policy == Policy.TIGHT && earliest == now ? 2 * freeIn : 3 * earliest);
        BigInteger cost = BigInteger.valueOf(twiceTheStart + 2 * (time + ahead))
                .multiply(BigInteger.valueOf(job.weight()))
                .add(BigInteger.valueOf(2 * time).multiply(BigInteger.valueOf(behind)));
        return new Bid(machine.name(), cost, freeIn, machine.number());
    }
}
