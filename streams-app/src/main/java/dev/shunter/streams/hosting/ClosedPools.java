package dev.shunter.streams.hosting;

import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** A closed pool leaves an entry, so that its name's events go on being numbered, and a last status. Only the latest are kept. */
final class ClosedPools {
    private static final int KEPT = 1000;

    /** So that a store with far more does not shed them all in one transaction. */
    private static final int FORGOTTEN_AT_ONCE = 10;

    private final Set<String> oldestFirst = new LinkedHashSet<>();
    private final Consumer<String> forget;

    ClosedPools(Consumer<String> forget) {
        this.forget = forget;
    }

    /** Takes each with the time of its opening, since that of its closing is not stored. */
    void restore(Map<String, Long> pools) {
        pools.entrySet().stream().sorted(Map.Entry.comparingByValue()).forEach(pool -> oldestFirst.add(pool.getKey()));
    }

    void closed(String name) {
        oldestFirst.add(name);
        Iterator<String> names = oldestFirst.iterator();
        for (int i = 0; i < FORGOTTEN_AT_ONCE && oldestFirst.size() > KEPT; i++) {
            forget.accept(names.next());
            names.remove();
        }
    }

    void opened(String name) {
        oldestFirst.remove(name);
    }
}
