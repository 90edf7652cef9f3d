package dev.shunter.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.stream.Frame;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A request, and its answer as lines of JSON. It speaks HTTP/1.0, in which an answer comes unchunked and ends with its connection.
 *
 * <p>The JDK's client cannot use a Unix socket. Any other adds too much to the 120 ms of {@code shunter submit}: Jetty's
 * takes 77 ms to start, and HttpCore's parser alone takes 10 ms.
 */
final class Exchange implements AutoCloseable {
    /** The API writes a line twice a second while it works. */
    private static final Duration SILENCE = Duration.ofSeconds(15);

    private static final int WRITE_BYTES = 64 * 1024;

    /** In place of a request's body: that and the answer are frames, for as long as the connection lasts. */
    record Frames(String secret) {}

    private final Endpoint endpoint;
    private final Request request;
    private final Endpoint.Connection connection;
    private final DataInputStream in;
    private final BufferedReader lines;
    private final Thread watchdog = new Thread(this::watch, "api-watchdog");

    /** Rises as a read or a write begins and as it ends, so it is odd while one waits. */
    private final AtomicLong turns = new AtomicLong();

    private volatile boolean silent;

    /** Throws {@link ShunterException} unless the API has taken the request. */
    Exchange(Endpoint endpoint, Request request) {
        Object json = request.body();
        byte[] body = json == null || json instanceof Frames
                ? new byte[0]
                : JsonText.write(json).getBytes(UTF_8);
        this.endpoint = endpoint;
        this.request = request;
        this.connection = connect(endpoint);
        this.in = new DataInputStream(new BufferedInputStream(connection.in()));
        this.lines = new BufferedReader(new InputStreamReader(in, UTF_8));
        watchdog.setDaemon(true);
        watchdog.start();
        try {
            send(body);
            readHead();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static Endpoint.Connection connect(Endpoint endpoint) {
        try {
            return endpoint.connect();
        } catch (IOException e) {
            checkInterrupt(e);
            if (e.getCause() instanceof CertificateException reason) {
                throw new ShunterException(
                        Code.DENIED,
                        "TLS with " + endpoint
                                + " failed; the API's certificate must be one that the user's file trusts, for the host name that it gives: "
                                + reason.getMessage(),
                        e);
            }
            throw new ShunterException(
                    Code.UNAVAILABLE,
                    "no API answers at " + endpoint + " ("
                            + (e instanceof UnknownHostException ? "there is no such host" : e.getMessage())
                            + "); start one with 'shunter serve'",
                    e);
        }
    }

    private void send(byte[] body) {
        String head = request.method() + " " + request.target() + " HTTP/1.0\r\nHost: " + connection.host()
                + (endpoint.token() == null ? "" : "\r\nAuthorization: Bearer " + endpoint.token())
                + "\r\nAccept: application/x-ndjson\r\nContent-Type: "
                + (request.body() instanceof Frames frames
                        ? "application/octet-stream\r\nShunter-Stream: " + frames.secret() + "\r\nContent-Length: "
                                + (1L << 62)
                        : "application/json\r\nContent-Length: " + body.length)
                + "\r\n\r\n";
        byte[] start = head.getBytes(UTF_8);
        byte[] all = ByteBuffer.allocate(start.length + body.length)
                .put(start)
                .put(body)
                .array();
        for (int from = 0; from < all.length; from += WRITE_BYTES) {
            turns.incrementAndGet();
            try {
                connection.out().write(all, from, Math.min(WRITE_BYTES, all.length - from));
            } catch (IOException e) {
                // It may have refused the request unread, and then its answer says why.
                return;
            } finally {
                turns.incrementAndGet();
            }
        }
    }

    private void readHead() {
        String status = read(this::headLine);
        if (!status.startsWith("HTTP/1.") || status.length() < "HTTP/1.0 200".length()) {
            throw new ShunterException(Code.FAILED, "what answers at " + endpoint + " is not Shunter's API");
        }
        boolean json = false;
        for (String header = read(this::headLine); !header.isEmpty(); header = read(this::headLine)) {
            String lower = header.toLowerCase(Locale.ROOT);
            json |= lower.startsWith("content-type:")
                    && (lower.contains("json") || (request.body() instanceof Frames && lower.contains("octet-stream")));
        }
        if (!json) {
            throw new ShunterException(
                    status.charAt(9) == '5' ? lostCode() : Code.FAILED,
                    "what answers at " + endpoint + " says only " + status.substring(9));
        } else if (status.charAt(9) != '2') {
            throw failure(JsonText.read(line()));
        }
    }

    /** The next message. Throws {@link ShunterException} for an error, and if the answer breaks off. */
    JsonObject next() {
        JsonObject message;
        try {
            message = JsonText.read(line());
        } catch (IllegalArgumentException e) {
            throw lost(e);
        }
        if (message.has("error")) {
            throw failure(message);
        }
        return message;
    }

    private static ShunterException failure(JsonObject error) {
        return new ShunterException(error.code(), error.text("error"));
    }

    /** The reader of lines would take some of the frames that may follow. */
    private String headLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.readUnsignedByte(); c != '\n'; c = in.readUnsignedByte()) {
            line.append((char) c);
        }
        return line.toString().strip();
    }

    private String line() {
        return read(() -> Optional.ofNullable(lines.readLine()).orElseThrow(EOFException::new));
    }

    Frame nextFrame() {
        return read(() -> Frame.read(in));
    }

    /** A failure ends the exchange, and so shows at the next read. */
    void send(Frame frame) {
        try {
            connection.out().write(frame.toBytes());
        } catch (IOException e) {
            close();
        }
    }

    private interface Reading<T> {
        T get() throws IOException;
    }

    private <T> T read(Reading<T> reading) {
        turns.incrementAndGet();
        try {
            return reading.get();
        } catch (IOException e) {
            throw lost(e);
        } finally {
            turns.incrementAndGet();
        }
    }

    private ShunterException lost(Exception cause) {
        checkInterrupt(cause);
        return new ShunterException(
                lostCode(),
                "the API at " + endpoint
                        + (silent ? " is there, but has not answered in time" : " has gone before it answered")
                        + (request.changes() ? "; the request may have taken effect, and it is safe to repeat" : ""),
                cause);
    }

    private Code lostCode() {
        return request.changes() ? Code.UNANSWERED : Code.UNAVAILABLE;
    }

    static void checkInterrupt(@Nullable Exception cause) {
        if (Thread.currentThread().isInterrupted()) {
            throw new ShunterException(Code.INTERRUPTED, "it was interrupted", cause);
        }
    }

    /** It counts its own waking seconds, so that a process which was suspended does not take that for silence. */
    private void watch() {
        try {
            long seen = 0;
            for (long seconds = 0; seconds < SILENCE.toSeconds(); ) {
                Thread.sleep(1000);
                long now = turns.get();
                seconds = now == seen && now % 2 == 1 ? seconds + 1 : 0;
                seen = now;
            }
            silent = true;
            close();
        } catch (InterruptedException e) {
            // The exchange is over.
        }
    }

    @Override
    public void close() {
        try {
            connection.channel().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            watchdog.interrupt();
        }
    }
}
