package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventDigest;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.ReplayInputs;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Publisher;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.LimitChange;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Eight replay pools of all policies and a live one of {@code auto}, under each kind of fault in a seeded order. {@code -Dfaults=20} gives the long
 * form, with 8,000 jobs or {@code -Dfaults.jobs} for each, and {@code -Dfaults.seed} another order.
 */
@Tag("extended")
class FaultIT extends LiveTest {
    private static final int FAULTS = Integer.getInteger("faults", 6);
    private static final int POOLS = 8;
    private static final int JOBS = Integer.getInteger("faults.jobs", 8000) * FAULTS;
    private static final int LIVE_JOBS_PER_FAULT = 20;
    private static final int TASKS = 4;
    private static final int BRIEF_JOBS = 100;
    private static final int COUNT = 100 * FAULTS;
    private static final long LIMIT = 86_400_000_000L;

    /** The single jobs, three arrays, one job with its rerun, and one that is held until an update lets it begin. */
    private static final int RUNS_PER_FAULT = LIVE_JOBS_PER_FAULT + 3 * TASKS + 3;

    private enum Fault {
        KILL,
        KILL_AND_DELETE_STATE,
        PAUSE_PAST_SESSION,
        SECOND_ROUTER_JOINS_AND_LEAVES,
        RESTART_BROKER,
        LOSE_OFFSETS
    }

    private final Random random = new Random(Long.getLong("faults.seed", 1));
    private final int port = freePort();
    private final List<Child> routers = new ArrayList<>();
    private final List<String> homes = new ArrayList<>();
    private final Set<String> rerun = new HashSet<>();
    private EmbeddedBroker broker;
    private EventLog live;

