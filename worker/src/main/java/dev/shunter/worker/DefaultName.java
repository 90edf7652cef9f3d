package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.PrivateFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a worker that was given no name have its host's, unless a live worker has that. A file in the log directory holds the id of the
 * last worker that had it here. If nobody has that file locked, that worker is dead, and this one may take its place at once.
 */
public final class DefaultName implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DefaultName.class);

    private @Nullable RandomAccessFile file;
    private String predecessor = "";

    public DefaultName(WorkerSettings settings) {
        String name = ".worker-" + UUID.nameUUIDFromBytes((settings.pool() + '\0' + settings.name()).getBytes(UTF_8));
        try {
            Path directory = settings.logs().directory();
            Path path = (Files.isDirectory(directory) ? directory : PrivateFiles.directory(directory)).resolve(name);
            file = new RandomAccessFile(path.toFile(), "rw");
            PrivateFiles.close(path);
            if (file.getChannel().tryLock() == null) {
                close();
            } else {
                predecessor = requireNonNullElse(file.readLine(), "");
            }
        } catch (IOException e) {
            LOG.debug("It is not known which worker last had this name", e);
            close();
        }
    }

    /** The id of the dead worker that it may replace, or an empty text. */
    String predecessor() {
        return predecessor;
    }

    void joinsAs(String id) {
        try {
            if (file != null) {
                file.seek(0);
                file.writeBytes(id + "\n");
            }
        } catch (IOException e) {
            LOG.debug("Cannot record this worker's id", e);
        }
    }

    /** Gives up the host's name, and returns one that is free. */
    String insteadOf(String taken) {
        close();
        return taken + "-" + UUID.randomUUID().toString().substring(0, 6);
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            LOG.debug("Cannot close the file of this worker's id", e);
        }
        file = null;
    }
}
