package dev.shunter.cli.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file that stands while a {@code rerun} has not had its answer. The router takes one rerun for each end of a job, but a job
 * may have run and ended again by the time that the command is repeated. The file says which ends the first try was for.
 */
final class UnansweredRerun {
    private static final Logger LOG = LoggerFactory.getLogger(UnansweredRerun.class);

    /** After this long, the same command is taken for a new wish. */
    private static final Duration KEPT = Duration.ofDays(1);

    private final Path file;

    /** @param request all that makes one command the same as another */
    UnansweredRerun(List<String> request) {
        String state = requireNonNullElse(System.getenv("XDG_STATE_HOME"), "");
        Path home =
                Path.of(requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")), ".local", "state");
        this.file = (state.isEmpty() ? home : Path.of(state))
                .resolve("shunter")
                .resolve("rerun-"
                        + UUID.nameUUIDFromBytes(String.join("\0", request).getBytes(UTF_8)));
    }

    /** The sequence number of the last end that an earlier try was for, if there was one. */
    OptionalLong lastEnd() {
        try {
            boolean recent = Files.getLastModifiedTime(file)
                    .toInstant()
                    .isAfter(Instant.now().minus(KEPT));
            return recent
                    ? OptionalLong.of(Long.parseLong(Files.readString(file).strip()))
                    : OptionalLong.empty();
        } catch (IOException | NumberFormatException e) {
            return OptionalLong.empty();
        }
    }

    /** Before anything is sent. */
    void begin(long lastEnd) {
        try {
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.writeString(file, lastEnd + "\n");
        } catch (IOException e) {
            LOG.debug("Cannot write {}", file, e);
        }
    }

    void answered() {
        if (!file.toFile().delete()) {
            LOG.debug("Cannot delete {}", file);
        }
    }
}
