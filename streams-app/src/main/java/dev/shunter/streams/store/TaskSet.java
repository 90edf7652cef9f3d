package dev.shunter.streams.store;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.streams.records.Fingerprint;
import dev.shunter.streams.state.StoredTasks;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The tasks that a pool has taken for one array, in a bounded space. {@code StoredTasks.avsc} explains the fields. */
public final class TaskSet {
    public static final int MAX_RUNS = 1000;

    private static final EntryCodec<StoredTasks> CODEC = new EntryCodec<>(StoredTasks::new);

    private record Run(long first, long last, long step) {
        boolean has(long task) {
            return task >= first && task <= last && (task - first) % step == 0;
        }
    }

    private final long beganAt;
    private final byte[] fingerprint;
    private final List<Run> runs = new ArrayList<>();
    private final Set<String> varying = new TreeSet<>();
    private long count;
    private boolean exact = true;
    private boolean begun;

    public TaskSet(long beganAt, byte[] fingerprint) {
        this.beganAt = beganAt;
        this.fingerprint = fingerprint;
    }

    static TaskSet of(byte[] value) {
        StoredTasks stored = CODEC.read(value);
        TaskSet tasks = new TaskSet(stored.getBeganAt(), EntryCodec.bytesOf(stored.getFingerprint()));
        List<Long> runs = stored.getRuns();
        for (int i = 0; i < runs.size(); i += 3) {
            tasks.runs.add(new Run(runs.get(i), runs.get(i + 1), runs.get(i + 2)));
        }
        tasks.varying.addAll(stored.getVarying());
        tasks.count = stored.getCount();
        tasks.exact = stored.getExact();
        tasks.begun = stored.getBegun();
        return tasks;
    }

    byte[] toBytes() {
        List<Long> numbers = runs.stream()
                .flatMap(run -> Stream.of(run.first, run.last, run.step))
                .toList();
        return CODEC.write(new StoredTasks(
                beganAt, count, numbers, exact, ByteBuffer.wrap(fingerprint), List.copyOf(varying), begun));
    }

    /** For a task that it does not have. */
    public void add(long task, Job job) {
        count++;
        varying.addAll(requireNonNull(Fingerprint.differences(job, fingerprint)));
        Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
        if (last != null
                && last.first >= 0
                && task > last.last
                && (last.first == last.last || task - last.last == last.step)) {
            runs.set(runs.size() - 1, new Run(last.first, task, task - last.last));
        } else if (exact && runs.size() < MAX_RUNS) {
            runs.add(new Run(task, task, 1));
        } else {
            exact = false;
            runs.clear();
        }
    }

    public boolean has(long task) {
        return runs.stream().anyMatch(run -> run.has(task));
    }

    /** Whether it knows every one of this many tasks. */
    public boolean knowsAll(long accepted) {
        return exact && count == accepted;
    }

    /** By its first task. */
    public boolean isOwnedBy(String user) {
        return Fingerprint.isOwnedBy(fingerprint, user);
    }

    public long beganAt() {
        return beganAt;
    }

    /** How a job differs from what all the tasks have had in common. */
    public List<String> differences(Job job) {
        return requireNonNull(Fingerprint.differences(job, fingerprint)).stream()
                .filter(part -> !varying.contains(part))
                .toList();
    }

    /** Takes a start of one of its tasks. Returns whether that is the first. */
    public boolean begin() {
        boolean first = !begun;
        begun = true;
        return first;
    }
}
