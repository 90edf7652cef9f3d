package dev.shunter.scheduler.engine;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How many machines that take jobs each worker has in one class. */
final class Widths {
    private final Map<String, Integer> byHost = new HashMap<>();

    /** For each width, how many have it. */
    private final NavigableMap<Integer, Integer> hosts = new TreeMap<>();

    private int widest;

    /** 0 if there is none. */
    int widest() {
        return widest;
    }

    int of(Machine machine) {
        return byHost.getOrDefault(machine.host(), 0);
    }

    /** Whether a worker that the job does not shun is wide enough for it. */
    boolean hasHostFor(Ticket ticket) {
        return widest >= ticket.slots()
                && (!ticket.shunsAny()
                        || byHost.entrySet().stream()
                                .anyMatch(host -> host.getValue() >= ticket.slots() && !ticket.shuns(host.getKey())));
    }

    void add(Machine machine, int sign) {
        int before = byHost.getOrDefault(machine.host(), 0);
        count(byHost, machine.host(), sign);
        if (before > 0) {
            count(hosts, before, -1);
        }
        if (before + sign > 0) {
            count(hosts, before + sign, 1);
        }
        widest = hosts.isEmpty() ? 0 : hosts.lastKey();
    }

    private static <K> void count(Map<K, Integer> counts, K key, int sign) {
        counts.merge(key, sign, (old, more) -> old + more == 0 ? null : old + more);
    }
}
