package dev.shunter.worker;

import dev.shunter.api.jobs.Signal;
import dev.shunter.schemas.Text;
import dev.shunter.worker.hardware.JobGroups;
import dev.shunter.worker.launch.RunTag;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A job's process and all that it has started. One is a member if it is in the run's control group, if it has the run's {@link RunTag} or its mark, if its
 * parent is a member, or if its session was begun by one. Nothing else is ever signalled.
 */
final class ProcessFamily {
    /** The variable that holds a run's mark. */
    static final String MARK = "SHUNTER_RUN";

    private static final long LOOK_MILLIS = 25;
    private static final Duration KILL_PATIENCE = Duration.ofSeconds(5);

    /** Most systems collect an orphan as it ends, but the first process of a container may be slow to, or never do it. */
    private static final Duration COLLECTION = Duration.ofSeconds(3);

    /** Process ids do not go all the way round in this time. */
    private static final Duration BRIEF = Duration.ofSeconds(1);

    private static final int FEW_IDS = 16;
    private static final long WORKER = ProcessHandle.current().pid();

    private static final long WORKERS_SESSION = Optional.ofNullable(ProcessEntry.of(WORKER))
            .map(ProcessEntry::session)
            .orElse(0L);

    private final String variable;
    private final RunTag tag;
    private final JobGroups.@Nullable Group group;
    private final long rootId;
    private final long rootStartedAt;
    private final @Nullable Process child;
    private final long madeAt = System.nanoTime();

    /** For each that has been seen, its start. It stays a member if it loses its parent later. */
    private final Map<Long, Long> known = new HashMap<>();

    /** The start of each process that lacked the mark when {@link #among} last saw it. */
    private Map<Long, Long> strangers = Map.of();

    /** Of a job that this worker has just started. */
    ProcessFamily(String mark, Process child, JobGroups.@Nullable Group group) {
        ProcessEntry root = ProcessEntry.of(child.pid());
        this.variable = MARK + "=" + mark;
        this.rootId = child.pid();
        this.rootStartedAt = root == null ? 0 : root.startedAt();
        this.child = child;
        this.tag = new RunTag(mark);
        this.group = group;
        known.put(rootId, rootStartedAt);
    }

    /** Of a job that a worker has left behind. The numbers are 0 if they are not known. */
    ProcessFamily(String mark, long rootId, long rootStartedAt) {
        this.variable = MARK + "=" + mark;
        this.rootId = rootId;
        this.rootStartedAt = rootStartedAt;
        this.child = null;
        this.tag = new RunTag(mark);
        this.group = null;
        known.put(rootId, rootStartedAt);
    }

    long rootId() {
        return rootId;
    }

    long rootStartedAt() {
        return rootStartedAt;
    }

    /** Sends SIGTERM, and SIGKILL after the grace. */
    List<ProcessEntry> end(Duration grace) throws InterruptedException {
        long killAt = System.nanoTime() + grace.toNanos();
        return end("TERM", () -> System.nanoTime() - killAt >= 0);
    }

    /** Sends this signal, unless the grace is over already, and SIGKILL to those that are left once it is. Returns those that even that has not ended. */
    List<ProcessEntry> end(String signal, BooleanSupplier graceIsOver) throws InterruptedException {
        // Where there is no /proc, these are all that can be found.
        List<ProcessHandle> handles = child == null || !ProcessEntry.realm().isEmpty()
                ? List.of()
                : ProcessHandle.of(rootId).filter(unused -> child.isAlive()).stream()
                        .flatMap(root -> Stream.concat(Stream.of(root), root.descendants()))
                        .toList();
        List<ProcessEntry> left = living();
        List<ProcessEntry> orphans = orphansAmong(left);
        if (!graceIsOver.getAsBoolean()) {
            send(signal, left, handles);
        }
        long lastGraceAt = System.nanoTime();
        while ((!left.isEmpty() || handles.stream().anyMatch(ProcessHandle::isAlive))
                && System.nanoTime() - lastGraceAt < KILL_PATIENCE.toNanos()) {
            if (graceIsOver.getAsBoolean()) {
                Optional.ofNullable(group).ifPresent(JobGroups.Group::kill);
                left.forEach(process -> process.signal(true));
                handles.forEach(ProcessHandle::destroyForcibly);
            } else {
                lastGraceAt = System.nanoTime();
            }
            // Java cannot wait for processes that are not its own children.
            Thread.sleep(LOOK_MILLIS);
            left = living();
        }
        // Until the system has collected a dead daemon, the next job would take it for alive by the id in its lock
        // file.
        long endedAt = System.nanoTime();
        while (left.isEmpty()
                && System.nanoTime() - endedAt < COLLECTION.toNanos()
                && orphans.stream().anyMatch(orphan -> ProcessEntry.exists(orphan.pid()))) {
            Thread.sleep(LOOK_MILLIS);
        }
        return left;
    }

    private List<ProcessEntry> orphansAmong(List<ProcessEntry> members) {
        Set<Long> ids = members.stream().map(ProcessEntry::pid).collect(Collectors.toSet());
        return members.stream()
                .filter(member -> member.pid() != rootId && !ids.contains(member.parent()))
                .toList();
    }

