package dev.shunter.trace.formats.common;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The rows that gave no job, by cause. A log may have a few that cannot be jobs at all, but many mean that it is misread. */
final class SkippedRows {
    private static final String BAD = "cannot be a job";
    private static final int FEW = 10;

    private final Map<String, Long> counts = new TreeMap<>();
    private final Map<String, String> firsts = new HashMap<>();

    void add(String cause, long rows) {
        counts.merge(cause, rows, Long::sum);
    }

    void addAt(String cause, String place) {
        add(cause, 1);
        firsts.putIfAbsent(cause, place);
    }

    void addBad(String fault) {
        addAt(BAD, fault);
    }

    Map<String, Long> counts() {
        return Collections.unmodifiableMap(counts);
    }

    /** Null unless more than ten rows are bad, and over 1% of all. */
    @Nullable
    String complaint(long jobs) {
        long bad = counts.getOrDefault(BAD, 0L);
        long rows = jobs + counts.values().stream().mapToLong(Long::longValue).sum();
        return bad <= FEW || bad * 100 <= rows
                ? null
                : String.format(
                        Locale.ROOT,
                        "%,d of the %,d rows read cannot be jobs, which is too many to pass over without --skip-bad-rows. The first is on %s",
                        bad,
                        rows,
                        firsts.get(BAD));
    }

    List<String> notes() {
        return counts.entrySet().stream()
                .map(cause -> String.format(
                        Locale.ROOT,
                        "skipped %,d row%s: %s%s",
                        cause.getValue(),
                        cause.getValue() == 1 ? "" : "s",
                        cause.getKey(),
                        firsts.containsKey(cause.getKey()) ? "; the first is on " + firsts.get(cause.getKey()) : ""))
                .toList();
    }
}
