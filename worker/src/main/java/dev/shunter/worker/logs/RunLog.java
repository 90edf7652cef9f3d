package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.stream.Frame;
import dev.shunter.host.PrivateFiles;
import dev.shunter.schemas.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run's output, copied to its file from a pipe, or from one for each stream. */
public final class RunLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunLog.class);

    /** How long to wait for more, where a process that was left behind holds a pipe open. */
    private static final long QUIET_MILLIS = 100;

    /** A reader that takes longer than this over one part is holding the job up. */
    private static final Duration HELD_UP = Duration.ofMillis(2);

    /** For a disk that hangs. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** A pipeline may pass any amount through a job, and its client has had all of that. */
    private static final long LIVE_LIMIT = 100L << 20;

    /** Takes the output as it comes. */
    @FunctionalInterface
    public interface Reader {
        /** It may wait. Returns false once it has gone. */
        boolean take(byte[] bytes, int length, boolean error) throws InterruptedException;
    }

    /** Standard error, or else standard output with or without it. */
    private final class Source {
        final OutputPipes.@Nullable Pipe pipe;
        final boolean error;
        final CountDownLatch copied = new CountDownLatch(1);
        final AtomicLong read = new AtomicLong();
        final AtomicLong written = new AtomicLong();

        @Nullable
        InputStream output;

        Source(OutputPipes.@Nullable Pipe pipe, boolean error) {
            this.pipe = pipe;
            this.error = error;
        }

        ProcessBuilder.Redirect redirect() {
            return pipe == null ? ProcessBuilder.Redirect.PIPE : ProcessBuilder.Redirect.appendTo(pipe.path.toFile());
        }

        /** If the file cannot be written, the pipe closes, and the job fails as it would have at the file. */
        void copy(InputStream in) {
            byte[] buffer = new byte[reader == null ? 16 * 1024 : Frame.MOST_BYTES];
            try (in) {
                if (pipe != null) {
                    pipe.handedOver();
                }
                for (int bytes = in.read(buffer); bytes >= 0; bytes = in.read(buffer)) {
                    read.addAndGet(bytes);
                    write(buffer, bytes, error);
                    written.addAndGet(bytes);
                }
                if (pipe != null) {
                    pipe.reuse();
                }
            } catch (IOException e) {
                fail(e);
            } finally {
                letGo();
                copied.countDown();
            }
        }

        /** Until the end, or else until all that was in the pipe has been copied. */
        void awaitCopy() throws InterruptedException {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            long due = 0;
            for (int looks = 1; output != null && !copied.await(QUIET_MILLIS, TimeUnit.MILLISECONDS); looks++) {
                // One look might fall between a read and its count.
                due = looks > 2 ? due : Math.max(due, unread(output) + read.get());
                if (waitsForReader) {
                    deadline = System.nanoTime() + PATIENCE.toNanos();
                }
                if ((looks > 1 && written.get() >= due) || System.nanoTime() - deadline > 0) {
                    return;
                }
            }
        }
    }

    private final Path file;
    private final long from;
    private final OutputStream out;
    private final List<CappedLog> caps = new ArrayList<>();
    private final @Nullable Reader reader;
    private volatile boolean waitsForReader;
    private volatile long heldUpAt = System.nanoTime();
    private final List<Source> sources = new ArrayList<>();
    private final StreamMarks streams = new StreamMarks();

    /** The run and each copying. The last to let go closes the file. */
    private final AtomicInteger users = new AtomicInteger(1);

    private final AtomicLong size = new AtomicLong();
    private volatile @Nullable String failure;

    /**
     * The log of a run that has a reader is kept short, for as long as that is there.
     *
     * @param user whose processes will hold the pipes
     */
    public RunLog(
            Path file,
            @Nullable Long limit,
            OutputPipes pipes,
            String user,
            boolean separateStreams,
            @Nullable Reader reader)
            throws IOException, InterruptedException {
        this.file = file;
        this.reader = reader;
        Files.newByteChannel(file, Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE), PrivateFiles.FILE_MODE)
                .close();
        this.from = file.toFile().length();
        if (from > 0) {
            new LogNote(from, false).writeFor(file);
        }
        OutputStream counted = new FileOutputStream(file.toFile(), true) {
            @Override
            public void write(byte[] bytes) throws IOException {
                write(bytes, 0, bytes.length);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                size.addAndGet(length);
                super.write(bytes, offset, length);
            }
        };
        OutputStream kept = limit == null ? counted : capped(counted, limit);
        this.out = reader == null ? kept : capped(kept, LIVE_LIMIT);
        sources.add(new Source(pipes.take(user), false));
        if (separateStreams) {
            sources.add(new Source(pipes.take(user), true));
        }
    }

    /** The outermost comes first in the list. */
    private CappedLog capped(OutputStream inner, long limit) {
        caps.add(0, new CappedLog(inner, limit));
        return caps.get(0);
    }

    public StreamMarks streams() {
        return streams;
    }

    /** One whose process will write here. */
    public ProcessBuilder newProcess() {
        ProcessBuilder builder =
                new ProcessBuilder().redirectOutput(sources.get(0).redirect());
        return sources.size() == 1
                ? builder.redirectErrorStream(true)
                : builder.redirectError(sources.get(1).redirect());
    }

    /** Goes on for as long as any process holds a pipe, which may be past the run's end. */
    public void follow(Process process, Executor threads) {
        for (Source source : sources) {
            InputStream in;
            if (source.pipe != null) {
                in = source.pipe.output;
            } else if (source.error) {
                in = process.getErrorStream();
            } else {
                in = process.getInputStream();
            }
            source.output = in;
            users.incrementAndGet();
            threads.execute(() -> source.copy(in));
        }
    }

    private synchronized void write(byte[] bytes, int length, boolean error) throws IOException {
        if (reader != null && !handOver(reader, bytes, length, error)) {
            caps.get(0).lift();
        }
        streams.mark(size.get(), error);
        out.write(bytes, 0, length);
    }

    private boolean handOver(Reader to, byte[] bytes, int length, boolean error) throws IOException {
        waitsForReader = true;
        long begunAt = System.nanoTime();
        try {
            return to.take(bytes, length, error);
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        } finally {
            if (System.nanoTime() - begunAt > HELD_UP.toNanos()) {
                heldUpAt = System.nanoTime();
            }
            waitsForReader = false;
        }
    }

    /** Whether the reader is keeping the job's processes from writing, or has been since this reading of {@link System#nanoTime}. */
    public boolean isHeldUpSince(long time) {
        return waitsForReader || heldUpAt - time > 0;
    }

    /** How many bytes have been taken from the job. */
    public long taken() {
        return sources.stream().mapToLong(source -> source.written.get()).sum();
    }

    /** Ends the log with this line of the worker's own, if there is one, and returns its tail. */
    public String finish(@Nullable String remark) throws InterruptedException {
        for (Source source : sources) {
            source.awaitCopy();
        }
        String line = remark == null ? "" : "shunter: " + remark + "\n";
        try {
            if (remark != null) {
                byte[] bytes = line.getBytes(UTF_8);
                write(bytes, bytes.length, sources.size() > 1);
            }
            line = "";
            if (!caps.isEmpty()) {
                out.close();
            }
            if (leftOut() > 0 || failure != null) {
                new LogNote(from, true).writeFor(file);
            }
            // The tail is safe in the run's report. For more than that, this file may be the only copy.
            if (size.get() > JobLogs.TAIL_BYTES) {
                try (FileChannel written = FileChannel.open(file)) {
                    written.force(false);
                }
            }
        } catch (IOException e) {
            fail(e);
        }
        return JobLogs.tail(file, from) + line + (failure == null ? "" : "shunter: " + failure + "\n");
    }

    private static long unread(InputStream output) {
        try {
            return output.available();
        } catch (IOException e) {
            return 0;
        }
    }

    /** How long the log would be, had it no limit and had nothing gone wrong with its file. */
    public long size() {
        return size.get() + leftOut();
    }

    private long leftOut() {
        return caps.stream().mapToLong(CappedLog::leftOut).sum();
    }

    private void fail(IOException cause) {
        if (failure == null) {
            LOG.warn("Cannot keep a job's output: {}", Text.printable(String.valueOf(cause.getMessage())));
        }
        failure = "some of the output could not be kept: " + cause.getMessage();
    }

    private void letGo() {
        try {
            if (users.decrementAndGet() == 0) {
                out.close();
            }
        } catch (IOException e) {
            fail(e);
        }
    }

    @Override
    public void close() {
        for (Source source : sources) {
            if (source.output == null && source.pipe != null) {
                // No process was started, so this finds the end at once.
                users.incrementAndGet();
                source.copy(source.pipe.output);
            }
        }
        letGo();
    }
}