    /** Sends it and no more. */
    void send(Signal signal) throws InterruptedException {
        List<ProcessEntry> chosen = living().stream()
                .filter(process -> switch (signal.to()) {
                    case MAIN -> process.pid() == rootId;
                    case STEPS -> process.hasVariable(Signal.STEP_VARIABLE + "=1");
                    case ALL -> true;
                })
                .toList();
        if (!chosen.isEmpty()) {
            send(signal.name(), chosen, List.of());
        }
    }

    /** Java can send only SIGTERM and SIGKILL, and a shell any other. */
    private static void send(String signal, List<ProcessEntry> processes, List<ProcessHandle> handles)
            throws InterruptedException {
        if (!signal.equals("TERM")) {
            List<String> words = new ArrayList<>(List.of("/bin/sh", "-c", "kill -s \"$0\" \"$@\"", signal));
            processes.forEach(process -> words.add(Long.toString(process.pid())));
            handles.forEach(process -> words.add(Long.toString(process.pid())));
            try {
                new ProcessBuilder(words)
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor();
                return;
            } catch (IOException e) {
                LoggerFactory.getLogger(ProcessFamily.class)
                        .warn("Cannot send SIG{}, so it is SIGTERM: {}", signal, e.getMessage());
            }
        }
        processes.forEach(process -> process.signal(false));
        handles.forEach(ProcessHandle::destroy);
    }

    /** What is left once the job has exited. Those that were only about to follow it get a moment to. */
    List<ProcessEntry> leftovers() throws InterruptedException {
        List<ProcessEntry> left = hasStartedNothing() ? List.of() : living();
        for (int looks = 0; looks < 4 && !left.isEmpty(); looks++) {
            Thread.sleep(LOOK_MILLIS);
            left = living();
        }
        return left;
    }

    /** A quick test for the briefest jobs: all that has begun since, and still lives, is another job. The first process also inherits orphans. */
    private boolean hasStartedNothing() {
        long last = ProcessEntry.lastId();
        return isBrief()
                && WORKER != 1
                && last >= rootId
                && last - rootId < FEW_IDS
                && LongStream.rangeClosed(rootId + 1, last)
                        .mapToObj(ProcessEntry::of)
                        .allMatch(other -> other == null || other.parent() == WORKER);
    }

    private boolean isBrief() {
        return child != null && System.nanoTime() - madeAt < BRIEF.toNanos();
    }

    List<ProcessEntry> living() {
        // After a brief job only the newest processes need a look, which matters on a host with thousands.
        boolean brief = isBrief() && ProcessEntry.lastId() >= rootId;
        return members(ProcessEntry.all(pid -> !brief || pid >= rootId), this::isMarked);
    }

    /** A helper that the worker starts while it starts a job gets the job's tag too, but stays in the worker's session. */
    private boolean isMarked(ProcessEntry process) {
        return (process.session() != WORKERS_SESSION && process.has(tag)) || process.hasVariable(variable);
    }

    /** The members among these processes, for one thread that asks often. It examines each stranger only once. */
    List<ProcessEntry> among(List<ProcessEntry> all) {
        Map<Long, Long> before = strangers;
        Map<Long, Long> now = new HashMap<>();
        strangers = now;
        return members(all, process -> {
            boolean marked = !Objects.equals(before.get(process.pid()), process.startedAt()) && isMarked(process);
            if (!marked) {
                now.put(process.pid(), process.startedAt());
            }
            return marked;
        });
    }

    private synchronized List<ProcessEntry> members(List<ProcessEntry> all, Predicate<ProcessEntry> marked) {
        Set<Long> inGroup = group == null ? Set.of() : group.processes();
        List<ProcessEntry> others = new ArrayList<>(all);
        others.removeIf(process -> process.startedAt() < rootStartedAt);
        // A session's id is not given out again while it has members, but by now all of a dead worker's may have gone.
        boolean sessionIsOurs = rootId > 0
                && others.stream().noneMatch(process -> process.pid() == rootId && process.startedAt() != rootStartedAt)
                && (child != null
                        || others.stream().anyMatch(process -> process.session() == rootId && isMarked(process)));
        Map<Long, ProcessEntry> members = new TreeMap<>();
        Predicate<ProcessEntry> isMember = process -> Objects.equals(known.get(process.pid()), process.startedAt())
                || (sessionIsOurs && process.session() == rootId)
                || inGroup.contains(process.pid())
                || marked.test(process);
        for (List<ProcessEntry> found = others.stream().filter(isMember).toList(); !found.isEmpty(); ) {
            found.forEach(process -> members.put(process.pid(), process));
            others.removeIf(process -> members.containsKey(process.pid()));
            found = others.stream()
                    .filter(process -> members.containsKey(process.parent()) || members.containsKey(process.session()))
                    .toList();
        }
        members.values().forEach(process -> known.put(process.pid(), process.startedAt()));
        return List.copyOf(members.values());
    }

    /** As in "2 process(es): 41 (sleep), 42 (tail)". */
    static String describe(List<ProcessEntry> processes) {
        return processes.size() + " process(es): "
                + processes.stream()
                        .limit(5)
                        .map(process -> process.pid() + " (" + Text.printable(process.name()) + ")")
                        .collect(Collectors.joining(", "))
                + (processes.size() > 5 ? " and more" : "");
    }
}
