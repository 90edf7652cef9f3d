package dev.shunter.worker.launch;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.Login;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's own directories among the system's temporary files. Their names say whose they are, so a later worker can clear up after a crash. */
public final class TemporaryDirectories {
    private static final Logger LOG = LoggerFactory.getLogger(TemporaryDirectories.class);
    private static final Pattern NAME = Pattern.compile("shunter-(?:script|pipes|native)-(\\d{1,10})-\\d+");

    private TemporaryDirectories() {}

    /** For a script, pipes or a native library. Only its owner can enter it. */
    public static Path make(String use) throws IOException {
        return Files.createTempDirectory(
                "shunter-" + use + "-" + ProcessHandle.current().pid() + "-");
    }

    /** False once it has been cleaned away, even if another user has put something in its place. */
    public static boolean isOwn(Path directory) {
        try {
            return Files.isDirectory(directory, LinkOption.NOFOLLOW_LINKS)
                    && Files.getOwner(directory, LinkOption.NOFOLLOW_LINKS)
                            .getName()
                            .equals(Login.name());
        } catch (IOException e) {
            return false;
        }
    }

    public static void delete(Path directory) {
        if (isOwn(directory)) {
            Stream.concat(
                            Stream.ofNullable(directory.toFile().listFiles()).flatMap(Stream::of),
                            Stream.of(directory.toFile()))
                    .filter(file -> !file.delete())
                    .forEach(file -> LOG.debug("Cannot delete {}", file));
        }
    }

    /** Those of this user's workers that have died. */
    public static void deleteLeftovers() {
        File all = new File(System.getProperty("java.io.tmpdir"));
        for (String name : requireNonNullElse(all.list(), new String[0])) {
            Matcher owner = NAME.matcher(name);
            if (owner.matches()
                    && ProcessHandle.of(Long.parseLong(owner.group(1))).isEmpty()) {
                delete(all.toPath().resolve(name));
            }
        }
    }
}
