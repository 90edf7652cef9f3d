package dev.shunter.worker.streams;

import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Frame.Kind;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.api.stream.StreamKey.Input;
import dev.shunter.worker.launch.CannotStart;
import dev.shunter.worker.launch.JobInput;
import dev.shunter.worker.logs.RunLog;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The worker's end of one run's input and output. */
public final class RunStream implements RunLog.Reader, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunStream.class);

    private final Duplex client;
    private final Input input;
    private final Executor threads;
    private final CompletableFuture<Boolean> agreed = new CompletableFuture<>();

    /** Where the input goes, once the job has a process. */
    private final CompletableFuture<OutputStream> inlet = new CompletableFuture<>();

    private volatile @Nullable JobTerminal terminal;

    /** Whether the job would be wrong, or stuck, without its client. */
    private volatile boolean needsClient;

    RunStream(Duplex client, Input input, Executor threads) {
        this.client = client;
        this.input = input;
        this.threads = threads;
        this.needsClient = input.isGiven() || input == Input.OPEN;
    }

    /** Asks the client whether this attempt may start. The answer completes with its yes, or once it has gone and is not needed. */
    public CompletableFuture<Boolean> begin(int attempt, Runnable ifLost) throws CannotStart, InterruptedException {
        if (input == Input.TERMINAL) {
            try {
                terminal = new JobTerminal(client, threads);
            } catch (IOException e) {
                throw new CannotStart("cannot make a terminal: " + e.getMessage());
            }
        }
        client.write(Kind.BEGIN, Integer.toString(attempt));
        threads.execute(this::feed);
        CompletableFuture<Void> unused = client.closed().thenRun(() -> {
            if (needsClient) {
                ifLost.run();
            } else {
                agreed.complete(true);
            }
        });
        return agreed;
    }

    public JobInput jobInput() {
        JobTerminal own = terminal;
        if (own != null) {
            return JobInput.of(own.device());
        }
        return input == Input.NONE ? JobInput.EMPTY : JobInput.PIPE;
    }

    /** Takes the pipe of a process that has {@link JobInput#PIPE}. */
    public void started(OutputStream pipe) {
        JobTerminal own = terminal;
        inlet.complete(own == null ? pipe : own.keyboard());
    }

    private void feed() {
        try {
            for (Frame chunk = client.read(); chunk != null; chunk = client.read()) {
                JobTerminal own = terminal;
                if (own != null && (chunk.kind() == Kind.BEGIN || chunk.kind() == Kind.SIZE)) {
                    own.resize(chunk.text());
                }
                agreed.complete(true);
                if (chunk.kind() == Kind.DATA) {
                    needsClient = true;
                    write(chunk.data());
                } else if (chunk.kind() == Kind.END && own == null) {
                    needsClient = false;
                    break;
                }
            }
            // A job that has had a part of its input must never see an end of it.
            if (!needsClient && input != Input.NONE) {
                inlet.join().close();
            }
        } catch (IOException e) {
            LOG.debug("The job takes no more input", e);
            needsClient = input == Input.TERMINAL;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(byte[] bytes) throws IOException {
        inlet.join().write(bytes);
        inlet.join().flush();
    }

    @Override
    public boolean take(byte[] bytes, int length, boolean error) throws InterruptedException {
        return client.write(error ? Kind.ERRORS : Kind.DATA, Arrays.copyOf(bytes, length));
    }

    /** Once the job's processes have ended. */
    public void drainTerminal() throws InterruptedException {
        JobTerminal own = terminal;
        if (own != null) {
            own.drain();
        }
    }

    /** Waits until the client has had all, or has gone. */
    public void end(StreamEnd how) throws InterruptedException {
        client.write(Kind.END, how.word());
        client.closed().join();
    }

    public CompletableFuture<Boolean> closed() {
        return client.closed();
    }

    /** Any thread may call this, to end a wait for the client. */
    public void abandon() {
        client.close();
    }

    @Override
    public void close() throws IOException {
        abandon();
        inlet.complete(OutputStream.nullOutputStream());
        JobTerminal own = terminal;
        if (own != null) {
            own.close();
        }
    }
}
