package dev.shunter.streams;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.records.JobRecords;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.LimitChange;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WorkerJoin;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random arrays, throttles, dependencies, holds, updates, owners, limits, pauses, chosen workers, reruns, cancels, repeats, ends of the duplicate window and crashes. A plain model says what may be
 * accepted and what may start, and every event is held to it.
 */
class JobsModelTest {
    private static final int STEPS = 600;
    private static final List<String> WORKERS = List.of("x", "y");
    private static final List<String> IDS = List.of("a", "b", "c", "d", "e");

    /** Never a whole window, at whose very edge either answer is right. */
    private static final Duration TICK = Duration.ofSeconds(70);

    /** One use of an id: a job, or an array. */
    private static final class Use {
        final List<Task> tasks = new ArrayList<>();
        long lastEnd;
        int throttle;
        boolean lifted;
    }

    private static final class Task {
        Use use;
        JobSubmission request;
        boolean asked;
        boolean stopping;
        boolean unfinished;
        JobSubmission sent;
        Start run;
        Completion end;
        long endedAt;
        JobSubmission lastRerun;
        boolean held;
        long begin;
        Long timeLimit;

        /** The jobs that its ids stood for when it was accepted. */
        List<Task> prerequisites = List.of();

        List<List<Task>> mustFail = List.of();

        void take(JobUpdate update) {
            held = requireNonNullElse(update.getHold(), held);
            timeLimit = update.getTimeLimit() != null ? update.getTimeLimit() : timeLimit;
            use.lifted |= update.getThrottle() != null;
            use.throttle = requireNonNullElse(update.getThrottle(), use.throttle);
            begin = update.getBegin() != null
                    ? Duration.between(RouterDriver.START, update.getBegin()).toMillis()
                    : begin;
        }

        void forget(Task rerun) {
            prerequisites =
                    prerequisites.stream().filter(other -> other != rerun).toList();
            mustFail = mustFail.stream().filter(all -> !all.contains(rerun)).toList();
        }

        boolean hasSucceeded() {
            return !unfinished && end != null && end.getOutcome() == Outcome.SUCCEEDED;
        }
    }

    private final Map<String, Use> uses = new TreeMap<>();
    private final Map<String, Task> tasks = new TreeMap<>();
    private final Set<String> reasons = new TreeSet<>();
    private RouterDriver router;
    private Random random;
    private final Set<String> paused = new HashSet<>();
    private Long defaultLimit;
    private long now;
    private int seen;
    private int starts;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void nothingRunsUnaskedOrEarlyAndEverythingEnds(int seed, @TempDir Path state) {
        random = new Random(seed + Long.getLong("model.seed", 0));
        try (RouterDriver driver = new RouterDriver(state, 1)) {
            router = driver;
            router.json(
                    Topic.ARRIVALS,
                    "{'type':'open_pool','pool':'p','lease':86400,'policy':'" + (seed % 3 == 0 ? "adaptive" : "auto")
                            + "'}");
            router.send(new WorkerJoin(
                    "p", "x", "cpu", List.of("x-1", "x-2"), false, List.of("limits"), null, 0, Map.of(), null));
            router.send(
                    new WorkerJoin("p", "y", "cpu", List.of("y-1"), false, List.of("limits"), null, 0, Map.of(), null));
            for (int step = 0; step < STEPS; step++) {
                step();
            }
            resume(WORKERS);
            IDS.forEach(id -> update(
                    id,
                    JobUpdate.newBuilder()
                            .setHold(false)
                            .setBegin(Instant.EPOCH)
                            .build()));
            while (finishOne()) {
                follow();
            }
        }
        assertThat(tasks.values()).noneMatch(task -> task.unfinished);
        assertThat(starts).isGreaterThan(STEPS / 30);
        assertThat(reasons).contains("already_finished");
    }

