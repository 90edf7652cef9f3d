package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.learning.NoteSink;
import dev.shunter.scheduler.queues.Agenda;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Remembers the workers that are paused, lost or leaving. {@link Roster} acts on that. */
public final class Absences {
    private final NoteSink noteSink;
    private final long timeZero;
    private final Map<String, Note.Pause> pauses = new TreeMap<>();

    /** The pauses that have yet to begin, the next first. */
    private final NavigableSet<Note.Pause> planned =
            new TreeSet<>(Comparator.comparingLong(Note.Pause::from).thenComparing(Note.Pause::worker));

    private final Map<String, Note.Lost> lost = new TreeMap<>();
    private final Set<String> leaving = new HashSet<>();

    /** @param timeZero the Unix time at which the pool's clock was 0 */
    Absences(NoteSink noteSink, long timeZero) {
        this.noteSink = noteSink;
        this.timeZero = timeZero;
    }

    /** Passes over a note of any other sort. */
    void restore(Note note) {
        if (note instanceof Note.Pause pause) {
            pauses.put(pause.worker(), pause);
            if (!pause.begun()) {
                planned.add(pause);
            }
        } else if (note instanceof Note.Lost worker) {
            lost.put(worker.worker(), worker);
        } else if (note instanceof Note.Leaving worker) {
            leaving.add(worker.worker());
        }
    }

    private void keep(Note note) {
        restore(note);
        noteSink.changed(note.name(), () -> note);
    }

    /** By name. */
    public List<Note.Pause> pauses() {
        return List.copyOf(pauses.values());
    }

    /** By name. */
    public List<Note.Lost> lost() {
        return List.copyOf(lost.values());
    }

    boolean knows(String name) {
        return pauses.containsKey(name) || lost.containsKey(name);
    }

    /** Takes the place of any pause that the worker has. */
    void pause(String name, String reason, @Nullable String by, long from, long now) {
        Note.Pause pause = new Note.Pause(name, reason, by, from, from <= timeZero + now);
        endPause(name);
        keep(pause);
    }

    public long unixTime(long now) {
        return timeZero + now;
    }

    boolean hasPause(String name) {
        return pauses.containsKey(name);
    }

    void endPause(String name) {
        Note.Pause pause = pauses.remove(name);
        if (pause != null) {
            planned.remove(pause);
            noteSink.changed(pause.name(), null);
        }
    }

    /** Null unless the worker's pause has begun. */
    Note.@Nullable Pause pauseOf(String name) {
        Note.Pause pause = pauses.get(name);
        return pause != null && pause.begun() ? pause : null;
    }

    /** When the next pause begins by the pool's clock, or {@link Agenda#NEVER}. */
    public long nextStart() {
        return planned.isEmpty() ? Agenda.NEVER : planned.first().from() - timeZero;
    }

    /** When this worker's pause begins by the pool's clock, or {@link Agenda#NEVER}. */
    long startOf(String name) {
        Note.Pause pause = planned.isEmpty() ? null : pauses.get(name);
        return pause == null ? Agenda.NEVER : pause.from() - timeZero;
    }

    /** Returns the name of the worker whose pause was next. */
    String beginNext(long now) {
        Note.Pause next = planned.first();
        pause(next.worker(), next.reason(), next.by(), next.from(), now);
        return next.worker();
    }

    /** Takes all the machines of a worker whose lease has lapsed. */
    void addLost(List<Machine> machines, long now) {
        Machine first = machines.get(0);
        long memory = first.resources().amountOf(Resources.MEMORY);
        keep(new Note.Lost(
                first.workerName(),
                first.machineClass(),
                machines.size(),
                memory == Resources.UNLIMITED ? 0 : memory,
                first.resources().amountOf(Resources.GPUS),
                timeZero + now));
        if (lost.size() > Limits.ABSENT_WORKERS) {
            forgetLost(Collections.min(lost.values(), Comparator.comparingLong(Note.Lost::time))
                    .worker());
        }
    }

    void forgetLost(String name) {
        Note.Lost worker = lost.remove(name);
        if (worker != null) {
            noteSink.changed(worker.name(), null);
        }
    }

    boolean isLeaving(String id) {
        return leaving.contains(id);
    }

    void setLeaving(String id, boolean leaves) {
        if (leaves) {
            keep(new Note.Leaving(id));
        } else if (leaving.remove(id)) {
            noteSink.changed(new Note.Leaving(id).name(), null);
        }
    }

    /** For a pool that has closed. */
    void forgetAll() {
        pauses.clear();
        planned.clear();
        lost.clear();
    }
}
