package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Short jobs that are handed ahead, with workers that hear and are heard late. */
class HandAheadTest {
    private static final long MILLI = 1000;

    /** One slot, which keeps to the protocol. */
    private static final class Slot {
        final Deque<Event.Started> waiting = new ArrayDeque<>();
        Event.Started running;
        long endsAt;
        long waitingSince;
    }

    private static final class Worker {
        final Deque<Event> orders = new ArrayDeque<>();
        final Deque<Runnable> reports = new ArrayDeque<>();
        final Map<String, Slot> slots = new TreeMap<>();
        final Set<String> handed = new HashSet<>();
    }

    private static final class Cluster {
        final List<Event> events = new ArrayList<>();
        /** When each job and attempt really began. */
        final Map<String, Long> runs = new LinkedHashMap<>();

        final Map<String, Long> times = new HashMap<>();
        final Map<String, Worker> workers = new TreeMap<>();
        final MemoryStore store = new MemoryStore();
        final MemoryArchive archive = new MemoryArchive();
        final Random random;
        final boolean crashing;
        Pool pool;
        Consumer<Pool> deferred;
        String deferredId;
        int failOneIn = Integer.MAX_VALUE;
        long numbered;

        Cluster(long seed, boolean crashing, boolean fair) {
            this.random = new Random(seed);
            this.crashing = crashing;
            pool = Pool.open(PoolSettings.live(Policy.AUTO), List.of(), 0, new Driver(this::on, archive, 0));
            pool.share(new Note.Shares(fair, Map.of()));
        }

        void on(long sequence, long time, Event event) {
            boolean order = event instanceof Event.Handed || event instanceof Event.Recalled;
            assertThat(sequence).isEqualTo(order ? numbered : ++numbered);
            events.add(event);
            if (event instanceof Event.Completed end) {
                archive.ends.put(end.job().id(), end);
            }
            workers.values().forEach(worker -> worker.orders.add(event));
        }

        void join(String name, String machineClass, int slots) {
            Worker worker = new Worker();
            IntStream.range(0, slots).forEach(slot -> worker.slots.put(name + "-" + slot, new Slot()));
            workers.put(name, worker);
            pool.join(new Offer(
                    name,
                    machineClass,
                    List.copyOf(worker.slots.keySet()),
                    null,
                    Set.of(Ability.AHEAD),
                    Resources.NONE,
                    null));
        }

        void submit(String id, long expectedMillis, long actualMillis, Traits traits, JobLaunch launch, Ties ties) {
            times.put(id, actualMillis * MILLI);
            pool.submit(new Job(
                    id, pool.clock(), 1_000_000, RunTimes.onAnyClass(expectedMillis * MILLI), 0, launch, traits, ties));
        }

        void submitMany(String owner, int count, long millis) {
            IntStream.range(0, count)
                    .forEach(i -> submit(
                            owner + i, millis, millis, Traits.of(null, 1, owner, 1), JobLaunch.PLAIN, Ties.NONE));
        }

        /** A millisecond at a time. Each message is held up by about five. */
        void pass(int millis) {
            for (int i = 0; i < millis; i++) {
                advance(MILLI);
                workers.forEach(this::work);
                if (deferred != null && !pool.isRecalling() && !pool.recall(new Selector(deferredId, null))) {
                    change();
                }
            }
        }

        private void change() {
            try {
                deferred.accept(pool);
            } catch (Refusal e) {
                assertThat(e.getMessage()).doesNotContain("handed");
            }
            deferred = null;
            advance(0);
        }

        private void advance(long time) {
            // A recall is not saved, and one that was made again would draw other random numbers.
            if (crashing && deferred == null && pool.clock() % (7 * MILLI) == 0) {
                pool.save(store);
                pool = store.restore(new Driver(this::on, archive, 0));
            }
            pool.advanceTo(pool.clock() + time);
        }

        private void work(String name, Worker worker) {
            for (boolean hears = random.nextInt(5) == 0; hears && !worker.orders.isEmpty(); ) {
                obey(name, worker, worker.orders.remove());
            }
            for (Slot slot : worker.slots.values()) {
                if (!slot.waiting.isEmpty() && pool.clock() - slot.waitingSince > 1250 * MILLI) {
                    giveBack(name, worker, slot);
                }
                if (slot.running != null && slot.endsAt <= pool.clock()) {
                    Event.Started over = slot.running;
                    Result result = new Result(
                            random.nextInt(failOneIn) == 0 ? Result.Kind.FAILED : Result.Kind.SUCCEEDED,
                            0,
                            "",
                            null,
                            null,
                            null);
                    worker.reports.add(() -> pool.finish(name, over.job().id(), over.attempt(), result));
                    begin(slot, slot.waiting.poll());
                }
            }
            for (boolean heard = random.nextInt(5) == 0;
                    heard && !worker.reports.isEmpty() && pool.phase() != Event.Phase.CLOSED;
                    advance(0)) {
                worker.reports.remove().run();
            }
        }

