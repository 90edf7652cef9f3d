package dev.shunter.trace.formats.common;

import dev.shunter.trace.Trace;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** For a job's slots, memory and GPUs: how many jobs had that from each field of their log, and how many from none. */
final class FieldCounts {
    static final String SLOTS = "slots";
    static final String NONE = "none";

    private final Map<String, Map<String, Long>> counts = new LinkedHashMap<>();

    void add(String need, Amount amount) {
        counts.computeIfAbsent(need, unused -> new TreeMap<>())
                .merge(amount.value() > 0 ? amount.field() : NONE, 1L, Long::sum);
    }

    Map<String, Map<String, Long>> counts() {
        return Collections.unmodifiableMap(counts);
    }

    List<String> notes() {
        return counts.entrySet().stream()
                .filter(need ->
                        need.getKey().equals(SLOTS) || !need.getValue().keySet().equals(Set.of(NONE)))
                .map(need -> {
                    if (need.getValue().keySet().equals(Set.of(NONE))) {
                        return "the log gives no widths, so each job takes one slot";
                    }
                    boolean someLackWidths =
                            need.getKey().equals(SLOTS) && need.getValue().containsKey(NONE);
                    return "took the " + need.getKey() + " from " + Trace.describe(need.getValue())
                            + (someLackWidths ? ", which take one slot each" : "");
                })
                .toList();
    }
}
