package dev.shunter.worker.logs;

import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Text;
import dev.shunter.worker.launch.TemporaryDirectories;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Named pipes for jobs to write to. A file will not do, since a script that opens /dev/stderr empties it. Nor will the pipe that
 * Java gives a child, which it closes when that exits, though the child's own children may have more to say.
 */
public final class OutputPipes {
    private static final Logger LOG = LoggerFactory.getLogger(OutputPipes.class);

    /** One that is open at both ends. */
    final class Pipe {
        final Path path;
        final InputStream output;

        /** Keeps the reader from seeing the end before the job has begun. */
        private final RandomAccessFile writer;

        private final String user;

        private Pipe(Path path, String user) throws IOException {
            this.user = user;
            this.path = path;
            this.writer = new RandomAccessFile(path.toFile(), "rw");
            this.output = new FileInputStream(path.toFile());
        }

        /** The job has it now, or never will. */
        void handedOver() throws IOException {
            writer.close();
        }

        /** It has been read to its end, so no process holds it. */
        void reuse() {
            idleOf(user).add(path);
        }
    }

    /** By the user who has had them, and who may have kept a way to write to them. */
    private final Map<String, Queue<Path>> idle = new ConcurrentHashMap<>();

    private @Nullable Path directory;
    private int made;
    private boolean warned;

    /** Null where there are none, as on Windows. */
    @Nullable
    Pipe take(String user) throws InterruptedException {
        try {
            Path path = idleOf(user).poll();
            // Something may have cleaned the temporary directory.
            return new Pipe(
                    path != null && TemporaryDirectories.isOwn(requireNonNull(path.getParent())) && Files.exists(path)
                            ? path
                            : make(),
                    user);
        } catch (IOException e) {
            warn(e);
            return null;
        }
    }

    private Queue<Path> idleOf(String user) {
        return idle.computeIfAbsent(user, unused -> new ConcurrentLinkedQueue<>());
    }

    private synchronized Path make() throws IOException, InterruptedException {
        if (directory == null || !TemporaryDirectories.isOwn(directory)) {
            directory = TemporaryDirectories.make("pipes");
        }
        Path path = directory.resolve(Integer.toString(made++));
        // A job of any user must be able to open its /dev/stdout. The directory keeps all others away.
        if (new ProcessBuilder("mkfifo", "-m", "622", path.toString())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor()
                != 0) {
            throw new IOException("mkfifo failed in " + directory);
        }
        return path;
    }

    private synchronized void warn(IOException cause) {
        if (!warned) {
            LOG.warn(
                    "Cannot make a named pipe, so what a job's processes print after it has exited is lost: {}",
                    Text.printable(cause.toString()));
        }
        warned = true;
    }

    public synchronized void close() {
        if (directory != null) {
            TemporaryDirectories.delete(directory);
        }
    }
}