        private void obey(String name, Worker worker, Event event) {
            if (event instanceof Event.Handed next
                    && next.start().run().worker().equals(name)) {
                Slot slot = worker.slots.get(next.start().run().machine());
                worker.handed.add(next.start().job().id());
                slot.waitingSince = slot.waiting.isEmpty() ? pool.clock() : slot.waitingSince;
                if (slot.running == null) {
                    begin(slot, next.start());
                } else {
                    slot.waiting.add(next.start());
                }
            } else if (event instanceof Event.Started start
                    && start.run().worker().equals(name)
                    && !worker.handed.remove(start.job().id())) {
                assertThat(worker.slots.get(start.run().machine()).running).isNull();
                begin(worker.slots.get(start.run().machine()), start);
            } else if (event instanceof Event.Recalled recall && recall.worker().equals(name)) {
                giveBack(name, worker, worker.slots.get(recall.machine()));
            } else if (event instanceof Event.MachineChanged change
                    && change.worker().equals(name)) {
                giveBack(name, worker, worker.slots.get(change.machine()));
            }
        }

        private void begin(Slot slot, Event.Started start) {
            slot.running = start;
            if (start != null) {
                slot.endsAt = pool.clock() + times.get(start.job().id());
                assertThat(runs.put(start.job().id() + "#" + start.attempt(), pool.clock()))
                        .as("an attempt runs once")
                        .isNull();
            }
        }

        private void giveBack(String name, Worker worker, Slot slot) {
            List<String> jobs =
                    slot.waiting.stream().map(start -> start.job().id()).toList();
            slot.waiting.clear();
            jobs.forEach(worker.handed::remove);
            worker.reports.add(() -> pool.takeBack(name, jobs));
        }

        <T> List<T> all(Class<T> type) {
            return events.stream().filter(type::isInstance).map(type::cast).toList();
        }
    }

    private static Cluster history(long seed, boolean crashing) {
        Cluster cluster = new Cluster(seed, crashing, seed % 2 == 0);
        Random random = cluster.random;
        cluster.failOneIn = 3 + random.nextInt(40);
        cluster.join("w", "c0", 2);
        for (int turn = 0; turn < 150; turn++) {
            cluster.pass(random.nextInt(6));
            int choice = random.nextInt(40);
            String worker = cluster.workers.keySet().stream()
                    .skip(random.nextInt(2))
                    .findFirst()
                    .orElse(null);
            if (cluster.deferred != null && choice != 0) {
                continue;
            }
            if (choice < 2 && worker != null) {
                cluster.workers.remove(worker);
                cluster.pool.lose(worker);
            } else if (choice < 5) {
                cluster.join("w" + turn, "c" + random.nextInt(2), 1 + random.nextInt(2));
            } else if (choice == 5 && worker != null) {
                cluster.pool.drain(List.of(worker + "-0"), worker);
            } else if (choice < 12) {
                String id = choice % 3 == 0 ? "a" + turn / 50 : "j" + random.nextInt(turn + 1);
                Update update = choice % 4 == 0 ? Update.ofThrottle(random.nextInt(4)) : Update.ofHold(choice % 4 == 1);
                cluster.deferredId = id;
                cluster.deferred = pool -> {
                    if (!pool.hasArray(id)) {
                        pool.change(id, Change.CANCEL);
                    } else if (choice == 6) {
                        pool.changeAll(new Selector(id, null), Change.CANCEL);
                    } else {
                        pool.changeAll(new Selector(id, null), update);
                    }
                };
            } else {
                String array = random.nextBoolean() ? "a" + turn / 50 : null;
                int expected = 1 + random.nextInt(20);
                cluster.submit(
                        array == null ? "j" + turn : array + "." + turn,
                        random.nextInt(25) == 0 ? 2000 : expected,
                        random.nextInt(80) == 0 ? 1400 : expected,
                        Traits.of(null, 1, "o" + random.nextInt(8) / 7, random.nextInt(25) == 0 ? 2 : 1),
                        new JobLaunch(List.of(), random.nextInt(2), 0, random.nextInt(12) == 0 ? 1 : 5, Map.of()),
                        array == null ? Ties.NONE : Ties.of(array, 50, List.of()));
            }
        }
        cluster.join("last", "c0", 2);
        cluster.failOneIn = Integer.MAX_VALUE;
        for (int round = 0; round < 5000 && cluster.pool.phase() != Event.Phase.CLOSED; round++) {
            if (cluster.deferred == null) {
                cluster.pool.close();
            }
            cluster.pass(20);
        }
        return cluster;
    }

