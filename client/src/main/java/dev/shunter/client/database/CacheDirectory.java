package dev.shunter.client.database;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.HostName;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.kafka.ClusterException;
import dev.shunter.text.FileFaults;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Where a client that speaks to Kafka itself keeps a database for each cluster. Nothing is lost if these files are. */
final class CacheDirectory implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CacheDirectory.class);
    private static final Duration UNUSED = Duration.ofDays(30);

    private @Nullable Path directory;
    private boolean temporary;

    /** An account with no cache that it can write gets a directory that lasts until this is closed. */
    synchronized Path path() {
        if (directory == null) {
            try {
                directory = usual();
            } catch (IOException e) {
                LOG.debug("There is no cache", e);
                directory = makeTemporary();
            }
        }
        return directory;
    }

    /** Computers may share a home, and SQLite cannot share a file between them. */
    private static Path usual() throws IOException {
        Path cache = UserDirectories.cache();
        Path own = cache == null ? null : PrivateFiles.directory(cache.resolve("history-" + HostName.get()));
        if (own == null
                || !Files.isWritable(own)
                || !Files.getOwner(own).getName().equals(System.getProperty("user.name"))) {
            throw new IOException("it is turned off, or is not this account's own");
        }
        return own;
    }

    private Path makeTemporary() {
        try {
            temporary = true;
            return Files.createTempDirectory("shunter-history-");
        } catch (IOException e) {
            throw new ClusterException("cannot make a temporary directory: " + FileFaults.inWords(e));
        }
    }

    /** The file for the cluster whose completions topic has this id. To make one deletes those of clusters that are long unused. */
    Path fileFor(Uuid topicId) {
        Path file = path().resolve(topicId + ".db");
        if (!Files.exists(file)) {
            long oldest = System.currentTimeMillis() - UNUSED.toMillis();
            delete(other -> other.getName().contains(".db") && other.lastModified() < oldest);
        }
        return file;
    }

    private void delete(Predicate<File> unwanted) {
        Stream.of(requireNonNullElse(path().toFile().listFiles(), new File[0]))
                .filter(unwanted)
                .forEach(File::delete);
    }

    @Override
    public synchronized void close() {
        if (temporary && directory != null) {
            delete(any -> true);
            directory.toFile().delete();
        }
    }
}
