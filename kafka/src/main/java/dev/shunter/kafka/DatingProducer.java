package dev.shunter.kafka;

import dev.shunter.host.ClockSteps;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Dates records by the cluster's clock. A broker refuses a timestamp that is far from its own time, and says which it would
 * take. The records are then dated afresh and sent again, in their order, as are those on their way when the clock steps
 * back. It is thread-safe.
 */
final class DatingProducer {
    private static final Pattern ALLOWED =
            Pattern.compile("timestamp should be within \\[(-?\\d{1,19}), (-?\\d{1,19})]");

    /** How far ahead of its clock a broker lets a timestamp be, by default. */
    private static final long USUAL_ALLOWANCE_MILLIS = 3_600_000;

    private static final int TRIES = 3;

    private record Outgoing(long number, ProducerRecord<byte[], byte[]> record, Callback callback, int tries) {}

    private final Supplier<Producer<byte[], byte[]>> producers;
    private final ClusterClock clock;
    private final Runnable stopListening;
    private volatile Producer<byte[], byte[]> producer;

    // These are guarded by this object, which must not be held while the producer may block.
    private final Queue<Outgoing> waiting = new PriorityQueue<>(Comparator.comparingLong(Outgoing::number));
    private long taken;
    private int inFlight;
    private boolean resending;
    private boolean refused;
    private boolean replacing;
    private boolean closed;

    public DatingProducer(Supplier<Producer<byte[], byte[]>> producers, ClusterClock clock) {
        this.producers = producers;
        this.producer = producers.get();
        this.clock = clock;
        this.stopListening = ClockSteps.listen(step -> replaceProducer());
    }

    public void send(ProducerRecord<byte[], byte[]> record, Callback callback) {
        Outgoing outgoing;
        synchronized (this) {
            outgoing = new Outgoing(taken++, record, callback, 1);
            if (resending || replacing || !waiting.isEmpty()) {
                waiting.add(outgoing);
                return;
            }
            inFlight++;
        }
        dispatch(outgoing);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback sees the failure.
    private void dispatch(Outgoing outgoing) {
        ProducerRecord<byte[], byte[]> record = outgoing.record;
        try {
            producer.send(
                    new ProducerRecord<>(
                            record.topic(),
                            record.partition(),
                            clock.millis(),
                            record.key(),
                            record.value(),
                            record.headers()),
                    (written, error) -> answered(outgoing, written, error));
        } catch (RuntimeException e) {
            if (!keepIfReplacing(outgoing)) {
                settle(null);
                throw e;
            }
        }
    }

    private void answered(Outgoing outgoing, RecordMetadata written, @Nullable Exception error) {
        if (error != null && keepIfReplacing(outgoing)) {
            return;
        }
        Matcher allowed = error == null ? null : ALLOWED.matcher(String.valueOf(error.getMessage()));
        if (allowed == null || !allowed.find() || outgoing.tries == TRIES) {
            outgoing.callback.onCompletion(written, error);
            settle(null);
            return;
        }
        long earliest = Long.parseLong(allowed.group(1));
        long latest = Long.parseLong(allowed.group(2));
        // Without a limit ahead, the sum has overflowed, and the one behind is all there is to go by.
        clock.observe(
                latest < earliest || latest == Long.MAX_VALUE
                        ? earliest + USUAL_ALLOWANCE_MILLIS
                        : Math.max(latest - USUAL_ALLOWANCE_MILLIS, earliest / 2 + latest / 2));
        settle(new Outgoing(outgoing.number, outgoing.record, outgoing.callback, outgoing.tries + 1));
    }

    /** A record may thus be written twice, which the router takes for a repeat. */
    private void replaceProducer() {
        Producer<byte[], byte[]> fresh = producers.get();
        synchronized (this) {
            replacing = true;
        }
        producer.close(Duration.ZERO);
        synchronized (this) {
            awaitWhile(
                    () -> inFlight > 0,
                    System.nanoTime() + Duration.ofSeconds(1).toNanos());
            replacing = false;
            if (!closed) {
                producer = fresh;
                resendIfDue();
                return;
            }
        }
        fresh.close(Duration.ZERO);
    }

    private synchronized boolean keepIfReplacing(Outgoing outgoing) {
        if (replacing) {
            settle(outgoing);
        }
        return replacing;
    }

    /** A record is no longer in flight. It is given if it must go again. */
    private synchronized void settle(@Nullable Outgoing again) {
        inFlight--;
        if (again != null) {
            waiting.add(again);
            refused = true;
        }
        resendIfDue();
        notifyAll();
    }

    /** On a thread of its own, since the producer's must not wait for room in its buffer. */
    private void resendIfDue() {
        if (inFlight == 0 && !waiting.isEmpty() && !resending && !replacing) {
            refused = false;
            resending = true;
            Thread thread = new Thread(this::resend, "resend");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void resend() {
        for (Outgoing next = nextWaiting(); next != null; next = nextWaiting()) {
            try {
                dispatch(next);
            } catch (RuntimeException e) {
                next.callback.onCompletion(null, e);
            }
        }
    }

    private synchronized @Nullable Outgoing nextWaiting() {
        if (waiting.isEmpty() || refused || replacing) {
            resending = false;
            resendIfDue();
            notifyAll();
            return null;
        }
        inFlight++;
        return waiting.remove();
    }

    /** Waits this long at most for unsent records. */
    public void close(Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        synchronized (this) {
            awaitWhile(() -> inFlight > 0 || !waiting.isEmpty(), deadline);
            closed = true;
        }
        stopListening.run();
        producer.close(Duration.ofNanos(Math.max(0, deadline - System.nanoTime())));
    }

    private synchronized void awaitWhile(BooleanSupplier condition, long deadlineNanos) {
        try {
            while (condition.getAsBoolean() && System.nanoTime() - deadlineNanos < 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