    private void step() {
        switch (random.nextInt(18)) {
            case 0, 1, 2 -> submit(pick(IDS));
            case 3, 4, 5 -> finishOne();
            case 6, 7 -> rerun();
            case 8 ->
                router.send(new CancelJob(
                        "p", pick(random.nextBoolean() || tasks.isEmpty() ? IDS : List.copyOf(tasks.keySet()))));
            case 9 -> router.crash();
            case 10, 11, 12 ->
                update(pick(random.nextBoolean() || tasks.isEmpty() ? IDS : List.copyOf(tasks.keySet())), anyUpdate());
            case 13 -> finishOne();
            case 14, 15 -> administer();
            default -> {
                Duration time = TICK.multipliedBy(1 + random.nextInt(3));
                now += time.toMillis();
                router.jump(time);
            }
        }
        follow();
    }

    private void administer() {
        String worker = pick(WORKERS);
        switch (random.nextInt(7)) {
            case 0 -> {
                paused.add(worker);
                router.send(new PauseWorkers("p", List.of(worker), "", null, null));
            }
            case 1 -> {
                defaultLimit = 1L + random.nextInt(1000);
                router.send(new RulesChange("p", defaultLimit, 5000L, null, null));
            }
            default -> resume(List.of(worker));
        }
    }

    private void resume(List<String> workers) {
        paused.removeAll(workers);
        router.send(new ResumeWorkers("p", workers));
        follow();
    }

    private JobUpdate anyUpdate() {
        JobUpdate update = new JobUpdate();
        switch (random.nextInt(6)) {
            case 0 -> update.setHold(true);
            case 1, 2 -> update.setHold(false);
            case 3 -> update.setThrottle(random.nextInt(3));
            case 4 -> update.setBegin(RouterDriver.START.plusMillis(now + random.nextInt(100_000)));
            default -> update.setTimeLimit(1L + random.nextInt(1000));
        }
        return update;
    }

    private void update(String id, JobUpdate update) {
        List<Task> chosen = tasks.values().stream()
                .filter(task -> task.unfinished
                        && !task.stopping
                        && (id.equals(task.request.getJob()) || id.equals(task.request.getArray())))
                .toList();
        boolean taken = chosen.stream().anyMatch(task -> task.run == null || update.getTimeLimit() != null)
                && (update.getThrottle() == null
                        || id.equals(chosen.get(0).request.getArray()));
        if (taken) {
            chosen.stream()
                    .filter(task -> task.run == null || update.getTimeLimit() != null)
                    .forEach(task -> task.take(update));
        }
        int rejections = router.events(Rejection.class).size();
        router.send(new JobChange("p", JobRecords.UPDATE, id, null, null, null, update, null));
        assertThat(router.events(Rejection.class)).as("%s of %s", update, id).hasSize(rejections + (taken ? 0 : 1));
        follow();
    }

    /** The same again while the id is in use, and otherwise something new. */
    private void submit(String id) {
        Use use = uses.get(id);
        if (use != null && (use.tasks.stream().anyMatch(task -> task.unfinished) || isRecent(use.lastEnd))) {
            use.tasks.forEach(task -> router.send(task.request));
            return;
        }
        List<String> known = Stream.concat(uses.keySet().stream(), tasks.keySet().stream())
                .filter(other -> !other.startsWith(id) && isKnown(other))
                .distinct()
                .toList();
        List<String> after = known.stream()
                .filter(unused -> random.nextInt(known.size()) < 2)
                .toList();
        tasks.keySet().removeIf(job -> job.startsWith(id));
        use = new Use();
        uses.put(id, use);
        int size = random.nextInt(5);
        int way = random.nextInt(4);
        int throttle = size == 0 ? 0 : random.nextInt(3);
        boolean hold = random.nextInt(8) == 0;
        String owner = pick(List.of("ada", "bob"));
        int choice = random.nextInt(6);
        List<String> worker = List.of(pick(WORKERS));
        for (int number = Math.min(1, size); number <= size; number++) {
            Task task = new Task();
            task.use = use;
            task.request = JobRecords.blank();
            task.request.setPool("p");
            task.request.setJob(size == 0 ? id : id + "." + number);
            task.request.setArray(size == 0 ? null : id);
            task.request.setArraySize(size);
            task.request.setAfter(way > 1 ? after : List.of());
            task.request.setAfterAny(way == 0 ? after : List.of());
            task.request.setAfterFailure(way == 1 ? after : List.of());
            task.request.setThrottle(throttle);
            task.request.setHold(hold);
            task.request.setOwner(owner);
            task.request.setOn(choice == 0 ? worker : List.of());
            task.request.setNotOn(choice == 1 ? worker : List.of());
            use.tasks.add(task);
            tasks.put(task.request.getJob(), task);
        }
        for (Task task : use.tasks) {
            assertThat(ask(task, task.request))
                    .as("a free id is taken: %s", task.request)
                    .isTrue();
        }
    }

