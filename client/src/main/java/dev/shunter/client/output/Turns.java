package dev.shunter.client.output;

import dev.shunter.api.OutputListener;
import dev.shunter.client.output.RunOutputs.Run;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives a listener the output of an array's runs in turns. A turn ends at the end of a line, so that no heading cuts one in two. */
final class Turns {
    /** A longer line is cut after all. */
    private static final int LONGEST_LINE = 64 << 10;

    @SuppressWarnings("ArrayRecordComponent") // Parts are never compared.
    private record Part(byte[] bytes, boolean error) {}

    private final OutputListener out;
    private final boolean array;

    /** The start of each run's unfinished line. */
    private final Map<Run, Part> held = new LinkedHashMap<>();

    private @Nullable Run current;

    /** A single job's output is passed on as it is. */
    Turns(OutputListener out, boolean array) {
        this.out = out;
        this.array = array;
    }

    boolean hasWritten() {
        return current != null || !held.isEmpty();
    }

    void write(Run run, byte[] bytes, boolean error) {
        int end = bytes.length;
        while (array && end > 0 && bytes[end - 1] != '\n') {
            end--;
        }
        Part before = held.get(run);
        if (end > 0 || (before != null && (before.error != error || before.bytes.length > LONGEST_LINE))) {
            flush(run);
        }
        give(run, new Part(end == bytes.length ? bytes : Arrays.copyOf(bytes, end), error));
        if (end < bytes.length) {
            held.merge(run, new Part(Arrays.copyOfRange(bytes, end, bytes.length), error), Turns::joined);
        }
    }

    private static Part joined(Part first, Part second) {
        return new Part(
                ByteBuffer.allocate(first.bytes.length + second.bytes.length)
                        .put(first.bytes)
                        .put(second.bytes)
                        .array(),
                first.error);
    }

    void gap(Run run, String text) {
        flush(run);
        begin(run);
        out.gap(text);
    }

    /** Once no more of it will follow. */
    void flush(Run run) {
        Optional.ofNullable(held.remove(run)).ifPresent(part -> give(run, part));
    }

    void flushAll() {
        List.copyOf(held.keySet()).forEach(this::flush);
    }

    private void give(Run run, Part part) {
        if (part.bytes.length == 0) {
            return;
        }
        begin(run);
        if (part.error) {
            out.writeError(run.name(), part.bytes);
        } else {
            out.write(run.name(), part.bytes);
        }
    }

    private void begin(Run run) {
        if (array && !run.equals(current)) {
            out.begin(run.name());
        }
        current = run;
    }
}
