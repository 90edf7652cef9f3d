package dev.shunter.monitor.api;

import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.stream.Daemons;
import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.monitor.http.Call;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes frames between a request and the topics, both ways at once. It keeps no state, so a client can go on through a server that has restarted. */
final class StreamRelay {
    private static final Logger LOG = LoggerFactory.getLogger(StreamRelay.class);
    private static final String HEADER = "Shunter-Stream";
    private static final Duration BEAT = Duration.ofSeconds(1);

    private final Call call;
    private final BlockingQueue<Frame> frames = new LinkedBlockingQueue<>(2 * Duplex.WINDOW);
    private volatile long writtenAt = System.nanoTime();

    private StreamRelay(Call call) {
        this.call = call;
    }

    static void run(Call call, ShunterClient client) {
        call.refuseOtherParameters();
        String secret = call.http().header(HEADER);
        if (secret == null || !secret.matches(StreamKey.SECRET)) {
            throw new IllegalArgumentException(
                    "the header " + HEADER + " must be a stream's secret: 32 small hexadecimal digits");
        }
        StreamRelay relay = new StreamRelay(call);
        try (Link link = client.link(secret, relay::queue)) {
            relay.pass(link);
        }
    }

    /** Frames for a client that does not read would only fill the heap. It will ask for them again. */
    private void queue(Frame frame) {
        if (System.nanoTime() - writtenAt > 3 * BEAT.toNanos() || !frames.offer(frame)) {
            frames.clear();
        }
    }

    private void pass(Link link) {
        try {
            OutputStream out = call.stream("application/octet-stream");
            out.write(Frame.heartbeat().toBytes());
            out.flush();
            DataInputStream in = new DataInputStream(
                    new BufferedInputStream(call.http().req().getInputStream()));
            Thread writer = Daemons.start("api-stream", () -> writeFrames(out));
            try {
                while (writer.isAlive()) {
                    link.send(Frame.read(in));
                }
            } finally {
                writer.interrupt();
                writer.join();
            }
        } catch (IOException e) {
            LOG.debug("A stream's connection has ended", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void writeFrames(OutputStream out) {
        try {
            for (long checkedAt = System.nanoTime(); ; ) {
                out.write(requireNonNullElseGet(frames.poll(BEAT.toMillis(), TimeUnit.MILLISECONDS), Frame::heartbeat)
                        .toBytes());
                if (frames.isEmpty()) {
                    out.flush();
                }
                writtenAt = System.nanoTime();
                if (writtenAt - checkedAt > BEAT.toNanos()) {
                    checkedAt = writtenAt;
                    if (!call.isStillAdmitted()) {
                        throw new IOException("the user has been removed");
                    }
                }
            }
        } catch (IOException e) {
            LOG.debug("A stream's connection has ended", e);
            call.abort();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