    @Test
    void faultsChangeNoEventAndRunNoJobTwice() throws IOException {
        broker = EmbeddedBroker.start(directory.resolve("kafka"), port);
        List<SpecificRecordBase> inputs = ReplayInputs.of(POOLS, JOBS, List.of(Policy.values()));
        Map<String, List<Integer>> undisturbed = undisturbed(inputs);

        cluster = new Cluster(broker.bootstrapServers(), "shaken");
        startRouter("a");
        // Every outage of a router outlasts this lease, and every outage of the broker the worker's patience to send.
        send(new OpenPool("p", null, null, null, List.of(), 6_000_000L, null), job("throughout", "hold", "go"));
        environment.put("SHUNTER_KAFKA_MAX_BLOCK_MS", "2000");
        Child worker = worker("--class cpu --slots 3 --gpus 2 --memory 1G");
        Child brisk = client("worker --pool s --class cpu --slots 2", "sh", "-c", "echo $SHUNTER_JOB >> brief.txt")
                .says("Joined");
        Child counting = client("worker --pool r --class cpu --slots 1").says("Joined");
        Child mended = client("worker --pool m --name mended --class cpu --slots 1", "true")
                .says("Joined");
        Child spare = client("worker --pool m --name spare --class cpu --slots 1", "true")
                .says("Joined");
        environment.clear();
        live = new EventLog(cluster, "p");
        live.awaitOne(Start.class, start -> true);

        List<Fault> faults = new ArrayList<>(IntStream.range(0, FAULTS)
                .mapToObj(i -> List.of(Fault.values()).get(i % Fault.values().length))
                .toList());
        Collections.shuffle(faults, random);
        try (Publisher publisher = new Publisher(cluster);
                EventDigest digest = new EventDigest(cluster)) {
            for (int round = 0; round < FAULTS; round++) {
                List<SpecificRecordBase> slice =
                        inputs.subList(inputs.size() * round / FAULTS, inputs.size() * (round + 1) / FAULTS);
                int third = slice.size() / 3;
                int sent = JOBS * round / FAULTS + third;
                slice.subList(0, third).forEach(publisher::send);
                // Every second fault strikes while the last is still being recovered from. The others wait until the
                // routers are at work again, and strike as they take on more.
                if (round % 2 == 0) {
                    await().pollInSameThread()
                            .pollInterval(Duration.ofMillis(10))
                            .until(() -> digest.arrivals() > sent - third / 2);
                }
                for (int i = 0; i < LIVE_JOBS_PER_FAULT; i++) {
                    String id = "live-" + round + "-" + i;
                    publisher.send(
                            i % 2 == 0
                                    ? job(id)
                                    : JobSubmission.newBuilder()
                                            .setPool("p")
                                            .setJob(id)
                                            .setKind("wide")
                                            .setSlots(1 + i % 4 / 2)
                                            .setGpus(i % 3)
                                            .setMemory(600L << 20)
                                            .build());
                }
                sendTiedJobs(round, publisher);
                sendBriefJobs(round, publisher);
                stopCounter(round, publisher);
                sendSteeredJobs(round, publisher);
                sendAdministeredJobs(round, publisher);
                slice.subList(third, slice.size()).forEach(publisher::send);
                System.out.println("Fault " + (round + 1) + ": " + faults.get(round) + " with " + routers.size()
                        + " router(s), at job " + digest.arrivals());
                inject(faults.get(round));
            }
            Map<String, List<Integer>> shaken = digest.whenClosed(POOLS);
            undisturbed.forEach((pool, hashes) -> assertSameEvents(pool, hashes, shaken.get(pool)));
            System.out.println(digest.read() + " events equal those of the undisturbed run");
        }

        assertThat(runs()).as("held jobs").noneMatch(run -> run.startsWith("steered") || run.startsWith("late"));
        for (int round = 0; round < FAULTS; round++) {
            send(
                    update("steered" + round, JobUpdate.newBuilder().setHold(false)),
                    update("late" + round, JobUpdate.newBuilder().setBegin(Instant.now())));
        }
        write("go", "");
        awaitCounter();
        counting.signal("TERM").exits(0);
        awaitBriefJobs();
        awaitAdministeredJobs();
        Stream.of(brisk, mended, spare).forEach(each -> each.signal("TERM").exits(0));
        int liveRuns = 1 + FAULTS * RUNS_PER_FAULT;
        try (Publisher publisher = new Publisher(cluster)) {
            await().pollInSameThread().until(() -> {
                rerunFailures(publisher);
                return live.of(Completion.class).size() >= liveRuns
                        && live.of(Rejection.class).size() >= FAULTS;
            });
        }
        assertThat(live.of(Completion.class))
                .hasSize(liveRuns)
                .allMatch(end -> (end.getOutcome() == Outcome.SUCCEEDED)
                        != (end.getJob().startsWith("flaky") && end.getAttempt() == 1))
                .extracting(Completion::getJob, Completion::getAttempt)
                .doesNotHaveDuplicates();
        assertThat(live.of(Rejection.class))
                .as("the second request for each rerun, and no input read twice")
                .hasSize(FAULTS);
        assertThat(live.of(Requeue.class)).isEmpty();
        assertThat(live.all().stream()
                        .filter(event -> (event instanceof Start || event instanceof Completion)
                                && Records.job(event).matches("live-.*[13579]"))
                        .map(event -> event instanceof Start))
                .as("one at a time, for their memory")
                .containsExactlyElementsOf(IntStream.range(0, FAULTS * LIVE_JOBS_PER_FAULT)
                        .mapToObj(i -> i % 2 == 0)
                        .toList());
        assertEachArrayStartedAfterTheOneBefore();
        assertSteeredJobsKeptToTheirUpdates();
        live.assertNoGapOrRepeat();
        live.close();
        assertThat(runs()).hasSize(liveRuns);
        System.out.println(liveRuns + " live runs each happened once");
        worker.signal("TERM").exits(0);
    }

    /** Shows the first events that differ, since their hashes say nothing of the cause. */
    private void assertSameEvents(String pool, List<Integer> calm, List<Integer> shaken) {
        int index = Arrays.mismatch(calm.toArray(), shaken.toArray());
        assertThat(index)
                .as(() -> "Undisturbed: %s%nShaken: %s"
                        .formatted(eventsAround("calm", pool, index), eventsAround("shaken", pool, index)))
                .isNegative();
    }