    @Property(tries = 60, seed = "21")
    void everyRunHasItsStartEveryJobEndsOnceAndARebuiltPoolGoesOnIdentically(@ForAll long seed) {
        Cluster cluster = history(seed, false);

        assertThat(cluster.all(Event.Completed.class))
                .extracting(end -> end.job().id())
                .containsExactlyInAnyOrderElementsOf(cluster.times.keySet());
        assertThat(cluster.all(Event.Started.class))
                .extracting(start -> start.job().id() + "#" + start.attempt())
                .doesNotHaveDuplicates()
                .containsAll(cluster.runs.keySet());
        assertThat(cluster.all(Event.Started.class))
                .noneMatch(start -> start.job().ties().hold());
        assertThat(cluster.all(Event.Completed.class))
                .filteredOn(end -> end.result().kind() == Result.Kind.SUCCEEDED)
                .allMatch(end -> cluster.runs.containsKey(end.job().id() + "#" + end.attempt()));
        assertThat(cluster.all(Event.Handed.class))
                .allMatch(next -> next.start().job().launch().maxLostWorkers() > 1
                        && next.start().run().expectedTime() < 1000 * MILLI);
        assertThat(history(seed, true).events).isEqualTo(cluster.events);
    }

    @Test
    void aSlotNeverWaitsForTheRouterAndABetterJobWaitsUnderASecond() {
        Cluster cluster = new Cluster(1, false, true);
        cluster.join("w", "c", 1);
        cluster.submitMany("ada", 300, 10);
        cluster.pass(1000);
        cluster.submit("better", 1, 1, Traits.of(null, 1, "ada", 1), JobLaunch.PLAIN, Ties.NONE);
        cluster.pass(2050);

        assertThat(cluster.runs).hasSize(301);
        assertThat(cluster.runs.get("better#1")).isBetween(1000 * MILLI, 1400 * MILLI);
    }

    @Test
    void anotherOwnerStillGetsTheirShareAndBothAreHandedJobs() {
        Cluster cluster = new Cluster(1, false, true);
        cluster.join("w", "c", 2);
        cluster.submitMany("ada", 2000, 5);
        cluster.pass(500);
        cluster.submitMany("bo", 1000, 20);
        cluster.pass(400);
        cluster.runs.clear();
        cluster.pass(2000);

        assertThat(cluster.runs.keySet().stream()
                        .filter(run -> run.startsWith("ada"))
                        .count())
                .isBetween(360L, 440L);
        assertThat(cluster.runs.keySet().stream()
                        .filter(run -> run.startsWith("bo"))
                        .count())
                .isBetween(90L, 110L);
    }

    @Test
    void aWideJobStartsUnderAStreamOfShortOnes() {
        Cluster cluster = new Cluster(1, false, false);
        cluster.join("w", "c", 2);
        cluster.submit("wide", 50, 50, Traits.of(null, 1, "bo", 2), JobLaunch.PLAIN, Ties.NONE);
        cluster.submitMany("ada", 5000, 5);
        cluster.pass(100);
        cluster.submit("late", 1, 1, Traits.of(null, 1, "bo", 2), JobLaunch.PLAIN, Ties.NONE);
        cluster.pass(500);

        assertThat(cluster.runs).containsKeys("wide#1", "late#1");
    }

    @Test
    void theJobsOfALostWorkerMayAllHaveRunAndNoneIsHandedAheadAgain() {
        Cluster cluster = new Cluster(1, false, true);
        cluster.join("w", "c", 1);
        cluster.submitMany("ada", 3, 10);
        cluster.pool.advanceTo(0);
        assertThatThrownBy(() -> cluster.pool.change("ada2", Change.CANCEL)).hasMessageContaining("recall it first");
        cluster.workers.clear();
        cluster.pool.lose("w");
        cluster.join("next", "c", 1);
        cluster.pass(300);

        assertThat(cluster.runs).containsOnlyKeys("ada0#2", "ada1#2", "ada2#2");
        assertThat(cluster.all(Event.Handed.class)).hasSize(2);
        assertThat(cluster.all(Event.Requeued.class))
                .extracting(requeue -> requeue.setbacks().lostWorkers())
                .containsExactly(1, 1, 1);
    }
}