    private void rerun() {
        List<Task> ended =
                tasks.values().stream().filter(task -> task.end != null).toList();
        Task task = ended.isEmpty() ? null : pick(ended);
        if (task != null
                && task.lastRerun != null
                && (task.unfinished || (isRecent(task.endedAt) && random.nextBoolean()))) {
            router.send(task.lastRerun);
        } else if (task != null
                && !task.unfinished
                && named(task.request.getAfter()).stream().allMatch(other -> other.unfinished || other.hasSucceeded())
                && task.request.getAfterFailure().stream()
                        .noneMatch(id -> named(List.of(id)).stream().allMatch(Task::hasSucceeded))) {
            // The client sends nothing for a job whose prerequisite has ended otherwise than it must.
            JobSubmission request = JobRecords.copy(task.request);
            request.setHold(false);
            request.setTimeLimit(task.timeLimit);
            request.setUpdate(
                    random.nextBoolean()
                            ? null
                            : JobUpdate.newBuilder().setTimeLimit(5000L).build());
            request.setRerunOf(new EarlierEnd(
                    task.end.getAttempt(),
                    task.end.getOutcome(),
                    request.getArray() == null ? null : progressOf(task.use)));
            boolean reliedOn = tasks.values().stream()
                    .anyMatch(other -> other.unfinished
                            && other.request.getOwner().equals(request.getOwner())
                            && JobRecords.afterAll(other.request).stream()
                                    .anyMatch(id -> id.equals(request.getJob()) || id.equals(request.getArray())));
            boolean accepted = ask(task, request);
            assertThat(accepted || reliedOn).as("a rerun is taken: %s", request).isTrue();
            task.lastRerun = accepted ? request : task.lastRerun;
        }
    }

    /** Returns whether the pool took it. */
    private boolean ask(Task task, JobSubmission request) {
        task.asked = true;
        task.sent = request;
        router.send(request);
        follow();
        boolean accepted = !task.asked;
        task.asked = false;
        return accepted;
    }

    private boolean finishOne() {
        List<Start> runs = tasks.values().stream()
                .map(task -> task.run)
                .filter(Objects::nonNull)
                .toList();
        if (!runs.isEmpty()) {
            Start run = pick(runs);
            router.send(new Finished(
                    "p",
                    run.getWorker(),
                    run.getJob(),
                    run.getAttempt(),
                    random.nextInt(6) == 0 ? Outcome.FAILED : Outcome.SUCCEEDED,
                    null,
                    ""));
        }
        return !runs.isEmpty();
    }

