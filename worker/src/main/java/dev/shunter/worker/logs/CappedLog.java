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

    @Override
    public synchronized void close() throws IOException {
        long beyond = closed ? 0 : Math.max(0, seen - startBytes);
        closed = true;
        try (file) {
            if (beyond <= ring.length) {
                file.write(ring, 0, (int) beyond);
                return;
            }
            file.write(("\nshunter: " + (beyond - endBytes) + " bytes are left out here\n").getBytes(UTF_8));
            int from = (int) ((beyond - endBytes) % ring.length);
            int first = Math.min(endBytes, ring.length - from);
            file.write(ring, from, first);
            file.write(ring, 0, endBytes - first);
        }
    }
}
