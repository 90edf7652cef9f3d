package dev.shunter.worker.streams;

import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Frame.Kind;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.StreamPost;
import dev.shunter.launch.LogRequest;
import dev.shunter.worker.logs.JobLogs;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;

/** A worker's open streams. It hands each the frames of its client, and answers those who ask for a log. */
public final class WorkerStreams implements AutoCloseable {
    /** Each may hold a window's worth of memory. A further one waits until its client asks again. */
    private static final int MOST_FETCHES = 32;

    private record Open(String secret, Duplex end) {}

    private final StreamPost post;
    private final String pool;
    private volatile String address = "";
    private Runnable stopListening = () -> {};
    private final JobLogs logs;
    private final Executor threads;
    private final Map<Long, Open> open = new ConcurrentHashMap<>();
    private final Semaphore fetches = new Semaphore(MOST_FETCHES);

    public WorkerStreams(Cluster cluster, String pool, JobLogs logs, Executor threads) {
        this.post = StreamPost.ofWorker(cluster);
        this.pool = pool;
        this.logs = logs;
        this.threads = threads;
    }

    /** Takes the frames for the worker of this name, and no longer those for an earlier name. */
    public void listenAs(String worker) {
        Runnable earlier = stopListening;
        address = Frame.address(pool, worker);
        stopListening = post.listen(address, this::accept);
        earlier.run();
    }

    /** See {@link StreamPost#reconnect}. */
    public void reconnect() {
        post.reconnect();
    }

    public RunStream forRun(StreamKey key) {
        return new RunStream(open(ThreadLocalRandom.current().nextLong(), key.secret()), key.input(), threads);
    }

    private Duplex open(long stream, String secret) {
        Duplex end = Duplex.open(
                address, stream, post.toClient(secret), silence -> silence.compareTo(StreamKey.PATIENCE) > 0);
        open.put(stream, new Open(secret, end));
        CompletableFuture<Void> unused = end.closed().thenRun(() -> open.remove(stream));
        return end;
    }

    private void accept(StreamPost.Letter letter) {
        Frame frame = letter.frame();
        Open known = open.get(frame.stream());
        if (known != null) {
            if (known.secret.equals(letter.secret())) {
                known.end.accept(frame);
            }
        } else if (letter.forLog() && frame.taken() == 0 && frame.kind() != Kind.CLOSE) {
            if (fetches.tryAcquire()) {
                Duplex end = open(frame.stream(), letter.secret());
                end.accept(frame);
                threads.execute(() -> sendLog(end));
            }
        } else if (frame.kind() == Kind.STATUS) {
            post.toClient(letter.secret()).send(frame.refusal());
        }
    }

    private void sendLog(Duplex end) {
        try (end) {
            Frame first = end.read();
            LogRequest request = first == null ? null : LogRequest.parse(first.text());
            if (request != null) {
                end.write(Kind.END, logs.send(request, end).word());
                end.closed().join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            fetches.release();
        }
    }

    @Override
    public void close() {
        open.values().forEach(each -> each.end.close());
        post.close();
    }
}
