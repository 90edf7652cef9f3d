package dev.shunter.kafka;

import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Merges one partition's event topics back into the order in which the router wrote them.
 *
 * <p>An event goes out when it is the next of its pool. If none is, its forerunner is either still to be read or will
 * never come: reading began in the middle, or retention deleted it. It will never come once every topic has either
 * shown something later or been read to its end.
 */
final class Sequencer {
    /** A transaction becomes visible on one topic a moment before the next, so an end counts only after this long. */
    static final long GRACE_MILLIS = 1000;

    /** A topic whose broker has died seems to be at its end, until another broker has taken over. */
    static final long FAILOVER_MILLIS = 30_000;

    private static final int REMEMBERED_POOLS = 20_000;

    private record Entry(Received event, @Nullable String pool, long sequence, long readAt) {}

    private final Map<Topic, ArrayDeque<Entry>> lanes = new EnumMap<>(Topic.class);
    private final Map<String, Long> last = new LinkedHashMap<>(16, 0.75f, true) {
        private static final long serialVersionUID = 1;

        @Override
        protected boolean removeEldestEntry(Map.Entry<String, Long> eldest) {
            return size() > REMEMBERED_POOLS;
        }
    };

    private long begunAt = Long.MAX_VALUE;

    Sequencer() {
        Topic.EVENTS.forEach(topic -> lanes.put(topic, new ArrayDeque<>()));
    }

    void add(Received event, long now) {
        begunAt = Math.min(begunAt, now);
        lane(event.topic()).add(new Entry(event, Records.pool(event.record()), Records.sequence(event.record()), now));
    }

    int backlog(Topic topic) {
        return lane(topic).size();
    }

    /** Gives out every event whose turn has come. */
    void drain(long now, Predicate<Topic> atEnd, Consumer<Received> out) {
        while (true) {
            Entry next = inTurn();
            next = next != null ? next : afterGap(now, atEnd);
            if (next == null) {
                return;
            }
            lane(next.event.topic()).remove();
            if (next.pool != null && next.sequence > 0) {
                last.merge(next.pool, next.sequence, Math::max);
            }
            out.accept(next.event);
        }
    }

    private @Nullable Entry inTurn() {
        Entry first = null;
        for (ArrayDeque<Entry> lane : lanes.values()) {
            Entry head = lane.peek();
            if (head != null && head.sequence <= last.getOrDefault(head.pool, 0L) + 1 && isOlder(head, first)) {
                first = head;
            }
        }
        return first;
    }

    private @Nullable Entry afterGap(long now, Predicate<Topic> atEnd) {
        Entry first = null;
        boolean allLanesFilled = true;
        for (Map.Entry<Topic, ArrayDeque<Entry>> lane : lanes.entrySet()) {
            if (lane.getValue().isEmpty() && !atEnd.test(lane.getKey())) {
                return null;
            }
            allLanesFilled &= !lane.getValue().isEmpty();
        }
        for (ArrayDeque<Entry> lane : lanes.values()) {
            Entry head = lane.peek();
            if (head != null && isOlder(head, first) && !hasForerunner(head)) {
                first = head;
            }
        }
        return first != null && (allLanesFilled || now - first.readAt >= graceFor(first)) ? first : null;
    }

    /** Retention cannot have taken a fresh event's forerunner, so once reading is under way, that must only be late. */
    private long graceFor(Entry head) {
        boolean isLate = last.containsKey(head.pool)
                && head.readAt - begunAt > 2 * GRACE_MILLIS
                && System.currentTimeMillis() - head.event.timestamp() < 2 * FAILOVER_MILLIS;
        return isLate ? FAILOVER_MILLIS : GRACE_MILLIS;
    }

    /** Timestamps are too coarse to order events, but they do bound the search. */
    private boolean hasForerunner(Entry head) {
        for (ArrayDeque<Entry> lane : lanes.values()) {
            for (Entry other : lane) {
                if (other.event.timestamp() > head.event.timestamp()) {
                    break;
                }
                if (other.sequence > 0 && Objects.equals(other.pool, head.pool)) {
                    if (other.sequence < head.sequence) {
                        return true;
                    }
                    break;
                }
            }
        }
        return false;
    }

    private static boolean isOlder(Entry entry, @Nullable Entry other) {
        return other == null || entry.event.timestamp() < other.event.timestamp();
    }

    private ArrayDeque<Entry> lane(Topic topic) {
        return requireNonNull(lanes.get(topic));
    }
}
