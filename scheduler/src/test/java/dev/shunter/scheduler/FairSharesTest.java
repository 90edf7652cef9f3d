package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets a pool's starts under fair shares. Every job takes a second. */
class FairSharesTest {
    private static final Note.Shares FAIR = new Note.Shares(true, Map.of());

    private final LiveDriver live = new LiveDriver(Policy.AUTO);
    private int jobs;

    @ParameterizedTest
    @CsvSource({"4, 1", "4, 1000", "3, 1000", "1, 1", "1, 1000", "5, 1000"})
    void twoOwnersGetHalfEachWhateverTheWeights(int slots, long weight) {
        live.pool.share(FAIR);
        live.join("w", "cpu", slots);
        submit("first", 80, weight);
        submit("second", 20, 1);

        assertThat(startsOf("second", 36)).isBetween(16L, 20L);
    }

    @Test
    void moreOwnersThanSlotsTakeTurns() {
        live.pool.share(FAIR);
        live.join("w", "cpu", 2);
        IntStream.range(0, 5).forEach(owner -> submit("o" + owner, 100, 1000 - 200L * owner));

        assertThat(startsOf("o4", 100)).isBetween(18L, 22L);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8})
    void aLargerShareGetsThatMuchMoreAlsoWhenSetInAnOpenPool(int slots) {
        live.join("w", "cpu", slots);
        submit("first", 300, 1000);
        submit("second", 300, 1);
        live.pool.share(FAIR.with("second", new Share(3000, 0, 0)));

        assertThat(startsOf("second", 200)).isBetween(138L, 152L);
    }

    @Test
    void noMachineIdlesForAShareAndOneDoesForACap() {
        live.pool.share(FAIR.with("capped", new Share(1000, 3, 0)));
        live.join("v", "slow", 4);
        live.join("w", "fast", 4);
        submit("capped", 20, 1);
        assertThat(live.pool.view().running()).isEqualTo(3);

        submit("other", 20, 1);
        startsOf("other", 10);

        assertThat(live.pool.owners(10))
                .extracting(OwnerView::owner, OwnerView::slots)
                .containsExactly(tuple("other", 5), tuple("capped", 3));
        live.pool.share(FAIR);
        assertThat(startsOf("capped", 16)).isBetween(7L, 10L);
    }

    @Test
    void aJobWiderThanItsOwnersCapKeepsNoRoomFromOthers() {
        live.pool.share(FAIR.with("capped", new Share(1000, 2, 0)));
        live.join("w", "cpu", 4);
        live.submit("wide", RunTimes.onAnyClass(Instances.SECOND), Traits.of(null, 1, "capped", 3));
        submit("other", 8, 1);

        assertThat(live.pool.view().running()).isEqualTo(4);
        assertThat(live.startOf("wide")).isNull();
    }

    @Test
    void otherPoliciesRefuse() {
        assertThatThrownBy(() -> new LiveDriver(Policy.PAPER).pool.share(FAIR)).isInstanceOf(Refusal.class);
    }

    @Test
    void underAnyChangesCapsHoldAllJobsEndAndARestoredPoolGoesOnAlike() {
        for (int seed = 0; seed < 150; seed++) {
            assertThat(play(seed, true)).as("seed %d", seed).isEqualTo(play(seed, false));
        }
    }

    private static List<Event> play(int seed, boolean restoring) {
        Random random = new Random(seed);
        List<Event> events = new ArrayList<>();
        List<Event.Started> running = new ArrayList<>();
        Event.Listener listener = (sequence, time, event) -> {
            events.add(event);
            if (event instanceof Event.Started start) {
                running.add(start);
            }
        };
        Pool pool = Pool.open(PoolSettings.live(Policy.AUTO), List.of(), 0, listener);
        pool.share(FAIR);
        MemoryStore store = new MemoryStore();
        int submitted = 0;
        for (int step = 0; step <= 200 || (pool.view().unfinished() > 0 && step < 2000); step++) {
            int choice = step < 200 ? random.nextInt(24) : 23;
            String owner = "o" + random.nextInt(4);
            if (choice == 0 || step == 0 || step == 200) {
                String worker = "w" + step;
                pool.join(new Offer(
                        worker,
                        "c" + random.nextInt(2),
                        IntStream.range(0, step == 200 ? 2 : 1 + random.nextInt(3))
                                .mapToObj(i -> worker + "-" + i)
                                .toList(),
                        null,
                        Set.of(),
                        Resources.NONE,
                        null));
                pool.share(step == 200 ? FAIR : pool.shares());
            } else if (choice == 1 && !pool.workers().isEmpty()) {
                pool.lose(new TreeSet<>(pool.workers()).first());
            } else if (choice == 2) {
                pool.share(new Note.Shares(random.nextInt(4) > 0, pool.shares().owners())
                        .with(owner, new Share(1 + random.nextInt(3000), random.nextInt(3), 0)));
            } else if (choice == 3 && submitted > 0 && pool.job("j" + (submitted - 1)) != null) {
                pool.change("j" + (submitted - 1), Change.CANCEL);
            } else if (choice < 15) {
                RunTimes times = List.of(
                                RunTimes.unknown(List.of()),
                                RunTimes.onAnyClass(Instances.SECOND),
                                RunTimes.exactly(Map.of("c0", Instances.SECOND, "c1", 3 * Instances.SECOND)))
                        .get(random.nextInt(3));
                pool.submit(new Job(
                        "j" + submitted++,
                        pool.clock(),
                        1 + random.nextInt(9),
                        times,
                        0,
                        JobLaunch.PLAIN,
                        Traits.of("k", 1, random.nextInt(9) == 0 ? null : owner, 1 + random.nextInt(5) / 4),
                        Ties.NONE));
            } else if (!running.isEmpty()) {
                Event.Started start = running.remove(random.nextInt(running.size()));
                pool.finish(
                        start.run().worker(),
                        start.job().id(),
                        start.attempt(),
                        new Result(Result.Kind.SUCCEEDED, 0, "", null, null, null));
            }
            int before = running.size();
            pool.advanceTo(pool.clock() + Instances.SECOND / 2);
            for (OwnerView use : pool.owners(10)) {
                if (pool.shares().fair()
                        && use.share().cap() > 0
                        && running.stream()
                                .skip(before)
                                .anyMatch(start ->
                                        use.owner().equals(start.job().traits().owner()))) {
                    assertThat(use.slots())
                            .as("seed %d", seed)
                            .isLessThanOrEqualTo(use.share().cap());
                }
            }
            if (restoring) {
                pool.save(store);
                pool = store.restore(listener);
            }
        }
        assertThat(events)
                .as("seed %d", seed)
                .filteredOn(Event.Completed.class::isInstance)
                .hasSize(submitted);
        assertThat(store.notes.values()).noneMatch(note -> note instanceof Note.Turn turn && turn.owner() != null);
        return events;
    }

    private void submit(String owner, int count, long weight) {
        for (int i = 0; i < count; i++) {
            live.pool.submit(new Job(
                    "j" + jobs++,
                    live.pool.clock(),
                    weight * 1_000_000,
                    RunTimes.onAnyClass(Instances.SECOND),
                    0,
                    JobLaunch.PLAIN,
                    Traits.of(null, 1, owner, 1),
                    Ties.NONE));
        }
        live.pass(0);
    }

    /** Among the next this many. The job that has run longest ends first. */
    private long startsOf(String owner, int starts) {
        int before = live.all(Event.Started.class).size();
        while (live.all(Event.Started.class).size() < before + starts) {
            Event.Started oldest = live.all(Event.Started.class).stream()
                    .filter(start -> live.pool.job(start.job().id()) != null)
                    .findFirst()
                    .orElseThrow();
            live.pass(1.0 / live.pool.view().machines().size());
            live.finish(oldest.job().id(), Result.Kind.SUCCEEDED);
        }
        return live.all(Event.Started.class).stream()
                .skip(before)
                .limit(starts)
                .filter(start -> owner.equals(start.job().traits().owner()))
                .count();
    }
}
