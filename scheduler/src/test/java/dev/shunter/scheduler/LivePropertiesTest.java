package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random histories of jobs, reports, cancellations, and workers that come and go. */
class LivePropertiesTest {
    @Property(tries = 1000, seed = "11")
    void everyJobEndsOnceAndARebuiltPoolContinuesIdentically(@ForAll long seed, @ForAll Policy policy) {
        History undisturbed = new History(seed, policy, 0);
        assertThat(undisturbed.completed).containsExactlyInAnyOrderElementsOf(undisturbed.submitted);
        assertThat(new History(seed, policy, 1).events).isEqualTo(undisturbed.events);
        assertThat(new History(seed, policy, 9).events).isEqualTo(undisturbed.events);
    }

    @Property(tries = 500, seed = "12")
    void likewiseUnderAutoWhichHasTheMostToRebuild(@ForAll long seed) {
        everyJobEndsOnceAndARebuiltPoolContinuesIdentically(seed, Policy.AUTO);
    }

    @Property(tries = 250, seed = "13")
    void likewiseWithJobsThatAreStoppedAndRequeued(@ForAll long seed, @ForAll Policy any, @ForAll boolean mostlyAuto) {
        Policy policy = mostlyAuto ? Policy.AUTO : any;
        History undisturbed = new History(seed, policy, 0, true);

        assertThat(undisturbed.completed).containsExactlyInAnyOrderElementsOf(undisturbed.submitted);
        assertThat(new History(seed, policy, 1, true).events).isEqualTo(undisturbed.events);
    }

    private static final class History {
        final List<Object> events = new ArrayList<>();
        final List<String> submitted = new ArrayList<>();
        final List<String> completed = new ArrayList<>();

        private final List<Event.Started> orders = new ArrayList<>();
        private final Map<String, Event.Started> running = new TreeMap<>();
        private final Set<String> succeeded = new HashSet<>();
        private final Set<String> ended = new HashSet<>();
        private final Set<String> failed = new HashSet<>();
        private final Map<String, Integer> throttles = new HashMap<>();
        private final Set<String> open = new HashSet<>();
        /** In the order of their arrival. */
        private final Map<String, Job> unfinished = new LinkedHashMap<>();

        private final MemoryStore store = new MemoryStore();
        private final MemoryArchive archive = new MemoryArchive();
        private final Map<String, Ties> arrays = new TreeMap<>();
        private final Random random;
        private final int crashEvery;
        private final int failing;
        private final boolean stopping;

        /** What each worker has, and under auto for half the seeds what jobs ask of that. */
        private final List<Resources> sizes;

        private Pool pool;
        private int steps;
        private int numbered;

        History(long seed, Policy policy, int crashEvery) {
            this(seed, policy, crashEvery, false);
        }

        History(long seed, Policy policy, int crashEvery, boolean stopping) {
            this.stopping = stopping;
            this.random = new Random(seed);
            this.crashEvery = crashEvery;
            this.failing = random.nextInt(3);
            pool = Pool.open(PoolSettings.live(policy), List.of(), 0, new Driver(this::on, archive, 0));
            if (stopping) {
                pool.setStopCost(0);
            }
            boolean counted = policy == Policy.AUTO && random.nextBoolean();
            this.sizes = Stream.generate(() -> counted ? Instances.worker(random) : Resources.NONE)
                    .limit(3)
                    .toList();
            if (policy == Policy.AUTO && random.nextBoolean()) {
                pool.share(new Note.Shares(true, Map.of()));
            }
            for (int i = 0; i < 120; i++) {
                advance(random.nextInt(4));
                act(i);
                advance(0);
            }
            for (int i = 0; i < 10_000 && pool.phase() != Event.Phase.CLOSED; i++) {
                pool.close();
                advance(0);
                List.copyOf(running.values()).forEach(order -> report(order, Result.Kind.SUCCEEDED));
                advance(pool.nextStep() == Long.MAX_VALUE ? 5 : Math.max(5, pool.nextStep() - pool.clock()));
            }
            pool.save(store);
            assertThat(pool.phase()).as("%s", store.jobs).isEqualTo(Event.Phase.CLOSED);
            assertThat(store.jobs).isEmpty();
            assertThat(store.machines).isEmpty();
            assertThat(store.notes).isEmpty();
        }

