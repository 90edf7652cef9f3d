package dev.shunter.worker.logs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the logs of one pool that are past their age, and the oldest of those that together take too much space. */
final class OldLogs {
    private static final Logger LOG = LoggerFactory.getLogger(OldLogs.class);

    /** There may be very many to look at. */
    private static final Duration INTERVAL = Duration.ofMinutes(1);

    /** Even an empty log takes about this much, in its directory and its inode. */
    private static final long LEAST_BYTES = 256;

    private record Log(Path file, Instant changedAt, long bytes) {}

    private final Path directory;
    private final Duration keep;
    private final long space;
    private Instant nextLook = Instant.MIN;

    OldLogs(Path directory, LogSettings settings) {
        this.directory = directory;
        this.keep = requireNonNullElse(settings.keep(), ChronoUnit.FOREVER.getDuration());
        this.space = requireNonNullElse(settings.space(), Long.MAX_VALUE);
        if (settings.keep() == null && settings.space() == null) {
            nextLook = Instant.MAX;
        }
    }

    /** It leaves the logs of these names alone. */
    void delete(Supplier<Set<String>> inUse) throws IOException {
        Instant now = Instant.now();
        if (now.isBefore(nextLook)) {
            return;
        }
        nextLook = now.plus(Collections.min(List.of(keep, INTERVAL)));
        List<Log> logs = oldestFirst();
        Set<String> open = inUse.get();
        long used = logs.stream().mapToLong(Log::bytes).sum();
        int aged = 0;
        int crowded = 0;
        for (Log log : logs) {
            boolean isOld = Duration.between(log.changedAt, now).compareTo(keep) > 0;
            if ((isOld || used > space) && !open.contains(log.file.getFileName().toString())) {
                Files.deleteIfExists(log.file);
                Files.deleteIfExists(LogNote.fileOf(log.file));
                used -= log.bytes;
                aged += isOld ? 1 : 0;
                crowded += isOld ? 0 : 1;
            }
        }
        tell(aged, "older than --keep-logs");
        tell(crowded, "the oldest, to stay within --log-space");
    }

    private List<Log> oldestFirst() throws IOException {
        List<Log> logs = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(
                directory, file -> JobLogs.isLog(file.getFileName().toString()))) {
            for (Path file : files) {
                BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
                if (facts.isRegularFile()) {
                    logs.add(new Log(file, facts.lastModifiedTime().toInstant(), Math.max(LEAST_BYTES, facts.size())));
                }
            }
        }
        logs.sort(Comparator.comparing(Log::changedAt));
        return logs;
    }

    private void tell(int count, String which) {
        if (count > 0) {
            LOG.info("Deleted {} log(s) in {}: {}", count, Text.printable(directory.toString()), which);
        }
    }
}
