package dev.shunter.cli.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file that holds the token of a {@code rerun} until that has had its answer. */
final class UnansweredRerun {
    private static final Logger LOG = LoggerFactory.getLogger(UnansweredRerun.class);

    /** After this long, the same command is taken for a new request. */
    private static final Duration KEPT = Duration.ofDays(1);

    private final Path file;

    /** @param request all that makes one command the same as another */
    UnansweredRerun(List<String> request) {
        this.file = UserDirectories.state()
                .resolve("rerun-"
                        + UUID.nameUUIDFromBytes(String.join("\0", request).getBytes(UTF_8)));
    }

    /** That of an earlier try, if there was one. */
    @Nullable
    String token() {
        try {
            boolean recent = Files.getLastModifiedTime(file)
                    .toInstant()
                    .isAfter(Instant.now().minus(KEPT));
            String token = Files.readString(file).strip();
            return recent && !token.isEmpty() ? token : null;
        } catch (IOException e) {
            return null;
        }
    }

    /** Before anything is sent. */
    void begin(String token) {
        try {
            PrivateFiles.write(file, token + "\n");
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
