package dev.shunter.worker.logs;

import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Start;
import dev.shunter.worker.launch.Order;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts one run's log into chunks as it grows. Past the limit only its end is sent, once the run is over. */
final class Shipment {
    private static final int CHUNK_BYTES = 64 * 1024;

    /** The end of what was sent is read again, to tell a log that has grown from one that was written afresh. */
    private static final int CHECKED_BYTES = 64;

    private final Order order;
    private final Path file;
    private final StreamMarks streams;
    private final long limit;
    private final long endBytes;

    private long from;
    private long position;
    private long sent;
    private byte[] lastSent = new byte[0];
    private boolean capped;
    private boolean done;

    /** The file's length once the run is over. A later job of the same id may append to it. */
    private volatile long finalLength = -1;

    private volatile long written;

    /** @param from where in the file this run's output begins */
    Shipment(Order order, Path file, long from, long limit, StreamMarks streams) {
        this.streams = streams;
        this.order = order;
        this.file = file;
        this.from = from;
        this.limit = limit;
        this.endBytes = Math.min(CHUNK_BYTES, limit / 4);
    }

    /** The run is over. It wrote this many bytes, of which the file may have lost some. */
    void end(long size) {
        written = size;
        finalLength = file.toFile().length();
    }

    /** Of the last that it gave. */
    boolean isError(LogChunk chunk) {
        return streams.isError(chunk.getPosition());
    }

    boolean isDone() {
        return done;
    }

    /** By the router's clock, which is all that a reader has to look for the chunks by. */
    long timestamp() {
        return order.time().now();
    }

    /** Null if there is nothing to send for now. */
    @Nullable
    LogChunk next() {
        if (!order.time().isKnown()) {
            return null;
        }
        long known = finalLength;
        long length = known >= 0 ? known : file.toFile().length();
        if (length < from + position || !Arrays.equals(read(position - lastSent.length, lastSent.length), lastSent)) {
            // Something has emptied the log, as logrotate can. What is there now follows on.
            from = -position;
            lastSent = new byte[0];
        }
        long size = length - from;
        long room = limit - sent - (known >= 0 && size - position <= limit - sent ? 0 : endBytes);
        if (room <= 0 && known >= 0) {
            position = Math.max(position, size - (limit - sent));
            lastSent = new byte[0];
            room = limit - sent;
        } else if (room <= 0 && !capped && size > position) {
            capped = true;
            return chunk(new byte[0], true);
        }
        int wanted = (int) Math.max(
                0, Math.min(Math.min(CHUNK_BYTES, room), Math.min(size - position, streams.stretchAt(position))));
        byte[] data = read(position, wanted);
        boolean exhausted = known >= 0 && (data.length < wanted || position + data.length >= size);
        if (exhausted && data.length == 0) {
            // A reader tells from the gap that something is missing.
            position = Math.max(position, written);
        }
        done = exhausted && position + data.length >= written;
        return data.length == 0 && !done ? null : chunk(data, false);
    }

    private LogChunk chunk(byte[] data, boolean atLimit) {
        Start start = order.start();
        LogChunk chunk = new LogChunk(
                start.getPool(), start.getJob(), start.getAttempt(), position, ByteBuffer.wrap(data), done, atLimit);
        position += data.length;
        sent += data.length;
        lastSent = data.length == 0
                ? lastSent
                : Arrays.copyOfRange(data, Math.max(0, data.length - CHECKED_BYTES), data.length);
        return chunk;
    }

    /** Less than was asked for if the file has been cut or deleted. */
    private byte[] read(long at, int bytes) {
        if (bytes == 0) {
            return new byte[0];
        }
        try (FileChannel log = FileChannel.open(file)) {
            return Channels.newInputStream(log.position(from + at)).readNBytes(bytes);
        } catch (IOException e) {
            return new byte[0];
        }
    }
}