    private List<SpecificRecordBase> eventsAround(String prefix, String pool, int index) {
        try (Cluster named = new Cluster(broker.bootstrapServers(), prefix);
                EventLog events = new EventLog(named, pool)) {
            events.awaitOne(PoolChange.class, change -> change.getPhase() == Phase.CLOSED);
            return events.all().stream().skip(Math.max(0, index - 2)).limit(5).toList();
        }
    }

    /** Jobs to be handed ahead, in a pool of their own, with a cancel that has to recall one. */
    private static void sendBriefJobs(int round, Publisher publisher) {
        for (int i = 0; i < BRIEF_JOBS; i++) {
            publisher.send(SubmitJob.newBuilder()
                    .setPool("s")
                    .setJob(round + "-" + i)
                    .setTime(Map.of("cpu", 2000L))
                    .build());
        }
        publisher.send(new CancelJob("s", round + "-" + (BRIEF_JOBS - 1)));
    }

    private void awaitBriefJobs() {
        try (EventLog events = new EventLog(cluster, "s")) {
            List<Completion> ends = events.awaitCount(FAULTS * BRIEF_JOBS, Completion.class, end -> true);
            assertThat(ends)
                    .allMatch(end -> end.getAttempt() == 1)
                    .extracting(Completion::getJob)
                    .doesNotHaveDuplicates();
            assertThat(events.of(Assignment.class))
                    .anyMatch(assigned -> assigned.getReason().equals("returned"));
            assertThat(read("brief.txt").lines())
                    .doesNotHaveDuplicates()
                    .containsAll(ends.stream()
                            .filter(end -> end.getOutcome() == Outcome.SUCCEEDED)
                            .map(Completion::getJob)
                            .toList())
                    .isSubsetOf(
                            events.of(Start.class).stream().map(Start::getJob).toList());
            events.assertNoGapOrRepeat();
        }
    }

    /** In a pool of their own, under this round's limit: a job for a worker that is paused throughout, one for the other, and one that is too long. */
    private static void sendAdministeredJobs(int round, Publisher publisher) {
        if (round == 0) {
            publisher.send(new PauseWorkers("m", List.of("mended"), "faults", null, null));
            publisher.send(new RulesChange("m", null, LIMIT, null, null));
        }
        JobSubmission.Builder job = JobSubmission.newBuilder().setPool("m");
        publisher.send(job.setJob("mended" + round).setOn(List.of("mended")).build());
        publisher.send(job.setJob("spare" + round)
                .setOn(List.of())
                .setNotOn(List.of("mended"))
                .build());
        publisher.send(job.setJob("long" + round).setTimeLimit(2 * LIMIT).build());
        // The next round's jobs get it, so it must outlast this round's fault.
        publisher.send(new RulesChange("m", null, LIMIT + round + 1, null, null));
    }

    private void awaitAdministeredJobs() {
        try (EventLog events = new EventLog(cluster, "m")) {
            events.awaitCount(FAULTS, Completion.class, end -> end.getJob().startsWith("spare"));
            assertThat(events.of(Start.class))
                    .allMatch(start -> start.getMachine().equals("spare-1"));
            send(new ResumeWorkers("m", List.of("mended")));
            events.awaitCount(FAULTS, Completion.class, end -> end.getJob().startsWith("mended"));
            assertThat(events.of(Rejection.class))
                    .hasSize(FAULTS)
                    .allMatch(refusal -> refusal.getReason().equals("time_limit"));
            assertThat(events.of(Start.class))
                    .hasSize(2 * FAULTS)
                    .allMatch(start -> start.getJob()
                            .equals(WorkerNames.ofSlot(start.getMachine()) + (start.getTimeLimit() - LIMIT)));
            events.assertNoGapOrRepeat();
        }
    }

