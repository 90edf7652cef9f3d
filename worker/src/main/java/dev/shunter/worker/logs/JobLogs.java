package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.host.PrivateFiles;
import dev.shunter.launch.LogRequest;
import dev.shunter.schemas.Start;
import dev.shunter.text.FileFaults;
import dev.shunter.worker.launch.TemporaryDirectories;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.net.URLEncoder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One file for each attempt's output. */
public final class JobLogs {
    static final int TAIL_BYTES = 4096;
    private static final int NAME_CHARS = 200;

    /** With less than this free, a disk is as good as full. */
    private static final int LEAST_SPACE = 64 * 1024;

    private static final Pattern LOG_NAME = Pattern.compile(".+\\.\\d+\\.log");

    /** An id cannot be used again for a day, so this need not be tight. */
    private static final Duration CLOCK_SLACK = Duration.ofHours(12);

    private final Path directory;
    private final LogSettings settings;
    private final OldLogs old;

    public JobLogs(LogSettings settings, String pool) {
        this.settings = settings;
        this.directory = settings.directory().resolve(fileName(pool));
        this.old = new OldLogs(directory, settings);
        try {
            makeDirectory();
            closeOtherPools();
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot make the log directory " + directory
                            + ", or close it to other accounts; choose another with --log-dir",
                    e);
        }
    }

    /** A log directory that exists may hold more than logs, so only what is inside it is closed. */
    private Path makeDirectory() throws IOException {
        if (!Files.isDirectory(settings.directory())) {
            PrivateFiles.directory(settings.directory());
        }
        return PrivateFiles.directory(directory);
    }

    /** Release 3 left every pool's logs readable by all. */
    private void closeOtherPools() throws IOException {
        try (DirectoryStream<Path> entries =
                Files.newDirectoryStream(settings.directory(), TemporaryDirectories::isOwn)) {
            for (Path entry : entries) {
                String[] names =
                        PrivateFiles.isClosed(entry) ? null : entry.toFile().list();
                if (names != null
                        && (entry.endsWith(".running")
                                || (names.length > 0 && Stream.of(names).allMatch(JobLogs::isLog)))) {
                    PrivateFiles.close(entry);
                }
            }
        }
    }

    /** Makes the directory again, should someone have cleared it away. */
    public Path fileFor(Start order) throws IOException {
        return (Files.isDirectory(directory) ? directory : makeDirectory())
                .resolve(nameOf(order.getJob(), order.getAttempt()));
    }

    private static String nameOf(String job, int attempt) {
        return fileName(job) + "." + attempt + ".log";
    }

    static boolean isLog(String name) {
        return LOG_NAME.matcher(name).matches();
    }

    /** Sends the part of a log that is asked for, as far as it has been written. */
    public StreamEnd send(LogRequest request, Duplex to) throws InterruptedException {
        Path file = directory.resolve(nameOf(request.job(), request.attempt()));
        try (FileChannel log = FileChannel.open(file)) {
            LogNote note = LogNote.of(file);
            if (file.toFile().lastModified() < request.submittedAt() - CLOCK_SLACK.toMillis() || request.from() < 0) {
                return StreamEnd.GONE;
            }
            InputStream in = Channels.newInputStream(log.position(note.from() + request.from()));
            long left = Math.min(request.until(), log.size() - note.from()) - request.from();
            while (left > 0) {
                byte[] part = in.readNBytes((int) Math.min(left, Frame.MOST_BYTES));
                if (part.length == 0 || !to.write(Frame.Kind.DATA, part)) {
                    return StreamEnd.GONE;
                }
                left -= part.length;
            }
            // Something has shortened the file, as logrotate can.
            if (left < 0) {
                return StreamEnd.GONE;
            }
            return note.cut() ? StreamEnd.CUT : StreamEnd.WHOLE;
        } catch (IOException e) {
            return StreamEnd.GONE;
        }
    }

    @Nullable
    public Long limit() {
        return settings.limit() != null ? settings.limit() : settings.space();
    }

    /** A quick look, for before each job. Some file systems never tell their space, so only {@link #fault} is sure. */
    public boolean isShortOfSpace() {
        return directory.toFile().getUsableSpace() < LEAST_SPACE;
    }

    /** Why no log can be written, or null. */
    @Nullable
    public String fault() {
        try {
            Path probe = Files.createTempFile(makeDirectory(), ".probe", null);
            try {
                Files.write(probe, new byte[LEAST_SPACE]);
            } finally {
                Files.delete(probe);
            }
            return null;
        } catch (IOException e) {
            String cause = FileFaults.inWords(e);
            return "cannot write logs in " + directory + ": " + cause;
        }
    }

    public void deleteOld(Supplier<Set<String>> inUse) throws IOException {
        old.delete(inUse);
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
        String encoded = URLEncoder.encode(text, UTF_8).replace("*", "%2A");
        String name = encoded.replaceFirst("^\\.", "%2E").replaceFirst("^-", "%2D");
        return name.length() <= NAME_CHARS
                ? name
                : name.substring(0, NAME_CHARS - 37) + "~" + UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
    }
}
