package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.Resources;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** How many machines that take jobs each worker has in one class, and what else it has. */
final class Widths {
    /** One of the machines stands for them all. */
    private record Host(Machine machine, int width) {}

    private record Sort(Set<Ability> abilities, Resources resources) {
        boolean has(Set<Ability> able, Resources needed) {
            return abilities.containsAll(able) && resources.covers(needed);
        }
    }

    private final Map<String, Host> byHost = new HashMap<>();

    /** For each sort of worker and each width, how many have it. */
    private final Map<Sort, NavigableMap<Integer, Integer>> hosts = new HashMap<>();

    boolean isEmpty() {
        return byHost.isEmpty();
    }

    /** Of those that have these, or 0 if there is none. The search ends at the first that is wide enough. */
    int widest(Set<Ability> abilities, Resources resources, int enough) {
        int most = 0;
        for (Map.Entry<Sort, NavigableMap<Integer, Integer>> alike : hosts.entrySet()) {
            if (alike.getKey().has(abilities, resources)) {
                most = Math.max(most, alike.getValue().lastKey());
                if (most >= enough) {
                    break;
                }
            }
        }
        return most;
    }

    boolean fits(Needs needs) {
        return widest(needs.abilities(), needs.resources(), needs.slots()) >= needs.slots();
    }

    /** Of each sort of worker that has these. */
    Stream<Resources> resourcesWith(Set<Ability> abilities) {
        return hosts.keySet().stream()
                .filter(sort -> sort.has(abilities, Resources.NONE))
                .map(Sort::resources);
    }

    int of(Machine machine) {
        Host host = byHost.get(machine.host());
        return host == null ? 0 : host.width;
    }

    /** Whether a worker that the job does not shun is wide enough for it. */
    boolean hasHostFor(Ticket ticket) {
        return fits(ticket.needs())
                && (!ticket.shunsFailures()
                        || byHost.values().stream()
                                .anyMatch(host -> host.width >= ticket.slots() && !ticket.shuns(host.machine)));
    }

    void add(Machine machine, int sign) {
        Host before = byHost.remove(machine.host());
        Host after = before == null ? new Host(machine, sign) : new Host(before.machine, before.width + sign);
        if (before != null) {
            count(before, -1);
        }
        if (after.width > 0) {
            byHost.put(machine.host(), after);
            count(after, 1);
        }
    }

    private void count(Host host, int sign) {
        Sort sort = new Sort(host.machine.abilities(), host.machine.resources());
        NavigableMap<Integer, Integer> widths = hosts.computeIfAbsent(sort, unused -> new TreeMap<>());
        Counts.add(widths, host.width, sign);
        if (widths.isEmpty()) {
            hosts.remove(sort);
        }
    }
}
