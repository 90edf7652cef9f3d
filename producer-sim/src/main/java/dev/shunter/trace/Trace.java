package dev.shunter.trace;

import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.formats.Formats;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A trace that has been read whole and found sound.
 *
 * @param skipped how many rows gave no job, by cause
 * @param notes what the user should know about how it was read
 */
public record Trace(Workload workload, Map<String, Long> skipped, List<String> notes) {
    /** Throws {@link TraceException} if the file cannot be read or is faulty. */
    public static Trace read(Path file, TraceOptions options) {
        return open(file, in -> read(in, file.toString(), options));
    }

    /** Gives a file's bytes to a reader, and turns a failure to open it into a {@link TraceException}. */
    public static <T> T open(Path file, Function<InputStream, T> reader) {
        if (Files.isDirectory(file)) {
            throw new TraceException(file + ": it is a directory");
        }
        // Unlike Files.newInputStream, this can read a pipe.
        try (InputStream in = new FileInputStream(file.toFile())) {
            return reader.apply(in);
        } catch (IOException e) {
            throw new TraceException(
                    Files.exists(file) ? String.valueOf(e.getMessage()) : file + ": there is no such file");
        }
    }

    /** The same for a stream, which messages call by this name. */
    public static Trace read(InputStream in, String name, TraceOptions options) {
        return Formats.readTrace(in, name, options);
    }
}
