package dev.shunter.monitor.http;

import java.util.HashMap;
import java.util.Map;

/** Counts what each holder has of something, up to a limit for each and one for all. It is thread-safe. */
final class Quota {
    private final int each;
    private final int all;
    private final Map<String, Integer> held = new HashMap<>();
    private int total;

    Quota(int each, int all) {
        this.each = each;
        this.all = all;
    }

    synchronized boolean tryTake(String holder) {
        if (total == all || held.getOrDefault(holder, 0) == each) {
            return false;
        }
        total++;
        held.merge(holder, 1, Integer::sum);
        return true;
    }

    synchronized void giveBack(String holder) {
        total--;
        held.computeIfPresent(holder, (unused, count) -> count == 1 ? null : count - 1);
    }
}
