package dev.shunter.scheduler.engine.dependencies;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.learning.NoteSink;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Limits how many jobs of an array run at once. Only that many are <em>admitted</em>, to run or to wait for a machine. The rest wait
 * here, where they cost the policy nothing.
 */
public final class Throttles<J> {
    private final class Throttle {
        final NavigableSet<J> admitted = new TreeSet<>(order);
        final NavigableSet<J> waiting = new TreeSet<>(order);
        int limit;

        boolean hasRoom() {
            return limit == 0 || admitted.size() < limit;
        }

        @Nullable
        J lastThatMayGoBack(NavigableSet<J> among) {
            return among.descendingSet().stream().filter(mayGoBack).findFirst().orElse(null);
        }
    }

    private final Map<String, Throttle> byArray = new HashMap<>();
    /** The arrays that may have room for a job, or have one too many. */
    private final NavigableSet<String> unsettled = new TreeSet<>();

    private final Function<J, @Nullable String> arrayOf;
    private final Comparator<J> order;
    private final Predicate<J> mayGoBack;
    private final NoteSink noteSink;
    private int waiting;

    /** @param mayGoBack whether an admitted job can still be made to wait */
    public Throttles(
            Function<J, @Nullable String> arrayOf, Comparator<J> order, Predicate<J> mayGoBack, NoteSink noteSink) {
        this.arrayOf = arrayOf;
        this.order = order;
        this.mayGoBack = mayGoBack;
        this.noteSink = noteSink;
    }

    public int waiting() {
        return waiting;
    }

    /** Null if the array has never had one. */
    public @Nullable Integer limitOf(@Nullable String array) {
        Throttle throttle = byArray.get(array);
        return throttle == null ? null : throttle.limit;
    }

    /** Before the jobs. */
    public void restore(Note.Throttle saved) {
        byArray.computeIfAbsent(saved.array(), unused -> new Throttle()).limit = saved.limit();
        unsettled.add(saved.array());
    }

    /** If it is the array's first, {@link #admit} its jobs that are under way. */
    public void set(Note.Throttle throttle) {
        restore(throttle);
        noteSink.changed(throttle.name(), () -> throttle);
    }

    /** The array has no unfinished job left. */
    public void forget(String array) {
        if (byArray.remove(array) != null) {
            unsettled.remove(array);
            noteSink.changed(new Note.Throttle(array, 0).name(), null);
        }
    }

    /** Whether there is room for a job that is not here, or a later one can make way for it. */
    public boolean hasRoomFor(J job) {
        Throttle throttle = byArray.get(arrayOf.apply(job));
        return throttle == null
                || throttle.hasRoom()
                || throttle.lastThatMayGoBack(throttle.admitted.tailSet(job, false)) != null;
    }

    public void admit(J job) {
        change(job, throttle -> throttle.admitted.add(job));
    }

    public void postpone(J job) {
        change(job, throttle -> waiting += throttle.waiting.add(job) ? 1 : 0);
    }

    public void remove(J job) {
        change(job, throttle -> {
            throttle.admitted.remove(job);
            waiting -= throttle.waiting.remove(job) ? 1 : 0;
        });
    }

    private void change(J job, Consumer<Throttle> change) {
        String array = arrayOf.apply(job);
        Throttle throttle = byArray.get(array);
        if (throttle != null) {
            change.accept(throttle);
            unsettled.add(array);
        }
    }

    /** A job that is to be placed afresh, since its array has room for it or has too many. Null if there is none. */
    public @Nullable J next() {
        for (; !unsettled.isEmpty(); unsettled.pollFirst()) {
            Throttle throttle = requireNonNull(byArray.get(unsettled.first()));
            J job = null;
            if (throttle.hasRoom()) {
                job = throttle.waiting.isEmpty() ? null : throttle.waiting.first();
            } else if (throttle.admitted.size() > throttle.limit) {
                job = throttle.lastThatMayGoBack(throttle.admitted);
            }
            if (job != null) {
                return job;
            }
        }
        return null;
    }
}
