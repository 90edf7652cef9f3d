package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Jobs that only some workers can run. */
class AbilitiesTest {
    private static final Set<Ability> COMMANDS = Set.of(Ability.COMMANDS);

    @ParameterizedTest
    @EnumSource(Policy.class)
    void noJobStartsWithoutWhatItNeedsAllEndAndARestoredPoolGoesOnAlike(Policy policy) {
        for (int seed = 0; seed < 40; seed++) {
            assertThat(play(policy, seed, true)).as("seed %d", seed).isEqualTo(play(policy, seed, false));
        }
    }

    private static List<Event> play(Policy policy, int seed, boolean restoring) {
        Random random = new Random(seed);
        List<Event> events = new ArrayList<>();
        Map<String, Event.Started> running = new TreeMap<>();
        Event.Listener listener = (sequence, time, event) -> {
            events.add(event);
            if (event instanceof Event.Started start) {
                assertThat(start.job().traits().needs().abilities().isEmpty()
                                || start.run().worker().startsWith("new"))
                        .isTrue();
                running.put(start.job().id(), start);
            }
        };
        Pool pool = Pool.open(PoolSettings.live(policy), List.of(), 0, listener);
        MemoryStore store = new MemoryStore();
        int jobs = 0;
        for (int step = 0; step < 120 || (pool.view().unfinished() > 0 && step < 2000); step++) {
            int choice = step < 120 ? random.nextInt(10) : 9;
            if (choice == 0 || step == 120) {
                boolean able = step == 120 || random.nextBoolean();
                pool.join(offer(
                        (able ? "new" : "old") + step,
                        random.nextBoolean() ? "a" : "b",
                        step == 120 ? 2 : 1 + random.nextInt(2),
                        able ? COMMANDS : Set.of()));
            } else if (choice == 1 && !pool.workers().isEmpty()) {
                List<String> workers = List.copyOf(new TreeSet<>(pool.workers()));
                pool.lose(workers.get(random.nextInt(workers.size())));
            } else if (choice < 6) {
                JobNeeds needs = new JobNeeds(
                        policy == Policy.AUTO ? 1 + random.nextInt(2) : 1,
                        random.nextBoolean() ? COMMANDS : Set.of(),
                        Resources.NONE,
                        null,
                        WorkerNames.ANY);
                pool.submit(new Job(
                        "j" + jobs++,
                        pool.clock(),
                        Instances.SECOND,
                        random.nextBoolean() ? RunTimes.unknown(List.of()) : RunTimes.onAnyClass(Instances.SECOND),
                        0,
                        new JobLaunch(List.of(), 1, 0, JobLaunch.DEFAULT_MAX_LOST_WORKERS, Map.of()),
                        Traits.of(null, 1, null, needs),
                        Ties.NONE));
            } else if (!running.isEmpty()) {
                Event.Started start = running.remove(running.keySet().iterator().next());
                pool.finish(
                        start.run().worker(),
                        start.job().id(),
                        start.attempt(),
                        random.nextInt(4) == 0
                                ? new Result(Result.Kind.FAILED, 1, "", Instances.SECOND, null, null)
                                : new Result(Result.Kind.SUCCEEDED, 0, "", Instances.SECOND, null, null));
            }
            pool.advanceTo(pool.clock() + (step < 120 ? 1 : 60) * Instances.SECOND);
            if (restoring) {
                pool.save(store);
                pool = store.restore(listener);
            }
        }
        assertThat(events)
                .as("seed %d", seed)
                .filteredOn(Event.Completed.class::isInstance)
                .hasSize(jobs);
        return events;
    }

    @Test
    void oneAbleWorkerIsFoundAmongHundredsOfIdleOthers() {
        LiveDriver live = new LiveDriver(Policy.AUTO);
        IntStream.range(0, 300).forEach(i -> live.join("old" + i, "a", 1));
        live.submit("j", RunTimes.unknown(List.of()), Traits.of(null, 1, null, JobNeeds.ONE_SLOT.with(COMMANDS)));
        assertThat(live.all(Event.Held.class)).hasSize(1);

        live.pool.join(offer("new", "a", 1, COMMANDS));
        live.pass(0);

        assertThat(live.startOf("j").run().worker()).isEqualTo("new");
    }

    @Test
    void commandsThatAreMissingDoNotCountAgainstAWorker() {
        LiveDriver live = new LiveDriver(Policy.AUTO);
        live.pool.join(offer("new", "a", 1, COMMANDS));
        for (int status : List.of(126, 127, 1)) {
            live.submit("j" + status, RunTimes.unknown(List.of()), Traits.PLAIN);
            live.pool.finish("new", "j" + status, 1, new Result(Result.Kind.FAILED, status, "", null, null, null));
        }
        assertThat(live.pool.view().workers()).singleElement().matches(worker -> worker.failed() == 1);
    }

    @Test
    void aWorkersOwnProgramThatIsMissingDoesCountAgainstIt() {
        LiveDriver live = new LiveDriver(Policy.AUTO);
        live.pool.join(offer("new", "a", 1, Set.of(Ability.LIMITS, Ability.STOPS)));
        for (int status : List.of(126, 127)) {
            live.submit("j" + status, RunTimes.unknown(List.of()), Traits.PLAIN);
            live.pool.finish("new", "j" + status, 1, new Result(Result.Kind.FAILED, status, "", null, null, null));
        }
        assertThat(live.pool.view().workers()).singleElement().matches(worker -> worker.failed() == 2);
    }

    @Test
    void settingsThatJobsShareCountOnceAgainstTheLimit() {
        LiveDriver live = new LiveDriver(Policy.AUTO);
        JobLaunch launch = new JobLaunch(List.of(), 0, 0, 5, Map.of("directory", "/".repeat(27)));
        live.submit("a", RunTimes.unknown(List.of()), Traits.PLAIN, launch);
        live.submit("b", RunTimes.unknown(List.of()), Traits.PLAIN, launch);
        live.pool.change("a", Change.CANCEL);
        assertThat(live.pool.view().argumentChars()).isEqualTo(100);
        live.pool.change("b", Change.CANCEL);
        assertThat(live.pool.view().argumentChars()).isZero();
    }

    private static Offer offer(String worker, String machineClass, int slots, Set<Ability> abilities) {
        return new Offer(
                worker,
                machineClass,
                IntStream.range(0, slots).mapToObj(i -> worker + "-" + i).toList(),
                null,
                abilities,
                Resources.NONE,
                null);
    }
}
