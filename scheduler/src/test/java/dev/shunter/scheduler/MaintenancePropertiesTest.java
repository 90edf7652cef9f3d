package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Random histories of jobs that choose their workers, under limits and caps, while workers are paused, drained, lost and resumed. */
class MaintenancePropertiesTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "d");
    private static final List<String> OWNERS = List.of("ada", "bob");

    @Property(tries = 400, seed = "43")
    void everyStartKeepsTheRulesAndARebuiltPoolContinuesIdentically(
            @ForAll long seed, @ForAll Policy any, @ForAll @IntRange(max = 3) int way) {
        Policy policy = way == 0 ? any : Policy.AUTO;
        History undisturbed = new History(seed, policy, 0);
        assertThat(new History(seed, policy, 1).events).isEqualTo(undisturbed.events);
    }

    private static final class History {
        final List<Event> events = new ArrayList<>();
        private final Map<String, Event.Started> running = new TreeMap<>();
        private final Map<String, String> ids = new TreeMap<>();
        private final Map<String, Long> pausedFrom = new HashMap<>();
        private final MemoryStore store = new MemoryStore();
        private final Random random;
        private final boolean auto;
        private final int crashEvery;
        private Note.Shares shares = new Note.Shares(true, Map.of());
        private Note.Rules rules = Note.Rules.NONE;
        private Pool pool;
        private int steps;

        History(long seed, Policy policy, int crashEvery) {
            this.random = new Random(seed);
            this.auto = policy == Policy.AUTO;
            this.crashEvery = crashEvery;
            pool = Pool.open(PoolSettings.live(policy), List.of(), 0, this::on);
            if (auto) {
                pool.share(shares);
            }
            NAMES.forEach(this::join);
            for (int turn = 0; turn < 150; turn++) {
                advance(random.nextInt(4));
                try {
                    act(turn);
                } catch (Refusal refusal) {
                    assertThat(refusal.reason())
                            .isIn(Refusal.Reason.UNKNOWN_MACHINE, Refusal.Reason.INVALID, Refusal.Reason.TIME_LIMIT);
                }
                advance(0);
            }
            if (auto) {
                shares = new Note.Shares(true, Map.of());
                pool.share(shares);
            }
            NAMES.forEach(this::join);
            advance(0);
            pausedFrom.clear();
            pool.resume(NAMES);
            for (int round = 0; round < 1000 && pool.view().unfinished() > 0; round++) {
                advance(20);
                List.copyOf(running.values()).forEach(this::finish);
            }
            assertThat(pool.view().unfinished())
                    .as("every job ends once all workers are back")
                    .isZero();
            assertThat(pool.pauses()).isEmpty();
            assertThat(pool.lost()).isEmpty();
        }

        private void act(int turn) {
            String name = NAMES.get(random.nextInt(NAMES.size()));
            switch (random.nextInt(20)) {
                case 0 -> {
                    long from = random.nextBoolean() ? 0 : pool.clock() + 1 + random.nextInt(40);
                    pool.pause(List.of(name), "", null, from);
                    pausedFrom.put(name, from);
                }
                case 1, 2 -> {
                    pool.resume(List.of(name));
                    pausedFrom.remove(name);
                }
                case 3 -> pool.drain(List.of(name + "-" + (1 + random.nextInt(3))), null);
                case 4 -> pool.lose(ids.get(name));
                case 5 -> join(name);
                case 6 -> {
                    Note.Shares changed = shares.with(
                            OWNERS.get(random.nextInt(2)), new Share(1000, random.nextInt(5), random.nextInt(3)));
                    pool.share(changed);
                    shares = changed;
                }
                case 7 -> {
                    rules = new Note.Rules(10L * random.nextInt(2), 30L * random.nextInt(2), 0, List.of());
                    pool.setRules(rules);
                }
                case 8, 9, 10, 11 ->
                    running.values().stream()
                            .skip(random.nextInt(3))
                            .findFirst()
                            .ifPresent(this::finish);
                default -> submit("j" + turn, name);
            }
        }

        private void join(String name) {
            String id = name + events.size();
            ids.put(name, id);
            pool.join(new Offer(
                    id,
                    name.compareTo("b") > 0 ? "slow" : "fast",
                    List.of(name + "-1", name + "-2", name + "-3"),
                    null,
                    Set.of(),
                    auto ? Resources.of(Map.of(Resources.GPUS, 2L)) : Resources.NONE,
                    null));
        }

        private void submit(String id, String name) {
            JobNeeds needs = auto
                    ? JobNeeds.of(1 + random.nextInt(5) / 3)
                            .with(Resources.of(Map.of(Resources.GPUS, random.nextInt(6) / 3L)))
                    : JobNeeds.ONE_SLOT;
            WorkerNames chosen = switch (random.nextInt(4)) {
                case 0 -> WorkerNames.of(List.of(name), List.of());
                case 1 -> WorkerNames.of(List.of(), List.of(name));
                default -> WorkerNames.ANY;
            };
            long limit = 20L * random.nextInt(3);
            RunTimes times = switch (random.nextInt(3)) {
                case 0 -> RunTimes.unknown(List.of());
                case 1 -> RunTimes.onAnyClass(1 + random.nextInt(20));
                default -> RunTimes.exactly(Map.of("fast", 1L + random.nextInt(10), "slow", 1L + random.nextInt(30)));
            };
            pool.submit(new Job(
                    id,
                    pool.clock(),
                    1 + random.nextInt(3),
                    times,
                    0,
                    new JobLaunch(List.of(), 0, limit, 100, Map.of()),
                    Traits.of(null, 1, OWNERS.get(random.nextInt(2)), needs.with(chosen)),
                    Ties.NONE));
            long given = pool.job(id).launch().timeLimit();
            assertThat(given).isEqualTo(limit > 0 ? limit : rules.usualTimeLimit());
            assertThat(rules.maxTimeLimit() == 0 || given <= rules.maxTimeLimit())
                    .isTrue();
        }

        private void finish(Event.Started run) {
            pool.finish(
                    run.run().worker(),
                    run.job().id(),
                    run.attempt(),
                    new Result(Result.Kind.SUCCEEDED, 0, "", 5L, null, null));
        }

        private void advance(long time) {
            long until = pool.clock() + time;
            do {
                if (crashEvery > 0 && ++steps % crashEvery == 0) {
                    pool.save(store);
                    pool = store.restore(new Driver(this::on, Archive.NONE, 0));
                }
            } while (pool.step(until));
        }

        private void on(long sequence, long time, Event event) {
            events.add(event);
            if (event instanceof Event.Started start) {
                running.put(start.job().id(), start);
                check(start, time);
            } else if (event instanceof Event.Completed || event instanceof Event.Requeued) {
                running.remove(((Event.OfJob) event).job().id());
            }
        }

        private void check(Event.Started start, long time) {
            String worker = WorkerNames.ofSlot(start.run().machine());
            Traits traits = start.job().traits();
            long limit = start.job().launch().timeLimit();
            assertThat(traits.needs().workers().allows(worker)).as("%s", start).isTrue();
            assertThat(time + (limit > 0 ? limit : start.run().expectedTime()))
                    .as("%s", start)
                    .isLessThanOrEqualTo(pausedFrom.getOrDefault(worker, Long.MAX_VALUE));
            List<JobNeeds> held = running.values().stream()
                    .map(run -> run.job().traits())
                    .filter(run -> run.owner().equals(traits.owner()))
                    .map(Traits::needs)
                    .toList();
            Share share = shares.of(traits.owner());
            if (share.cap() > 0) {
                assertThat(held.stream().mapToInt(JobNeeds::slots).sum()).isLessThanOrEqualTo(share.cap());
            }
            if (share.gpuCap() > 0 && !traits.needs().resources().isEmpty()) {
                assertThat(held.stream()
                                .mapToLong(needs -> needs.resources().amountOf(Resources.GPUS))
                                .sum())
                        .isLessThanOrEqualTo(share.gpuCap());
            }
        }
    }
}
