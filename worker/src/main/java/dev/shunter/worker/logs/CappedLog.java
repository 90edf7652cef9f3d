package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;

/** Writes a run's output up to a limit, keeping its start and its end. Once the start is full, the end waits in memory. */
final class CappedLog extends OutputStream {
    private static final int LONGEST_END = 1 << 20;
    private static final int ROOM_FOR_NOTICE = 80;

    private final OutputStream file;
    private final long startBytes;
    private final int endBytes;
    private byte[] ring = new byte[0];
    private long seen;
    private boolean closed;
    private boolean lifted;

    CappedLog(OutputStream file, long limit) {
        this.file = file;
        this.endBytes = (int) Math.min(LONGEST_END, limit / 2);
        this.startBytes = limit - endBytes - ROOM_FOR_NOTICE;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value});
    }

    /** What comes after the close is dropped. */
    @Override
    public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
        if (closed) {
            return;
        } else if (lifted) {
            file.write(bytes, offset, length);
            return;
        }
        int done = (int) Math.max(0, Math.min(length, startBytes - seen));
        seen += done;
        file.write(bytes, offset, done);
        while (done < length) {
            // With the room for the notice, so that output within the limit is kept whole.
            ring = ring.length == 0 ? new byte[endBytes + ROOM_FOR_NOTICE] : ring;
            int at = (int) ((seen - startBytes) % ring.length);
            int some = Math.min(length - done, ring.length - at);
            System.arraycopy(bytes, offset + done, ring, at, some);
            done += some;
            seen += some;
        }
    }

    /** How many bytes are in neither its start nor its end. */
    synchronized long leftOut() {
        long beyond = seen - startBytes;
        return beyond > endBytes + ROOM_FOR_NOTICE ? beyond - endBytes : 0;
    }

    /** Writes the end that it holds, and from now on all that comes. */
    synchronized void lift() throws IOException {
        if (lifted) {
            return;
        }
        lifted = true;
        if (leftOut() == 0) {
            file.write(ring, 0, (int) Math.max(0, seen - startBytes));
            return;
        }
        file.write(("\nshunter: " + leftOut() + " bytes are left out here\n").getBytes(UTF_8));
        int from = (int) (leftOut() % ring.length);
        int first = Math.min(endBytes, ring.length - from);
        file.write(ring, from, first);
        file.write(ring, 0, endBytes - first);
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        try (file) {
            lift();
        }
    }
}
