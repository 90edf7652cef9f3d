package dev.shunter.kafka;

import dev.shunter.schemas.Topic;
import java.io.Closeable;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The events of all four event topics, merged into each pool's sequence order, in bounded memory. */
public final class EventFeed implements Closeable {
    /** How far one topic may be read ahead of the others. */
    private static final int MAX_BACKLOG = 2000;

    private final TopicReader reader;
    private final Map<Integer, Sequencer> partitions = new HashMap<>();

    /** The parameters are those of {@link TopicReader}. */
    public EventFeed(Cluster cluster, @Nullable String pool, From from) {
        this(new TopicReader(cluster, Topic.EVENTS, pool, from));
    }

    private EventFeed(TopicReader reader) {
        this.reader = reader;
    }

    /** See {@link TopicReader#following}. */
    public static EventFeed following(Cluster cluster, From from) {
        return new EventFeed(TopicReader.following(cluster, Topic.EVENTS, from));
    }

    /** See {@link Cursor#readInBatches}. */
    public EventFeed inBatches() {
        reader.readInBatches();
        return this;
    }

    public void poll(Duration timeout, Consumer<Received> out) {
        reader.poll(timeout, this::add);
        drain(out);
    }

    /** Gives out all that had been committed when this feed was made, unless told to stop. Fails if the broker goes. */
    public void readToEnd(Consumer<Received> out, BooleanSupplier stop) {
        while (!hasCaughtUp() && !stop.getAsBoolean()) {
            reader.pollTowardsEnd(this::add);
            drain(out);
        }
    }

    private void add(int partition, Received event) {
        partitions.computeIfAbsent(partition, unused -> new Sequencer()).add(event, now());
    }

    private void drain(Consumer<Received> out) {
        partitions.forEach((partition, sequencer) -> {
            sequencer.drain(now(), topic -> reader.isAtEnd(topic, partition), out);
            Topic.EVENTS.forEach(topic -> reader.setPaused(topic, partition, sequencer.backlog(topic) > MAX_BACKLOG));
        });
    }

    /** Whether all that had been committed when this feed was made has been given out. */
    public boolean hasCaughtUp() {
        return reader.hasCaughtUp()
                && partitions.values().stream()
                        .allMatch(sequencer -> Topic.EVENTS.stream().allMatch(topic -> sequencer.backlog(topic) == 0));
    }

    private static long now() {
        return System.nanoTime() / 1_000_000;
    }

    @Override
    public void close() {
        reader.close();
    }
}
