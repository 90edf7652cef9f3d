package dev.shunter.client.callers;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.Conversation;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * One producer and one reader of a pool's events, for all the small conversations with that pool. To make Kafka's clients takes
 * several times as long as the router takes to answer. It closes when it has had no use for a while, or at a fault.
 */
final class SharedLine {
    private static final long IDLE_NANOS = Duration.ofMinutes(2).toNanos();
    private static final long BATCH_GAP_MILLIS = 50;

    /** A listener that falls this far behind is dropped, so that it holds up no other. */
    private static final int BACKLOG = 50_000;

    private record Arrival(int partition, Received event) {}

    private record Unconfirmed(BooleanSupplier isOver, long since) {}

    private final class Subscription implements Conversation.Line {
        private final BlockingQueue<Arrival> queue = new LinkedBlockingQueue<>(BACKLOG);
        private volatile @Nullable String failure;
        private volatile boolean urgent = true;

        @Override
        public Publisher publisher() {
            check();
            return publisher;
        }

        @Override
        public void poll(Duration timeout, TopicReader.Handler handler) {
            List<Arrival> arrivals = new ArrayList<>();
            try {
                Optional.ofNullable(queue.poll(timeout.toNanos(), TimeUnit.NANOSECONDS))
                        .ifPresent(arrivals::add);
            } catch (InterruptedException e) {
                throw new InterruptException(e);
            }
            queue.drainTo(arrivals);
            check();
            arrivals.forEach(arrival -> handler.accept(arrival.partition, arrival.event));
        }

        private void check() {
            String lost = failure;
            if (lost != null) {
                throw new ClusterException(Code.UNANSWERED, "the router's answers were lost, since " + lost);
            }
        }

        @Override
        public void readInBatches() {
            urgent = false;
        }

        @Override
        public void close(BooleanSupplier allConfirmed) {
            leave(this, allConfirmed);
        }
    }

    private final TopicReader reader;
    private final Publisher publisher;
    private final List<Subscription> subscriptions = new CopyOnWriteArrayList<>();
    private final Thread thread = new Thread(this::run, "answers");

    /** Of conversations that have ended, the oldest first. */
    private final List<Unconfirmed> unconfirmed = new ArrayList<>();

    private long usedAt = System.nanoTime();
    private boolean retired;

    SharedLine(Cluster cluster, String pool) {
        this.reader = TopicReader.ofAnswers(cluster, pool);
        try {
            this.publisher = Publisher.prompt(cluster);
        } catch (RuntimeException e) {
            reader.close();
            throw e;
        }
        thread.setDaemon(true);
        thread.start();
    }

    /** Null if it takes no more. */
    synchronized Conversation.@Nullable Line subscribe() {
        if (retired) {
            return null;
        }
        Subscription subscription = new Subscription();
        subscriptions.add(subscription);
        notifyAll();
        return subscription;
    }

    synchronized boolean isRetired() {
        return retired;
    }

    /** It goes on for those that it has. */
    synchronized void retire() {
        retired = true;
    }

    private synchronized void leave(Subscription subscription, BooleanSupplier allConfirmed) {
        subscriptions.remove(subscription);
        usedAt = System.nanoTime();
        unconfirmed.add(new Unconfirmed(allConfirmed, usedAt));
    }

    private void run() {
        try {
            while (goesOn()) {
                reader.poll(Duration.ofMillis(500), this::deliver);
            }
        } catch (InterruptedException | RuntimeException e) {
            retire();
            subscriptions.forEach(each -> each.failure = requireNonNullElse(e.getMessage(), "the API is stopping"));
        } finally {
            // The producer would take the interrupt for one of its closing.
            Thread.interrupted();
            reader.close();
            publisher.close(Duration.ZERO);
        }
    }

    /** It rests between polls while nobody is in a hurry. */
    @SuppressWarnings("WaitNotInLoop") // To wake early does no harm.
    private synchronized boolean goesOn() throws InterruptedException {
        if (subscriptions.stream().noneMatch(each -> each.urgent)) {
            wait(BATCH_GAP_MILLIS);
        }
        unconfirmed.removeIf(each -> each.isOver.getAsBoolean());
        // The producer would try for ever, and a cancel must not arrive an hour after its sender was told of the
        // failure.
        if (!unconfirmed.isEmpty() && System.nanoTime() - unconfirmed.get(0).since > Cluster.PATIENCE.toNanos()) {
            throw new ClusterException("the broker confirms nothing");
        }
        retired |= subscriptions.isEmpty() && System.nanoTime() - usedAt > IDLE_NANOS;
        return !(retired && subscriptions.isEmpty());
    }

    private void deliver(int partition, Received event) {
        Arrival arrival = new Arrival(partition, event);
        for (Subscription each : subscriptions) {
            if (each.failure == null && !each.queue.offer(arrival)) {
                each.failure = "they came faster than they were taken";
                each.queue.clear();
            }
        }
    }

    void close() {
        thread.interrupt();
    }
}