    /** A resumable job in a pool of its own, which each round stops just before its fault. */
    private static void stopCounter(int round, Publisher publisher) {
        publisher.send(
                round == 0
                        ? JobSubmission.newBuilder()
                                .setPool("r")
                                .setJob("counter")
                                .setResumable(true)
                                .setMaxLostWorkers(100)
                                .setArgs(List.of(
                                        "sh",
                                        "-c",
                                        "exec \"$0\" " + COUNT + " >> counted",
                                        Child.ROOT.resolve("examples/count.sh").toString()))
                                .build()
                        : new JobChange("r", JobRecords.REQUEUE, "counter", null, null, null, null, null));
    }

    private void awaitCounter() {
        try (EventLog events = new EventLog(cluster, "r")) {
            assertThat(events.awaitOne(Completion.class, end -> true).getOutcome())
                    .isEqualTo(Outcome.SUCCEEDED);
            assertThat(events.of(Requeue.class)).isNotEmpty();
            events.assertNoGapOrRepeat();
        }
        assertThat(read("counted").lines().map(Integer::valueOf))
                .isEqualTo(IntStream.rangeClosed(1, COUNT).boxed().toList());
    }

    /** An array after the last round's, another after that, and a job that fails until it is run again. */
    private void sendTiedJobs(int round, Publisher publisher) {
        for (String array : List.of("first", "second")) {
            for (int task = 1; task <= TASKS; task++) {
                publisher.send(JobRequest.newBuilder()
                        .setPool("p")
                        .setJob(array + round + "." + task)
                        .setArray(array + round)
                        .setArraySize(TASKS)
                        .setAfter(
                                array.equals("second")
                                        ? List.of("first" + round)
                                        : round == 0 ? List.of() : List.of("second" + (round - 1)))
                        .build());
            }
        }
        publisher.send(flaky(round).build());
        rerunFailures(publisher);
    }

    /** An array that is held and then throttled further, and a job for next year that comes after any end of it. */
    private static void sendSteeredJobs(int round, Publisher publisher) {
        String array = "steered" + round;
        for (int task = 1; task <= TASKS; task++) {
            publisher.send(JobSubmission.newBuilder()
                    .setPool("p")
                    .setJob(array + "." + task)
                    .setOwner("owner" + round % 2)
                    .setArray(array)
                    .setArraySize(TASKS)
                    .setThrottle(2)
                    .setHold(true)
                    .build());
        }
        publisher.send(update(array, JobUpdate.newBuilder().setThrottle(1).setTimeLimit(LIMIT)));
        publisher.send(JobSubmission.newBuilder()
                .setPool("p")
                .setJob("late" + round)
                .setAfterAny(List.of(array))
                .setBegin(Instant.now().plus(Duration.ofDays(365)))
                .build());
        publisher.send(update("throughout", JobUpdate.newBuilder().setTimeLimit(LIMIT + round)));
    }

    private static JobChange update(String id, JobUpdate.Builder update) {
        return new JobChange("p", JobRecords.UPDATE, id, null, null, null, update.build(), null);
    }

    private void assertSteeredJobsKeptToTheirUpdates() {
        for (int round = 0; round < FAULTS; round++) {
            Set<String> names = Set.of("steered" + round, "late" + round);
            assertThat(live.all().stream()
                            .filter(event -> (event instanceof Start || event instanceof Completion)
                                    && names.contains(Records.job(event).split("\\.", -1)[0])))
                    .as("one at a time")
                    .extracting(event -> event instanceof Start start ? "start " + start.getTimeLimit() : "end")
                    .containsExactlyElementsOf(Stream.concat(
                                    Collections.nCopies(TASKS, List.of("start " + LIMIT, "end")).stream()
                                            .flatMap(List::stream),
                                    Stream.of("start null", "end"))
                            .toList());
        }
        assertThat(live.of(LimitChange.class))
                .extracting(LimitChange::getTimeLimit)
                .containsExactlyElementsOf(
                        LongStream.range(LIMIT, LIMIT + FAULTS).boxed().toList());
    }

