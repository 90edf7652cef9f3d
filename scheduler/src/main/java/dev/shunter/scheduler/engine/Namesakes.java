package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.HoldReason;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The unfinished jobs that have a name, by owner and name. A {@linkplain Ties#singleton singleton} waits for its turn among them. */
final class Namesakes {
    private record Key(String owner, String name) {}

    private static final class Group {
        final NavigableSet<Ticket> unfinished = new TreeSet<>(Comparator.comparingLong(Ticket::arrival));
        int running;
    }

    private final Map<Key, Group> groups = new HashMap<>();

    /** The held singletons whose turn may have come. */
    private final NavigableSet<Ticket> due = new TreeSet<>(Comparator.comparingLong(Ticket::arrival));

    void add(Ticket ticket) {
        change(ticket, group -> group.unfinished.add(ticket));
    }

    void remove(Ticket ticket) {
        change(ticket, group -> group.unfinished.remove(ticket));
    }

    /** With 1 as a run starts, and with -1 as it ends. */
    void countRun(Ticket ticket, int sign) {
        change(ticket, group -> group.running += sign);
    }

    /** For a singleton that has been put on hold, as when the pool is restored. */
    void held(Ticket ticket) {
        due.add(ticket);
    }

    private void change(Ticket ticket, Consumer<Group> change) {
        Key key = keyOf(ticket);
        if (key != null) {
            Group group = groups.computeIfAbsent(key, unused -> new Group());
            change.accept(group);
            if (group.unfinished.isEmpty()) {
                groups.remove(key);
            } else if (group.unfinished.first().holdReason() == HoldReason.SINGLETON) {
                due.add(group.unfinished.first());
            }
        }
    }

    private static @Nullable Key keyOf(Ticket ticket) {
        String name = ticket.job().launch().name();
        return name == null ? null : new Key(ticket.owner(), name);
    }

    boolean isTurnOf(Ticket ticket) {
        Group group = groups.get(keyOf(ticket));
        return group == null || (group.running == 0 && group.unfinished.first() == ticket);
    }

    /** A held singleton whose turn has come, or null. */
    @Nullable
    Ticket next() {
        while (!due.isEmpty() && !(due.first().holdReason() == HoldReason.SINGLETON && isTurnOf(due.first()))) {
            due.pollFirst();
        }
        return due.isEmpty() ? null : due.first();
    }
}
