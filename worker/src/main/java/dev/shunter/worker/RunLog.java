package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run's output, copied from a pipe to its file. */
final class RunLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunLog.class);

    /** How long to wait for more, where a process that was left behind holds the pipe open. */
    private static final long QUIET_MILLIS = 100;

    /** For a disk that hangs. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Path file;
    private final long from;
    private final OutputStream out;
    private final OutputPipes.@Nullable Pipe pipe;
    private final CountDownLatch copied = new CountDownLatch(1);

    /** The run and the copying. The last to let go closes the file. */
    private final AtomicInteger users = new AtomicInteger(1);

    private final AtomicLong size = new AtomicLong();
    private final AtomicLong taken = new AtomicLong();
    private volatile boolean writing;
    private volatile @Nullable String failure;
    private @Nullable InputStream output;

    RunLog(Path file, @Nullable Long limit, OutputPipes pipes) throws IOException, InterruptedException {
        this.file = file;
        this.from = file.toFile().length();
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
        this.out = limit == null ? counted : new CappedLog(counted, limit);
        this.pipe = pipes.take();
    }

    ProcessBuilder.Redirect redirect() {
        return pipe == null ? ProcessBuilder.Redirect.PIPE : ProcessBuilder.Redirect.appendTo(pipe.path.toFile());
    }

    /** Goes on for as long as any process holds the pipe, which may be past the run's end. */
    void follow(Process process, Executor threads) {
        InputStream in = pipe != null ? pipe.output : process.getInputStream();
        output = in;
        users.incrementAndGet();
        threads.execute(() -> copy(in));
    }

    /** If the file cannot be written, the pipe closes, and the job fails as it would have at the file. */
    private void copy(InputStream in) {
        byte[] buffer = new byte[16 * 1024];
        try (in) {
            if (pipe != null) {
                pipe.handedOver();
            }
            for (int bytes = in.read(buffer); bytes >= 0; bytes = in.read(buffer)) {
                writing = true;
                out.write(buffer, 0, bytes);
                taken.addAndGet(bytes);
                writing = false;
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

    /** Ends the log with this line of the worker's own, if there is one, and returns its tail. */
    String finish(@Nullable String remark) throws InterruptedException {
        awaitCopy();
        String line = remark == null ? "" : "shunter: " + remark + "\n";
        try {
            out.write(line.getBytes(UTF_8));
            line = "";
            if (out instanceof CappedLog) {
                out.close();
            }
        } catch (IOException e) {
            fail(e);
        }
        return JobLogs.tail(file, from) + line + (failure == null ? "" : "shunter: " + failure + "\n");
    }

    /** Until the end, or else until all that was in the pipe has been copied. */
    private void awaitCopy() throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        long due = Long.MAX_VALUE;
        while (!copied.await(QUIET_MILLIS, TimeUnit.MILLISECONDS) && System.nanoTime() - deadline < 0) {
            long unread = unread();
            due = Math.min(due, unread + taken.get() + (writing ? 1 : 0));
            if (taken.get() >= due) {
                return;
            }
        }
    }

    private long unread() {
        try {
            return output == null ? 0 : output.available();
        } catch (IOException e) {
            return 0;
        }
    }

    /** How long the log should be, had nothing gone wrong with its file. */
    long size() {
        return size.get();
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
        if (output == null && pipe != null) {
            // No process was started, so this finds the end at once.
            users.incrementAndGet();
            copy(pipe.output);
        }
        letGo();
    }
}
