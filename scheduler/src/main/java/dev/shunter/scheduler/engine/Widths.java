package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Ability;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** How many machines that take jobs each worker has in one class. */
final class Widths {
    /** One of the machines stands for them all. */
    private record Host(Machine machine, int width) {}

    private final Map<String, Host> byHost = new HashMap<>();

    /** For each set of abilities and each width, how many have it. */
    private final Map<Set<Ability>, NavigableMap<Integer, Integer>> hosts = new HashMap<>();

    private int widest;

    /** 0 if there is none. */
    int widest() {
        return widest;
    }

    /** Of those that have these. */
    int widest(Set<Ability> abilities) {
        return abilities.isEmpty() ? widest : search(abilities);
    }

    private int search(Set<Ability> abilities) {
        int most = 0;
        for (Map.Entry<Set<Ability>, NavigableMap<Integer, Integer>> alike : hosts.entrySet()) {
            if (alike.getKey().containsAll(abilities) && !alike.getValue().isEmpty()) {
                most = Math.max(most, alike.getValue().lastKey());
            }
        }
        return most;
    }

    int of(Machine machine) {
        Host host = byHost.get(machine.host());
        return host == null ? 0 : host.width;
    }

    /** Whether a worker that the job does not shun is wide enough for it. */
    boolean hasHostFor(Ticket ticket) {
        return widest(ticket.needs().abilities()) >= ticket.slots()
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
        widest = search(Set.of());
    }

    private void count(Host host, int sign) {
        Counts.add(hosts.computeIfAbsent(host.machine.abilities(), unused -> new TreeMap<>()), host.width, sign);
    }
}
