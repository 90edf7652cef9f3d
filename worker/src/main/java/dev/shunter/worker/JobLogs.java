package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Start;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** One file for each attempt's output. */
final class JobLogs {
    private static final int TAIL_BYTES = 4096;
    private static final int NAME_CHARS = 200;

    private final Path directory;

    JobLogs(Path root, String pool) {
        this.directory = root.resolve(fileName(pool));
        try {
            Files.createDirectories(directory);
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot make the log directory " + directory + "; choose another with --log-dir", e);
        }
    }

    /** Makes the directory again, should someone have cleared it away. */
    Path fileFor(Start order) throws IOException {
        return Files.createDirectories(directory).resolve(fileName(order.getJob()) + "." + order.getAttempt() + ".log");
    }

    /** The end of what was written from this position on. An id that is used again appends to its old file. */
    static String tail(Path file, long from) {
        try (RandomAccessFile log = new RandomAccessFile(file.toFile(), "r")) {
            long length = log.length();
            long start = Math.min(length, Math.max(from, length - TAIL_BYTES));
            byte[] tail = new byte[(int) (length - start)];
            log.seek(start);
            log.readFully(tail);
            return new String(tail, UTF_8);
        } catch (IOException e) {
            return "shunter: cannot read the log: " + e.getMessage();
        }
    }

    /** Percent-encoded, so that no id can climb out of the directory, hide, pass for an option, or be too long. */
    static String fileName(String text) {
        String name = URLEncoder.encode(text, UTF_8)
                .replace("*", "%2A")
                .replaceFirst("^\\.", "%2E")
                .replaceFirst("^-", "%2D");
        return name.length() <= NAME_CHARS
                ? name
                : name.substring(0, NAME_CHARS - 37) + "~" + UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
    }
}