        private void act(int turn) {
            List<String> machines = Stream.of("m" + random.nextInt(6), "m" + random.nextInt(6))
                    .distinct()
                    .toList();
            String worker = "w" + random.nextInt(3);
            if (stopping && random.nextInt(4) == 0) {
                stopOrAnswer();
            }
            int choice = random.nextInt(28);
            if (choice < 8) {
                Map<String, Long> times = new HashMap<>();
                random.ints(2, 0, 3).forEach(k -> times.put("c" + k, (long) random.nextInt(20)));
                Ties ties = ties(turn);
                submit(
                        null,
                        new Job(
                                ties.array() == null ? "j" + turn : ties.array() + "." + turn,
                                pool.clock(),
                                random.nextInt(3),
                                switch (random.nextInt(8)) {
                                    case 0 -> RunTimes.unknown(List.of());
                                    case 1 -> RunTimes.unknown(List.copyOf(new TreeSet<>(times.keySet())));
                                    case 2 -> RunTimes.onAnyClass(random.nextInt(20));
                                    case 3 -> RunTimes.exactly(times).orOnAnyOtherClass(7);
                                    default -> RunTimes.exactly(times);
                                },
                                0,
                                new JobLaunch(
                                        List.of(),
                                        random.nextInt(3),
                                        15L * random.nextInt(2),
                                        1 + random.nextInt(3),
                                        Map.of("label.name", "n" + random.nextInt(3))),
                                traits(),
                                ties));
            } else if (choice < 14 && !orders.isEmpty()) {
                report(
                        orders.get(Math.max(0, orders.size() - 1 - random.nextInt(5))),
                        random.nextInt(3) < failing
                                ? Result.Kind.FAILED
                                : List.of(Result.Kind.values()).get(random.nextInt(4)));
            } else if (choice < 16) {
                Resources size = sizeOf(worker);
                pool.join(new Offer(
                        worker,
                        "c" + (size.isEmpty() ? random.nextInt(3) : worker.charAt(1) % 2),
                        machines,
                        null,
                        Set.of(Ability.LIMITS, Ability.STOPS),
                        size,
                        null));
            } else if (choice == 16) {
                pool.drain(machines, worker);
            } else if (choice == 17) {
                pool.leave(machines, worker);
            } else if (choice == 18) {
                pool.lose(worker);
            } else if (choice == 19) {
                pool.reportFault(worker, random.nextInt(3) == 0 ? "unwell" : null);
            } else if (choice == 20) {
                advance(random.nextInt(8) == 0 ? 40 * Instances.SECOND : 0);
                try {
                    pool.resume(List.of(machines.get(0)));
                } catch (Refusal e) {
                    assertThat(e.reason()).isIn(Refusal.Reason.INVALID, Refusal.Reason.UNKNOWN_MACHINE);
                }
            } else if (choice == 21 && !archive.ends.isEmpty()) {
                Event.Completed end = List.copyOf(archive.ends.values()).get(random.nextInt(archive.ends.size()));
                Job job = end.job();
                if (pool.job(job.id()) == null) {
                    submit(
                            new RerunOf(end.attempt(), end.result().kind(), null),
                            new Job(
                                    job.id(),
                                    pool.clock(),
                                    job.weight(),
                                    job.times(),
                                    0,
                                    job.launch(),
                                    job.traits(),
                                    job.ties()));
                }
            } else {
                submitted.stream()
                        .filter(id -> pool.job(id) != null)
                        .skip(random.nextInt(4))
                        .findFirst()
                        .ifPresent(id -> {
                            String array = pool.job(id).ties().array();
                            if (choice > 23) {
                                update(turn % 2 == 0 ? array : null, id);
                            } else if (array != null && turn % 2 == 0) {
                                sweep(array, choice == 22);
                            } else if (choice == 22
                                    && running.values().stream()
                                            .noneMatch(start -> start.job().id().equals(id))) {
                                pool.change(id, new Change.Reweight(random.nextInt(5)));
                            } else {
                                pool.change(id, Change.CANCEL);
                            }
                        });
            }
        }

        private Resources sizeOf(String worker) {
            return sizes.get(worker.charAt(1) - '0');
        }

        private Resources anyNeeds() {
            return Instances.partOf(sizes.get(random.nextInt(3)), random);
        }

        private Traits traits() {
            Traits traits = Instances.traits(random, pool.settings().policy() == Policy.AUTO ? 3 : 1);
            traits = stopping && random.nextInt(4) > 0 ? traits.withResumable(true) : traits;
            return traits.withNeeds(traits.needs().with(anyNeeds()));
        }

