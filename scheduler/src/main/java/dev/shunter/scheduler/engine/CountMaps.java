package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;

/** For maps that count, and have no entry for none. */
final class CountMaps {
    private CountMaps() {}

    /** Returns the new count. */
    static <K> int add(Map<K, Integer> counts, K key, int change) {
        return requireNonNullElse(counts.merge(key, change, (old, more) -> old + more == 0 ? null : old + more), 0);
    }
}