    /** Asks twice, as a client does that has had no answer. */
    private void rerunFailures(Publisher publisher) {
        for (Completion end : live.of(Completion.class)) {
            if (end.getOutcome() == Outcome.FAILED && rerun.add(end.getJob())) {
                JobRequest again = flaky(Integer.parseInt(end.getJob().substring("flaky".length())))
                        .setRerunOf(new EarlierEnd(1, Outcome.FAILED, null))
                        .build();
                publisher.send(again);
                publisher.send(again);
            }
        }
    }

    private static JobRequest.Builder flaky(int round) {
        return JobRequest.newBuilder().setPool("p").setJob("flaky" + round).setArgs(List.of("flaky", "2"));
    }

    private void assertEachArrayStartedAfterTheOneBefore() {
        List<String> arrays = live.all().stream()
                .filter(event -> event instanceof Start || event instanceof Completion)
                .map(Records::job)
                .filter(job -> job.contains(".") && !job.startsWith("steered"))
                .map(ListedJob::arrayLike)
                .toList();
        assertThat(arrays)
                .isEqualTo(IntStream.range(0, FAULTS)
                        .boxed()
                        .flatMap(round -> Stream.of("first" + round, "second" + round))
                        .flatMap(array -> Collections.nCopies(2 * TASKS, array).stream())
                        .toList());
    }

    private void inject(Fault fault) throws IOException {
        int chosen = random.nextInt(routers.size());
        switch (fault) {
            case KILL, KILL_AND_DELETE_STATE -> {
                routers.remove(chosen).close();
                String home = homes.remove(chosen);
                if (fault == Fault.KILL_AND_DELETE_STATE) {
                    FileUtils.deleteDirectory(directory.resolve(home).toFile());
                }
                if (routers.isEmpty()) {
                    startRouter(home);
                }
            }
            case PAUSE_PAST_SESSION -> {
                awaitRouters(routers.size());
                routers.get(chosen).signal("STOP");
                awaitRouters(routers.size() - 1);
                routers.get(chosen).signal("CONT");
            }
            case SECOND_ROUTER_JOINS_AND_LEAVES -> {
                if (routers.size() == 1) {
                    startSecondRouter();
                }
                routers.remove(chosen).signal("TERM").exits(0);
                homes.remove(chosen);
                // Another comes and stays, so that later faults hit one of two.
                startSecondRouter();
            }
            case LOSE_OFFSETS -> {
                routers.forEach(Child::close);
                routers.clear();
                TestKafka.forgetOffsets(cluster);
                String home = homes.get(chosen);
                homes.clear();
                startRouter(home);
            }
            case RESTART_BROKER -> {
                broker.close();
                // As long as it takes a command to give up, which is longer than the lease.
                client("status").exits(1);
                broker = EmbeddedBroker.start(directory.resolve("kafka"), port);
            }
        }
        assertThat(routers)
                .allSatisfy(
                        router -> assertThat(router.isAlive()).as(router::err).isTrue());
    }

    private void startRouter(String home) {
        routers.add(
                client("serve --http-port 0 --partitions 4 --data-dir " + home).says("ready"));
        homes.add(home);
    }

    private void startSecondRouter() {
        startRouter(homes.contains("a") ? "b" : "a");
    }

    private Map<String, List<Integer>> undisturbed(List<SpecificRecordBase> inputs) {
        cluster = new Cluster(broker.bootstrapServers(), "calm");
        try (Child router = client("serve --http-port 0 --partitions 4 --data-dir calm")
                        .says("ready");
                Publisher publisher = new Publisher(cluster);
                EventDigest digest = new EventDigest(cluster)) {
            inputs.forEach(publisher::send);
            Map<String, List<Integer>> pools = digest.whenClosed(POOLS);
            router.signal("TERM").exits(0);
            assertThat(digest.read()).isGreaterThan(3 * JOBS);
            return pools;
        } finally {
            cluster.close();
        }
    }

    @AfterEach
    void stopBroker() {
        routers.forEach(Child::close);
        broker.close();
    }
}