        /** Mostly a worker says that a run has stopped, as it was told to. Otherwise a user asks for that. */
        private void stopOrAnswer() {
            List<Event.Started> runs = List.copyOf(running.values());
            for (Event.Started run : runs) {
                Progress.Current current = pool.view(run.job().id()) == null
                        ? null
                        : pool.view(run.job().id()).progress().current();
                if (current != null && current.stop() != null) {
                    report(run, Result.Kind.CANCELLED);
                    return;
                }
            }
            if (!runs.isEmpty()) {
                Job job = runs.get(random.nextInt(runs.size())).job();
                try {
                    if (job.ties().array() == null) {
                        pool.change(job.id(), Change.REQUEUE);
                    } else {
                        pool.changeAll(new Selector(job.ties().array(), null), Change.REQUEUE);
                    }
                } catch (Refusal e) {
                    assertThat(e.reason()).isEqualTo(Refusal.Reason.NOT_WAITING);
                }
                advance(0);
            }
        }

        private void update(String array, String job) {
            Update update = switch (random.nextInt(7)) {
                case 0 -> Update.ofHold(true);
                case 1, 2 -> Update.ofHold(false);
                case 3 -> Update.ofThrottle(random.nextInt(3));
                case 4 -> Update.ofTimeLimit(9L);
                case 5 -> new Update(null, 1, null, null, null, null, pool.clock() + random.nextInt(9), Map.of());
                default ->
                    new Update(
                            null,
                            null,
                            1,
                            random.nextBoolean() ? List.of() : List.of("c" + random.nextInt(3)),
                            null,
                            null,
                            null,
                            anyNeeds().toMap());
            };
            try {
                if (array == null) {
                    pool.change(job, update);
                } else {
                    pool.changeAll(new Selector(array, null), update);
                    throttles.compute(array, (unused, old) -> update.throttle() != null ? update.throttle() : old);
                }
            } catch (Refusal e) {
                assertThat(e.reason()).isIn(Refusal.Reason.NOT_WAITING, Refusal.Reason.INVALID);
            }
        }

        private Ties ties(String array, int size, List<String> after, int throttle) {
            int way = random.nextInt(5);
            return new Ties(
                    array,
                    size,
                    after,
                    Set.copyOf(way == 0 ? after : List.of()),
                    Set.copyOf(way == 1 ? after : List.of()),
                    after.stream()
                            .filter(id -> way == 2 && !arrays.containsKey(id))
                            .collect(Collectors.toSet()),
                    Set.of(),
                    random.nextInt(6) == 0,
                    throttle,
                    random.nextInt(12) == 0,
                    random.nextInt(8) == 0 ? pool.clock() + random.nextInt(20) : 0);
        }

        private void sweep(String array, boolean reweight) {
            try {
                assertThat(
                                reweight
                                        ? pool.changeAll(new Selector(array, null), new Change.Reweight(4))
                                        : pool.changeAll(
                                                new Selector(random.nextBoolean() ? array : null, null), Change.CANCEL))
                        .isPositive();
            } catch (Refusal e) {
                assertThat(e.reason()).isEqualTo(Refusal.Reason.NOT_WAITING);
            }
        }

        /** An array's jobs all come after the same ids, and it may never get all that it announces. */
        private Ties ties(int turn) {
            List<String> known =
                    Stream.concat(submitted.stream(), arrays.keySet().stream()).toList();
            List<String> after = known.isEmpty() || random.nextInt(3) > 0
                    ? List.of()
                    : random.ints(1 + random.nextInt(2), Math.max(0, known.size() - 6), known.size())
                            .mapToObj(known::get)
                            .toList();
            return random.nextInt(5) > 1
                    ? ties(null, 0, after, 0)
                    : arrays.computeIfAbsent("a" + turn / 30, name -> ties(name, 2, after, random.nextInt(3)));
        }

        private void submit(RerunOf rerun, Job job) {
            try {
                if (rerun == null) {
                    pool.submit(job);
                } else {
                    pool.submitAgain(job, rerun, Update.NONE);
                }
                submitted.add(job.id());
                if (pool.job(job.id()) != null) {
                    unfinished.put(job.id(), job);
                }
                if (job.ties().throttle() > 0 && pool.hasArray(job.ties().array())) {
                    throttles.putIfAbsent(job.ties().array(), job.ties().throttle());
                }
            } catch (Refusal e) {
                assertThat(e.reason()).isEqualTo(rerun == null ? null : Refusal.Reason.HAS_DEPENDENTS);
            }
        }

