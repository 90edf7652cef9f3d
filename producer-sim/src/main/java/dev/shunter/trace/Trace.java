package dev.shunter.trace;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.simulation.Workload;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A trace that has been read whole and found sound.
 *
 * @param skipped how many rows gave no job, by cause
 * @param notes what the user should know about how it was read
 */
public record Trace(Workload workload, Map<String, Long> skipped, List<String> notes) {
    /** Throws {@link TraceException} if the file cannot be read or is faulty. */
    public static Trace read(Path file, TraceOptions options) {
        if (Files.isDirectory(file)) {
            throw new TraceException(file + ": it is a directory");
        }
        // Unlike Files.newInputStream, this can read a pipe.
        try (InputStream in = new FileInputStream(file.toFile())) {
            return read(in, file.toString(), options);
        } catch (IOException e) {
            throw new TraceException(
                    Files.exists(file) ? String.valueOf(e.getMessage()) : file + ": there is no such file");
        }
    }

    /** The same for a stream, which messages call by this name. */
    public static Trace read(InputStream in, String name, TraceOptions options) {
        TraceBuilder trace = new TraceBuilder(name, options);
        try {
            TraceText text = TraceText.open(in, options.encoding(), trace);
            CsvTrace.read(text, trace);
            text.finish();
            return trace.build();
        } catch (IOException e) {
            throw unreadable(trace, e);
        } catch (UncheckedIOException e) {
            throw unreadable(trace, requireNonNull(e.getCause()));
        }
    }

    private static TraceException unreadable(TraceBuilder trace, IOException cause) {
        return trace.fault(
                cause instanceof EOFException
                        ? "the compressed file is cut short"
                        : "it cannot be read: " + cause.getMessage());
    }
}
