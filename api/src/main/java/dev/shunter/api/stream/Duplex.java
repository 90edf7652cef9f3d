package dev.shunter.api.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.stream.Frame.Kind;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One end of a stream. It makes a {@link Link} reliable: each chunk comes once and in order, and a slow reader slows the writer. It is thread-safe.
 *
 * <p>A writer keeps each chunk until the other end's reader has taken it. Every frame says how many chunks have been sent, so a reader
 * sees any loss, and asks again. Nothing is sent twice unasked.
 */
public final class Duplex implements AutoCloseable {
    /** How many chunks a writer may be ahead of its reader. */
    public static final int WINDOW = 32;

    /** After a chunk, the frames that would reveal its loss follow at gaps that grow from the one to the other. */
    private static final long FIRST_GAP = Duration.ofMillis(50).toNanos();

    private static final long LONGEST_GAP = Duration.ofSeconds(2).toNanos();

    private final String worker;
    private final long stream;
    private final Link link;
    private final Predicate<Duration> givesUp;
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

    /** The chunks that have been written and not yet taken. */
    private final List<Frame> outgoing = new ArrayList<>();

    private long firstOutgoing;
    private long sent;

    private final Deque<Frame> arrived = new ArrayDeque<>();
    private long taken;
    private long takenAsTold;
    private boolean asks;
    private long askedFor = -1;
    private long askedAt;

    private long gap = FIRST_GAP;
    private long sentAt = System.nanoTime();
    private long silence;
    private boolean over;
    private boolean closedByPeer;

    private Duplex(String worker, long stream, Link link, Predicate<Duration> givesUp) {
        this.worker = worker;
        this.stream = stream;
        this.link = link;
        this.givesUp = givesUp;
    }

    /** The predicate is asked now and then, with how long the other end has been silent. A yes closes this end. */
    public static Duplex open(String worker, long stream, Link link, Predicate<Duration> givesUp) {
        Duplex end = new Duplex(worker, stream, link, givesUp);
        Daemons.start("stream", end::keepSending);
        return end;
    }

    /** Waits for room, and takes the array over. Returns false if the stream is closed. */
    public synchronized boolean write(Kind kind, byte[] data) throws InterruptedException {
        while (!over && outgoing.size() >= WINDOW) {
            wait();
        }
        if (!over) {
            outgoing.add(new Frame(worker, stream, 0, 0, -1, kind, data));
            notifyAll();
        }
        return !over;
    }

    public boolean write(Kind kind, String text) throws InterruptedException {
        return write(kind, text.getBytes(UTF_8));
    }

    /** Waits for the next chunk. Null once the stream is closed and all that came has been read. */
    public synchronized @Nullable Frame read() throws InterruptedException {
        while (!over && arrived.isEmpty()) {
            wait();
        }
        if (!arrived.isEmpty() && ++taken - takenAsTold >= WINDOW / 4) {
            notifyAll();
        }
        return arrived.poll();
    }

    /** Takes a frame from the link, and never waits. Returns whether it had the next chunk. */
    public synchronized boolean accept(Frame frame) {
        silence = 0;
        long freed = Math.min(frame.taken() - firstOutgoing, outgoing.size());
        if (freed > 0) {
            outgoing.subList(0, (int) freed).clear();
            firstOutgoing += freed;
        }
        sent = Math.max(firstOutgoing, frame.wanted() < 0 ? sent : Math.min(sent, frame.wanted()));
        long next = taken + arrived.size();
        if (frame.kind() == Kind.CLOSE) {
            closedByPeer = !over;
            over = true;
        } else if (frame.number() > next) {
            // The frames that are already on their way show the same loss.
            asks |= askedFor != next || System.nanoTime() - askedAt > LONGEST_GAP / 2;
        } else if (frame.number() == next && frame.kind() != Kind.STATUS && arrived.size() < WINDOW) {
            arrived.add(frame);
        }
        notifyAll();
        return taken + arrived.size() > next;
    }

    private void keepSending() {
        try {
            for (Frame frame = awaitFrame(); frame != null; frame = awaitFrame()) {
                link.send(frame);
                if (frame.kind() == Kind.STATUS && givesUp.test(silence())) {
                    close();
                }
            }
            link.send(new Frame(worker, stream, 0, 0, -1, Kind.CLOSE, Frame.NO_DATA));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            close();
            closed.complete(true);
        }
    }

    private synchronized Duration silence() {
        return Duration.ofNanos(silence);
    }

    /** Null once it is closed. */
    private synchronized @Nullable Frame awaitFrame() throws InterruptedException {
        while (!over) {
            long rest = sentAt + gap - System.nanoTime();
            if (sent < firstOutgoing + outgoing.size()) {
                Frame chunk = outgoing.get((int) (sent - firstOutgoing));
                gap = FIRST_GAP;
                return stamp(sent++, chunk.kind(), chunk.data());
            } else if (asks || taken - takenAsTold >= WINDOW / 4) {
                return stamp(sent, Kind.STATUS, Frame.NO_DATA);
            } else if (rest <= 0) {
                // By the gaps and not by the clock, so that a process which was suspended does not take that for
                // silence.
                silence += link.isUp() ? gap : 0;
                gap = Math.min(LONGEST_GAP, 2 * gap);
                return stamp(sent, Kind.STATUS, Frame.NO_DATA);
            }
            TimeUnit.NANOSECONDS.timedWait(this, rest);
        }
        return null;
    }

    private Frame stamp(long number, Kind kind, byte[] data) {
        sentAt = System.nanoTime();
        takenAsTold = taken;
        long wanted = asks ? taken + arrived.size() : -1;
        if (asks) {
            asks = false;
            askedFor = wanted;
            askedAt = sentAt;
        }
        return new Frame(worker, stream, number, taken, wanted, kind, data);
    }

    /** Completes once either end has closed it, and the other has been told. */
    public CompletableFuture<Boolean> closed() {
        return closed;
    }

    public synchronized boolean wasClosedByPeer() {
        return closedByPeer;
    }

    public synchronized boolean isClosed() {
        return over;
    }

    /** Chunks that the other end has not yet got may be lost. */
    @Override
    public synchronized void close() {
        over = true;
        notifyAll();
    }
}