    private void follow() {
        List<SpecificRecordBase> events = router.events().stream()
                .filter(event -> !(event instanceof LimitChange))
                .toList();
        for (; seen < events.size(); seen++) {
            SpecificRecordBase event = events.get(seen);
            Task task = Records.job(event) == null ? null : tasks.get(Records.job(event));
            if (event instanceof Rejection rejection) {
                reasons.add(rejection.getReason());
            } else if ((event instanceof Hold || event instanceof Assignment) && !task.unfinished) {
                assertThat(task.asked).as("it was asked for: %s", event).isTrue();
                task.asked = false;
                if (task.use.throttle == 0 && !task.use.lifted) {
                    task.use.throttle = task.sent.getThrottle();
                }
                task.unfinished = true;
                task.held = task.sent.getHold();
                task.begin = 0;
                Stream.ofNullable(task.sent.getUpdate()).forEach(task::take);
                task.timeLimit = task.timeLimit != null ? task.timeLimit : defaultLimit;
                if (task.sent.getRerunOf() != null) {
                    // Another owner's jobs have been told of its earlier end, and go on.
                    tasks.values().stream()
                            .filter(other -> !other.request.getOwner().equals(task.request.getOwner()))
                            .forEach(other -> other.forget(task));
                }
                task.prerequisites = named(JobRecords.afterAll(task.request));
                task.mustFail = task.request.getAfterFailure().stream()
                        .map(id -> named(List.of(id)))
                        .toList();
            } else if (event instanceof Stop) {
                task.stopping = true;
            } else if (event instanceof Start start) {
                assertThat(task.unfinished && task.run == null)
                        .as("it runs once: %s", event)
                        .isTrue();
                assertThat(task.prerequisites)
                        .as("its prerequisites have ended as they must: %s", event)
                        .allMatch(
                                other -> task.request.getAfter().isEmpty() ? !other.unfinished : other.hasSucceeded());
                assertThat(task.mustFail)
                        .as("each has a failure: %s", event)
                        .noneMatch(all -> all.stream().allMatch(Task::hasSucceeded));
                assertThat(!task.held && now >= task.begin)
                        .as("it may start: %s", event)
                        .isTrue();
                assertThat(start.getTimeLimit()).isEqualTo(task.timeLimit);
                assertThat(start.getWorker())
                        .isNotIn(paused)
                        .isNotIn(task.request.getNotOn())
                        .isIn(task.request.getOn().isEmpty() ? WORKERS : task.request.getOn());
                assertThat(task.use.tasks.stream().filter(other -> other.run != null))
                        .as("its throttle has room: %s", event)
                        .hasSizeLessThan(task.use.throttle == 0 ? Integer.MAX_VALUE : task.use.throttle);
                assertThat(tasks.values())
                        .as("it runs beside no job that comes after it: %s", event)
                        .noneMatch(other -> other.run != null && other.prerequisites.contains(task));
                task.run = start;
                starts++;
            } else if (event instanceof Completion end) {
                assertThat(task.unfinished).as("it ends once: %s", event).isTrue();
                task.unfinished = false;
                task.run = null;
                task.end = end;
                task.endedAt = now;
                task.stopping = false;
                task.use.lastEnd = now;
                if (task.use.tasks.stream().noneMatch(other -> other.unfinished)) {
                    task.use.throttle = 0;
                    task.use.lifted = false;
                }
            }
        }
    }

    private List<Task> named(List<String> ids) {
        return ids.stream()
                .flatMap(id -> uses.containsKey(id) ? uses.get(id).tasks.stream() : Stream.ofNullable(tasks.get(id)))
                .toList();
    }

    /** Whether a new job may name it. */
    private boolean isKnown(String id) {
        return (uses.containsKey(id) ? uses.get(id).tasks : List.of(tasks.get(id)))
                .stream().anyMatch(task -> task.unfinished || isRecent(task.endedAt));
    }

    private boolean isRecent(long time) {
        return now - time < RouterDriver.WINDOW.toMillis();
    }

    private static ArrayProgress progressOf(Use use) {
        ToLongFunction<Outcome> count = outcome -> use.tasks.stream()
                .filter(task -> !task.unfinished && task.end.getOutcome() == outcome)
                .count();
        return new ArrayProgress(
                use.tasks.get(0).request.getArray(),
                use.tasks.size(),
                (long) use.tasks.size(),
                count.applyAsLong(Outcome.SUCCEEDED),
                count.applyAsLong(Outcome.FAILED),
                count.applyAsLong(Outcome.CANCELLED));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
