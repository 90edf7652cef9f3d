package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The files that a job's output goes to. They must be on the disk before its end is reported, or a power cut could leave a job that has
 * succeeded with none.
 *
 * @param names absolute, or else in the directory of the worker
 * @param asUser the words that make a command run as the job's user, since root must not open a file that a user names
 * @param since when the run began, in Unix milliseconds
 */
record OutputFiles(List<String> names, List<String> asUser, long since) {

    static final OutputFiles NONE = new OutputFiles(List.of(), List.of(), 0);

    /** The names are in variables, which other accounts cannot see. */
    private static final String FINISH = """
            if [ -n "$LINE" ]; then
              file=${FILE1:-$FILE0}
              if [ -f "$file" ]; then { [ -z "$(tail -c 1 -- "$file")" ] || echo; printf '%s\\n' "$LINE"; } >>"$file"; fi
            fi
            for file in "$FILE0" "$FILE1"; do
              if [ -f "$file" ] && [ -r "$file" ]; then sync -- "$file" "${file%/*}/" 2>/dev/null || sync -- "$file" || exit; fi
            done""";

    /** Files bear the time of a clock that ticks this coarsely. */
    private static final long FILE_CLOCK_MILLIS = 10;

    private static final String TAIL = "file=${FILE1:-$FILE0}; [ -f \"$file\" ] && tail -c 500 -- \"$file\"";

    /**
     * Returns why they could not be saved, or null. A job may have deleted its file or named a device, and not every file system can sync a directory.
     *
     * @param lastLine for the file that has standard error
     */
    @Nullable
    String finish(@Nullable String lastLine) throws InterruptedException {
        try {
            if (asUser.isEmpty() && lastLine == null) {
                for (String name : names) {
                    syncOwn(Path.of(name));
                }
            } else if (!names.isEmpty()) {
                inShell(FINISH, requireNonNullElse(lastLine, ""));
            }
            return null;
        } catch (IOException | InvalidPathException e) {
            return "its output could not be saved: " + e.getMessage();
        }
    }

    /** The last line with any text, of the file that has standard error. Null if it cannot be read, or the run has not written to it. */
    @Nullable
    String lastLine() throws InterruptedException {
        try {
            // A job that could not start has not touched the file, whose text may then be anybody's.
            boolean written = !names.isEmpty()
                    && new File(names.get(names.size() - 1)).lastModified() >= since - FILE_CLOCK_MILLIS;
            String end = written ? inShell(TAIL, "") : "";
            return end.lines()
                    .filter(line -> !line.isBlank())
                    .reduce((earlier, later) -> later)
                    .orElse(null);
        } catch (IOException e) {
            return null;
        }
    }

    private static void syncOwn(Path file) throws IOException {
        if (Files.isRegularFile(file) && Files.isReadable(file)) {
            try (FileChannel written = FileChannel.open(file)) {
                written.force(false);
            }
            try (FileChannel directory = FileChannel.open(requireNonNull(file.getParent()))) {
                directory.force(true);
            } catch (IOException e) {
                LoggerFactory.getLogger(OutputFiles.class).debug("Cannot sync the directory of {}", file, e);
            }
        }
    }

    /** Returns what the script has printed. */
    private String inShell(String script, String lastLine) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(asUser.stream(), Stream.of("/bin/sh", "-c", script))
                        .toList())
                .redirectErrorStream(true);
        builder.environment().keySet().retainAll(Set.of("PATH"));
        builder.environment().put("LINE", lastLine);
        for (int i = 0; i < names.size(); i++) {
            builder.environment().put("FILE" + i, names.get(i));
        }
        Process process = builder.start();
        process.getOutputStream().close();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new IOException(said);
        }
        return said;
    }
}
