package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.launch.CommandKind;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ResourceRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/**
 * A hash of each thing that makes a job what it is, to tell a safe repeat from another job under the same id. The owner is
 * kept but is no difference, since {@code submit} fills it in. Nor is what only says when it starts: a hold, a throttle or a time to begin.
 * The store of finished ids holds these bytes, so only ever add to the end.
 */
public final class Fingerprint {
    private record Part(String key, Function<Job, String> text) {}

    private static final List<Part> PARTS = List.of(
            new Part(
                    "args",
                    job -> job.launch().arguments().size() + " "
                            + String.join("\0", job.launch().arguments())),
            new Part("time", job -> times(job.times())),
            new Part(
                    "classes",
                    job -> job.times().isKnown()
                            ? ""
                            : String.join("\0", job.times().classes())),
            // An array that was cut off must be open to its repeat, even after a new weight.
            new Part("weight", job -> job.ties().array() != null ? "" : Long.toString(job.weight())),
            new Part("kind", job -> requireNonNullElse(job.traits().kind(), "")),
            new Part(
                    "size",
                    job -> Long.toString(Double.doubleToLongBits(job.traits().size()))),
            new Part("slots", job -> Integer.toString(job.traits().slots())),
            new Part("retries", job -> Integer.toString(job.launch().retries())),
            new Part("time_limit", job -> Long.toString(job.launch().timeLimit())),
            new Part("max_lost_workers", job -> Integer.toString(job.launch().maxLostWorkers())),
            new Part("array", job -> requireNonNullElse(job.ties().array(), "")),
            new Part("after", job -> String.join("\0", job.ties().after())),
            new Part(
                    "launch",
                    job -> job.launch().settings().isEmpty()
                            ? ""
                            : new LaunchSettings(job.launch().settings())
                                    .asked().entrySet().stream()
                                            .map(setting -> setting.getKey() + '\0' + setting.getValue())
                                            .collect(Collectors.joining("\0"))),
            new Part("owner", job -> requireNonNullElse(job.traits().owner(), "")),
            new Part("after_any", job -> sorted(job.ties().afterAny())),
            new Part("after_failure", job -> sorted(job.ties().afterFailure())),
            new Part("memory", job -> amount(job, Resources.MEMORY)),
            new Part("gpus", job -> amount(job, Resources.GPUS)),
            new Part(
                    "resources",
                    job -> ResourceRecords.others(job.traits().needs().resources()).entrySet().stream()
                            .map(Object::toString)
                            .collect(Collectors.joining("\0"))),
            new Part("resumable", job -> job.traits().resumable() ? "true" : ""),
            // One part stands for all the fields that a later release adds, so that a new field needs no line here.
            new Part("options", Fingerprint::laterFields));

    private static final int KIND = 4;
    private static final int OWNER = 13;

    /** Past these, the parts at the end are left out if they are 0, which is the hash of no text. */
    private static final int ALWAYS_STORED = 12;

    private Fingerprint() {}

    public static byte[] of(Job job) {
        ByteBuffer bytes = ByteBuffer.allocate(PARTS.size() * Integer.BYTES);
        PARTS.forEach(part -> bytes.putInt(hash(part.text.apply(job))));
        int length = bytes.capacity();
        while (length > ALWAYS_STORED * Integer.BYTES && bytes.getInt(length - Integer.BYTES) == 0) {
            length -= Integer.BYTES;
        }
        return Arrays.copyOf(bytes.array(), length);
    }

    /** The keys of a job's JSON in which it differs from the earlier one, or null if that left no fingerprint. */
    public static @Nullable List<String> differences(Job job, byte[] earlier) {
        ByteBuffer now = ByteBuffer.wrap(Arrays.copyOf(of(job), PARTS.size() * Integer.BYTES));
        ByteBuffer then = ByteBuffer.wrap(Arrays.copyOf(earlier, now.capacity()));
        return earlier.length == 0
                ? null
                : IntStream.range(0, PARTS.size())
                        .filter(i -> i != OWNER && now.getInt(i * Integer.BYTES) != then.getInt(i * Integer.BYTES))
                        .filter(i -> i != KIND
                                || !areImplied(job, now.getInt(i * Integer.BYTES), then.getInt(i * Integer.BYTES)))
                        .mapToObj(i -> PARTS.get(i).key)
                        .toList();
    }

    /** Whether a job gets its kind from its command depends on the workers at the time, so that is no difference. */
    private static boolean areImplied(Job job, int kind, int earlierKind) {
        String fromCommand =
                CommandKind.of(job.launch().arguments(), job.launch().settings().containsKey(LaunchSettings.SHELL));
        return fromCommand != null
                && List.of(hash(fromCommand), hash(requireNonNullElse(job.ties().array(), "")))
                        .containsAll(List.of(kind, earlierKind));
    }

    /** False also for a job that ended before owners were kept. */
    public static boolean isOwnedBy(byte[] fingerprint, String user) {
        return fingerprint.length > OWNER * Integer.BYTES
                && ByteBuffer.wrap(fingerprint).getInt(OWNER * Integer.BYTES) == hash(user);
    }

    private static String laterFields(Job job) {
        Map<String, Object> later = JobRecords.laterFields(JobRecords.toSubmission("", job));
        return later.isEmpty() ? "" : later.toString();
    }

    private static String amount(Job job, String resource) {
        long amount = job.traits().needs().resources().amountOf(resource);
        return amount == 0 ? "" : Long.toString(amount);
    }

    private static String sorted(Set<String> ids) {
        return ids.isEmpty() ? "" : String.join("\0", new TreeSet<>(ids));
    }

    private static int hash(String text) {
        return MurmurHash3.hash32x86(text.getBytes(UTF_8));
    }

    private static String times(RunTimes times) {
        if (!times.isKnown()) {
            return "";
        }
        StringBuilder text = new StringBuilder().append(times.otherwise());
        for (int i = 0; i < times.classes().size(); i++) {
            text.append('\0').append(times.classes().get(i)).append('\0').append(times.expected(i));
        }
        return text.toString();
    }
}
