package dev.shunter.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.json.JobJson;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.jobs.JobInfos;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.jobs.Outlook;
import dev.shunter.client.output.JobOutput;
import dev.shunter.records.ListedJob;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The end of one job's output, with the job itself, as the API gives them. */
final class OutputTail implements OutputListener {
    private static final int BYTES = 64 * 1024;
    private static final long PATIENCE_NANOS = Duration.ofSeconds(20).toNanos();

    private final Set<String> remarks = new LinkedHashSet<>();
    private final long deadline = System.nanoTime() + PATIENCE_NANOS;
    private byte[] tail = new byte[0];

    private OutputTail() {}

    /** Null for an array, and if there is no such job. */
    static @Nullable Object of(ListedPool pool, String id, Caller caller, Supplier<Outlook> outlook) {
        pool.catchUp(Listener.NONE);
        if (pool.latest(List.of(id)).isEmpty()) {
            return null;
        }
        OutputTail output = new OutputTail();
        try (JobWatch watch = new JobWatch(pool, List.of(id))) {
            if (watch.isArray(id)) {
                return null;
            }
            // Only the end is shown, which the broker has.
            new JobOutput(watch, id, caller, null, output).read(false);
            if (output.hasEnough()) {
                output.note("there was too much to search; 'shunter logs' reads it all");
            }
            ListedJob job = watch.latest(id);
            Map<String, @Nullable Object> json = JobJson.of(
                    JobInfos.of(job, pool.report(), job.hasEnded() ? Outlook.UNKNOWN : outlook.get(), Instant.now()));
            json.put("output", new String(output.tail, UTF_8));
            json.put("remarks", output.remarks.stream().limit(10).toList());
            return json;
        }
    }

    @Override
    public boolean hasEnough() {
        return System.nanoTime() - deadline > 0;
    }

    @Override
    public void write(byte[] bytes) {
        byte[] all = ByteBuffer.allocate(tail.length + bytes.length)
                .put(tail)
                .put(bytes)
                .array();
        tail = Arrays.copyOfRange(all, Math.max(0, all.length - BYTES), all.length);
        if (all.length > BYTES) {
            note("only the last 64 KiB are shown; 'shunter logs' prints more");
        }
    }

    @Override
    public void gap(String text) {
        write(("\n" + OutputListener.markOf(text) + "\n").getBytes(UTF_8));
        note(text);
    }

    @Override
    public void note(String text) {
        remarks.add(text);
    }
}
