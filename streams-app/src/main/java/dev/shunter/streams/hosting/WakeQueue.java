package dev.shunter.streams.hosting;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** When each of a partition's pools next needs waking, so that an alarm costs nothing for the pools that are not due. */
final class WakeQueue<T> {
    /** Of those due at one time, the one that was filed first goes first. */
    private record Place(long time, long turn) {}

    private final NavigableMap<Place, T> queue =
            new TreeMap<>(Comparator.comparingLong(Place::time).thenComparingLong(Place::turn));
    private final Map<T, Place> places = new HashMap<>();
    private long turns;

    /** Files it for this time, unless it is filed for then or sooner. */
    void wakeBy(T sleeper, long time) {
        Place place = places.get(sleeper);
        if (time < (place == null ? Alarm.NEVER : place.time)) {
            remove(sleeper);
            place = new Place(time, turns++);
            places.put(sleeper, place);
            queue.put(place, sleeper);
        }
    }

    void remove(T sleeper) {
        Place place = places.remove(sleeper);
        if (place != null) {
            queue.remove(place);
        }
    }

    /** They stay filed. */
    List<T> dueAt(long time) {
        return List.copyOf(queue.headMap(new Place(time, Long.MAX_VALUE)).values());
    }

    /** The soonest time, or {@link Alarm#NEVER}. */
    long first() {
        return queue.isEmpty() ? Alarm.NEVER : queue.firstKey().time;
    }
}