        private void report(Event.Started order, Result.Kind kind) {
            pool.finish(
                    order.run().worker(),
                    order.job().id(),
                    order.attempt(),
                    new Result(
                            kind,
                            0,
                            "",
                            null,
                            new Usage(random.nextInt(99), 5, kind == Result.Kind.FAILED && random.nextInt(4) == 0),
                            null));
        }

        private void advance(long time) {
            long until = pool.clock() + time;
            do {
                if (crashEvery > 0 && ++steps % crashEvery == 0) {
                    pool.save(store);
                    pool = store.restore(new Driver(this::on, archive, 0));
                }
            } while (pool.step(until));
        }

        private void on(long sequence, long time, Event event) {
            events.add(List.of(time, event));
            assertThat(sequence).isEqualTo(event instanceof Event.LimitChanged ? numbered : ++numbered);
            if (event instanceof Event.MachineChanged change) {
                if (change.change() == Event.Membership.JOINED || change.change() == Event.Membership.RESUMED) {
                    open.add(change.machine());
                } else {
                    open.remove(change.machine());
                }
            } else if (event instanceof Event.Started start) {
                assertThat(start.run().machines())
                        .hasSize(start.job().traits().slots())
                        .isSubsetOf(open);
                assertThat(running.values())
                        .noneMatch(other -> other.job().id().equals(start.job().id()));
                start.run()
                        .machines()
                        .forEach(machine ->
                                assertThat(running.put(machine, start)).isNull());
                orders.add(start);
                checkConditions(start.job(), time);
                checkResources(start);
            } else if (event instanceof Event.Requeued requeued) {
                requeued.run()
                        .machines()
                        .forEach(machine -> assertThat(running.remove(machine)).isNotNull());
            } else if (event instanceof Event.Completed end) {
                completed.add(end.job().id());
                unfinished.remove(end.job().id());
                archive.ends.put(end.job().id(), end);
                ended.add(end.job().id());
                (end.result().kind() == Result.Kind.SUCCEEDED ? succeeded : failed)
                        .add(end.job().id());
                Note.Tally tally = end.tally();
                if (tally != null && tally.isOver()) {
                    ended.add(tally.array());
                    (tally.succeeded() == tally.accepted() ? succeeded : failed).add(tally.array());
                }
                if (tally != null && tally.ended() == tally.accepted()) {
                    throttles.remove(tally.array());
                }
                running.values()
                        .removeIf(start -> start.job().id().equals(end.job().id()));
            }
        }

        private void checkResources(Event.Started start) {
            Resources size = sizeOf(start.run().worker());
            List<Event.Started> together = running.values().stream()
                    .filter(other -> other.run().worker().equals(start.run().worker()))
                    .distinct()
                    .toList();
            Instances.assertWithin(
                    size, together.stream().map(other -> other.job().traits().needs()));
            assertThat(start.run().gpus())
                    .hasSize((int) start.job().traits().needs().resources().amountOf("gpus"));
            assertThat(together.stream().flatMap(other -> other.run().gpus().stream()))
                    .doesNotHaveDuplicates()
                    .allMatch(gpu -> gpu < size.amountOf("gpus"));
        }

        private boolean hasMet(Ties ties, String id) {
            if (ties.afterStart().contains(id)) {
                return ended.contains(id)
                        || orders.stream().anyMatch(start -> start.job().id().equals(id));
            } else if (ties.afterAny().contains(id)) {
                return ended.contains(id);
            }
            return (ties.needsSuccessOf(id) ? succeeded : failed).contains(id);
        }

        private void checkConditions(Job job, long time) {
            Ties ties = job.ties();
            assertThat(job.ties().after()).allMatch(id -> hasMet(ties, id));
            if (ties.singleton()) {
                assertThat(unfinished.values().stream()
                                .takeWhile(other -> !other.id().equals(job.id())))
                        .noneMatch(other ->
                                other.launch().name().equals(job.launch().name())
                                        && Objects.equals(
                                                other.traits().owner(),
                                                job.traits().owner()));
            }
            assertThat(ties.hold()).isFalse();
            assertThat(time).isGreaterThanOrEqualTo(ties.begin());
            int throttle = throttles.getOrDefault(job.ties().array(), 0);
            assertThat(running.values().stream()
                            .distinct()
                            .filter(start -> Objects.equals(
                                    start.job().ties().array(), job.ties().array())))
                    .hasSizeLessThanOrEqualTo(throttle == 0 ? Integer.MAX_VALUE : throttle);
        }
    }
}
